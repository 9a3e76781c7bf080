import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Matrix3, SparseMatrix, Vector3 } from "@optatc/core";
import { deformedCell, volumePerAtom, type Lattice } from "@optatc/lattice";
import { dot, mat, maxAbs, multiply, vec } from "@optatc/linalg";
import { lattices, rattle, small } from "../../../../tools/testing/crystals.js";
import { byFamilies, chainTiling, condenseMatrix, dyadicTiling, laplacian, Mesh } from "../src/index.js";

const SEEDED = { seed: 1, numRuns: 20 };
const HALF = 8;

const triple = <T>(item: fc.Arbitrary<T>) => fc.tuple(item, item, item);
const sites = triple(fc.integer({ min: -HALF, max: HALF - 1 }));
const within = ({ dimension }: Lattice, site: Vector3) => vec.from(site.slice(0, dimension));

/** Meshes that are refined to single cells at a few sites and nowhere else, so that sizes jump by any factor. */
const meshes = (order: 1 | 2) =>
  fc.tuple(lattices, fc.array(sites, { minLength: 1, maxLength: 2 })).map(([lattice, spots]) => {
    const holdsSpot = (i: number, j: number, k: number, size: number) =>
      spots.some((spot) => vec.sub(within(lattice, spot), [i, j, k]).every((x) => x >= 0 && x < size));
    const rule = order === 2 ? byFamilies(lattice.dimension, HALF, holdsSpot) : holdsSpot;
    return new Mesh(lattice, dyadicTiling(lattice.dimension, HALF, rule), () => false, undefined, order);
  });

const verticesOf = ({ vertices }: Mesh) =>
  Array.from({ length: vertices.count }, (_, v) => vec.at(vertices.coordinates, v));
const fieldOf = (mesh: Mesh, at: (site: Vector3) => Vector3) =>
  Float64Array.from(verticesOf(mesh).flatMap(at));
const elementsOf = (mesh: Mesh) => [...Array(mesh.elementCount).keys()];
const distance = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  maxAbs(Float64Array.from(a, (x, k) => x - b[k]));

function valueAt(mesh: Mesh, field: Float64Array, site: Vector3) {
  const [vertices, weights] = [new Int32Array(4), new Float64Array(4)];
  expect(mesh.weightsAt(...site, vertices, weights)).toBeGreaterThanOrEqual(0);
  return vec.combine(
    Array.from(vertices, (v) => vec.at(field, v)),
    weights,
  );
}

/** The field that the values at the other vertices give the hanging ones. */
function rebuilt(mesh: Mesh, field: Float64Array) {
  const copy = field.slice();
  for (let k = 0; k < mesh.hanging.length; k += 3) copy.fill(7, 3 * mesh.hanging[k], 3 * mesh.hanging[k] + 3);
  return mesh.interpolate(copy);
}

