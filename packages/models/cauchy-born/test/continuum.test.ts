import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dot, mat, maxAbs, multiply, vec } from "@optatc/linalg";
import { AtomisticModel, positionsOf } from "@optatc/atomistic";
import { deformedCell, shellRadius, volumePerAtom, type Lattice } from "@optatc/lattice";
import { condenseMatrix, dyadicTiling, laplacian, Mesh } from "@optatc/mesh";
import { crystals, derivativeErrors, lattices, rattle, small } from "../../../../tools/testing/crystals.js";
import { CauchyBorn, ContinuumModel } from "../src/index.js";

const strains = (size: number) => fc.array(small(size), { minLength: 9, maxLength: 9 });
const within = (entries: number[], dimension: number) =>
  Float64Array.from(entries, (x, k) => (k < 3 * dimension && k % 3 < dimension ? x : 0));

/** The cube ±8, refined at random with no balance between neighbours. */
function randomMesh(lattice: Lattice, seed: number): Mesh {
  const tiling = dyadicTiling(
    lattice.dimension,
    8,
    (i, j, k, size) => Math.sin(seed + 3.1 * i + 5.7 * j + 7.3 * k + size) > 0.9 - size / 7,
  );
  return new Mesh(lattice, tiling, () => false);
}

function linearField(mesh: Mesh, g: Float64Array): Float64Array {
  const x = positionsOf({
    cell: deformedCell(mesh.lattice),
    sites: mesh.vertices.coordinates,
    shifts: new Float64Array(3 * mesh.vertices.count),
  });
  return x.map((_, k) => vec.dot(vec.at(g, k % 3), vec.at(x, Math.floor(k / 3))));
}

describe("the Cauchy-Born density", () => {
  it("is the energy per volume of the uniformly strained periodic crystal", () => {
    fc.assert(
      fc.property(crystals, strains(0.12), (crystal, entries) => {
        const { lattice, potential } = crystal;
        const g = within(entries, lattice.dimension);
        const strained = mat.multiply(
          mat.of((i, j) => g[3 * i + j] + Number(i === j)),
          lattice.deformation,
        );
        const atoms = {
          cell: deformedCell({ ...lattice, deformation: strained }),
          sites: new Int32Array(3),
          shifts: new Float64Array(3),
          species: new Int32Array(1),
          periodic: lattice.basis.map(() => true),
          fixedStencil: potential.shells
            ? { metric: mat.inverse(strained), radius: shellRadius(lattice, potential.shells) }
            : undefined,
        };
        const model = new AtomisticModel(atoms, potential);
        const expected = model.evaluate(new Float64Array(3), new Float64Array(3)) / volumePerAtom(lattice);
        expect(new CauchyBorn(crystal).evaluate(g, new Float64Array(9))).toBeCloseTo(expected, 9);
        model.dispose();
      }),
      { seed: 4, numRuns: 60 },
    );
  });
});

describe("meshes", () => {
  it("tile their region, and interpolate linear fields exactly", () => {
    fc.assert(
      fc.property(lattices, fc.nat(999), strains(1), (lattice, seed, entries) => {
        const mesh = randomMesh(lattice, seed);
        const g = within(entries, lattice.dimension);
        const field = linearField(mesh, g);
        expect(maxAbs(mesh.interpolate(field.slice()).map((x, k) => x - field[k]))).toBeLessThan(1e-12);
        const gradient = new Float64Array(9);
        let [volume, worst] = [0, 0];
        for (let e = 0; e < mesh.elementCount; e++) {
          volume += mesh.volume(e);
          mesh.gradient(e, field, gradient);
          worst = Math.max(worst, maxAbs(gradient.map((x, k) => x - g[k])));
        }
        expect(worst).toBeLessThan(1e-12);
        expect(volume / volumePerAtom(lattice)).toBeCloseTo(16 ** lattice.dimension, 7);
        const [vertices, weights] = [new Int32Array(4), new Float64Array(4)];
        const site = vec.from(lattice.basis.map((_, axis) => ((seed >> (3 * axis)) % 16) - 8));
        mesh.weightsAt(...site, vertices, weights);
        expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
        expect(
          vec.norm(
            vec.sub(
              vec.combine(
                Array.from(vertices, (v) => vec.at(mesh.vertices.coordinates, v)),
                weights,
              ),
              site,
            ),
          ),
        ).toBeLessThan(1e-12);
      }),
      { seed: 5, numRuns: 30 },
    );
  });

  it("are conforming: a linear field is harmonic at every inner node", () => {
    fc.assert(
      fc.property(lattices, fc.nat(999), (lattice, seed) => {
        const mesh = randomMesh(lattice, seed);
        const field = linearField(mesh, within([1, 2, 3, 4, 5, 6, 7, 8, 9], lattice.dimension));
        const image = field.slice();
        multiply(condenseMatrix(mesh, laplacian(mesh), 1), field, image, 3);
        expect(
          maxAbs(
            image.filter((_, k) =>
              vec.at(mesh.vertices.coordinates, Math.floor(k / 3)).every((x) => Math.abs(x) < 8),
            ),
          ),
        ).toBeLessThan(1e-9);
      }),
      { seed: 6, numRuns: 30 },
    );
  });
});

describe("the continuum model", () => {
  it("has the gradient and Hessian of its energy", () => {
    fc.assert(
      fc.property(crystals, fc.nat(999), (crystal, seed) => {
        const mesh = randomMesh(crystal.lattice, seed);
        const model = new ContinuumModel(mesh, new CauchyBorn(crystal));
        const [u, direction] = [0.02, 1].map((size) =>
          rattle(model.nodeCount, crystal.lattice.dimension, size, seed + size),
        );
        const errors = derivativeErrors(model, u, direction);
        expect(errors.gradient).toBeLessThan(1e-6);
        // A force-shifted potential's second derivative jumps at the cutoff, which a few bonds straddle.
        expect(errors.hessian).toBeLessThan(1e-4);
        const [product, assembled] = [u.slice(), u.slice()];
        model.linearize(u)(direction, product);
        multiply(model.hessian(u), direction, assembled);
        expect(maxAbs(product.map((x, k) => x - assembled[k]))).toBeLessThan(1e-11 * maxAbs(product));
        model.dispose();
      }),
      { seed: 7, numRuns: 16 },
    );
  });

  it("keeps the expansion of W within its tolerance at every strain", () => {
    const tolerance = 1e-7;
    fc.assert(
      fc.property(crystals, strains(1), fc.integer({ min: 4, max: 24 }), (crystal, entries, power) => {
        const { lattice } = crystal;
        const mesh = new Mesh(
          lattice,
          dyadicTiling(lattice.dimension, 2, () => false),
          () => false,
        );
        const density = new CauchyBorn(crystal);
        const g = within(entries, lattice.dimension).map((x) => x * 10 ** (-power / 4));
        const [exact, rest, tangent] = [new Float64Array(9), new Float64Array(9), new Float64Array(81)];
        density.evaluate(g, exact);
        density.evaluate(new Float64Array(9), rest);
        density.tangent(new Float64Array(9), tangent);
        const model = new ContinuumModel(mesh, density, { tolerance });
        const forces = new Float64Array(3 * model.nodeCount);
        model.evaluate(linearField(mesh, g), forces);
        const volume = 4 ** lattice.dimension * volumePerAtom(lattice);
        const errors = exact.map(
          (stress, k) =>
            dot(
              forces,
              linearField(
                mesh,
                rest.map((_, l) => Number(l === k)),
              ),
            ) /
              volume -
            (stress - rest[k]),
        );
        // The range is found along a dozen directions, so another may exceed the tolerance a little.
        expect(maxAbs(errors)).toBeLessThan(3 * tolerance * maxAbs(tangent));
        model.dispose();
      }),
      { seed: 8, numRuns: 80 },
    );
  });
});