describe("linear elements", () => {
  it("fill the region once", () => {
    const property = fc.property(meshes(1), (mesh) => {
      const volumes = elementsOf(mesh).map((element) => mesh.volume(element));
      const whole = (2 * HALF) ** mesh.lattice.dimension * volumePerAtom(mesh.lattice);
      expect(Math.min(...volumes)).toBeGreaterThan(0);
      expect(volumes.reduce((sum, volume) => sum + volume) / whole).toBeCloseTo(1, 10);
    });
    fc.assert(property, SEEDED);
  });

  it("hold a uniform strain in every element, at hanging vertices and between vertices", () => {
    const property = fc.property(meshes(1), triple(triple(small(1))), sites, (mesh, rows, anywhere) => {
      const { lattice } = mesh;
      const strain = mat.of((i, j) => (j < lattice.dimension ? rows[i][j] : 0));
      const exact = (site: Vector3) => mat.apply(strain, mat.apply(deformedCell(lattice), site));
      const field = rebuilt(mesh, fieldOf(mesh, exact));
      const gradient = new Float64Array(9);
      const errors = elementsOf(mesh).map((element) => {
        mesh.gradient(element, field, gradient);
        return distance(gradient, strain.flat());
      });
      expect(Math.max(...errors)).toBeLessThan(1e-12);
      const site = within(lattice, anywhere);
      expect(distance(valueAt(mesh, field, site), exact(site))).toBeLessThan(1e-12);
    });
    fc.assert(property, SEEDED);
  });

  it("pass the patch test: a uniform stress pulls on no inner vertex", () => {
    const property = fc.property(meshes(1), triple(triple(small(1))), (mesh, stress: Matrix3) => {
      const forces = new Float64Array(3 * mesh.vertices.count);
      for (const element of elementsOf(mesh)) mesh.addDivergence(element, stress.flat(), 1, forces);
      mesh.condense(forces);
      const inner = verticesOf(mesh).flatMap((site, v) =>
        site.every((x) => Math.abs(x) < HALF) ? vec.at(forces, v) : [],
      );
      expect(maxAbs(Float64Array.from(inner))).toBeLessThan(1e-10);
    });
    fc.assert(property, SEEDED);
  });

  it("give any field the energy ∫ |∇u|² by their Laplacian, with the hanging vertices condensed or not", () => {
    const property = fc.property(meshes(1), fc.nat(100), (mesh, seed) => {
      const free = rattle(mesh.vertices.count, 3, 1, seed);
      const field = mesh.interpolate(free.slice());
      const gradient = new Float64Array(9);
      const integral = elementsOf(mesh).reduce((sum, element) => {
        mesh.gradient(element, field, gradient);
        return sum + mesh.volume(element) * dot(gradient, gradient);
      }, 0);
      const energy = (matrix: SparseMatrix, u: Float64Array) => {
        const out = new Float64Array(u.length);
        multiply(matrix, u, out, 3);
        return dot(u, out);
      };
      expect(energy(laplacian(mesh), field) / integral).toBeCloseTo(1, 10);
      expect(energy(condenseMatrix(mesh, laplacian(mesh), 1), free) / integral).toBeCloseTo(1, 10);
    });
    fc.assert(property, SEEDED);
  });
});

it("quadratic elements hold any quadratic field at their hanging vertices", () => {
  const property = fc.property(meshes(2), triple(triple(small(1))), (mesh, form) => {
    const field = fieldOf(mesh, (site) => [vec.dot(site, mat.apply(form, site)), vec.dot(form[0], site), 1]);
    expect(distance(rebuilt(mesh, field), field)).toBeLessThan(1e-11);
  });
  fc.assert(property, SEEDED);
});

it.each([1, 2] as const)(
  "forces do the same work before and after they leave the hanging vertices of order %i",
  (order) => {
    const property = fc.property(meshes(order), fc.nat(100), (mesh, seed) => {
      const [field, forces] = [seed, seed + 1].map((phase) => rattle(mesh.vertices.count, 3, 1, phase));
      expect(dot(mesh.condense(forces.slice()), field)).toBeCloseTo(
        dot(forces, mesh.interpolate(field.slice())),
        10,
      );
    });
    fc.assert(property, SEEDED);
  },
);

it("a chain's tiling has every site of the atoms, no gap, and the paper's steps beyond", () => {
  const property = fc.property(fc.integer({ min: 1, max: 20 }), fc.nat(500), (atomistic, more) => {
    const outer = atomistic + more;
    const { cubes, locate } = chainTiling(atomistic, outer, 2);
    for (let site = -outer; site < outer; site++) {
      const [start, , , size] = cubes.subarray(4 * locate(site, 0, 0));
      const step = Math.max(1, Math.floor(start ** 2 / atomistic ** 2));
      expect(start <= site && site < start + size).toBe(true);
      if (start >= 0) expect(size).toBe(Math.min(step, outer - start));
    }
    expect(locate(outer + 1, 0, 0)).toBe(-1);
  });
  fc.assert(property, { ...SEEDED, numRuns: 10 });
});
