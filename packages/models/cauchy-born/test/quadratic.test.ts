import { describe, expect, it } from "vitest";
import { createLattice, deformedCell } from "@optatc/lattice";
import { dot, mat, maxAbs, vec } from "@optatc/linalg";
import { byFamilies, dyadicTiling, Mesh } from "@optatc/mesh";
import { lennardJones } from "@optatc/potential-lj";
import { derivativeErrors } from "../../../../tools/testing/crystals.js";
import { CauchyBorn, ContinuumModel } from "../src/index.js";

const HALF = 16;

describe.each([
  ["triangular", 2],
  ["fcc", 3],
] as const)("quadratic elements on an unbalanced %s mesh", (name, dimension) => {
  const lattice = createLattice({ lattice: name, a: 1 / createLattice({ lattice: name }).spacing });
  const crystal = { lattice, potential: lennardJones({ rMin: 1, cutoff: 1.35 }), species: 0 };
  const rule = byFamilies(dimension, HALF, (i, j, k) => i === 0 && j === 0 && k === 0);
  const mesh = new Mesh(crystal.lattice, dyadicTiling(dimension, HALF, rule), () => false, undefined, 2);
  const cell = deformedCell(crystal.lattice);
  const density = new CauchyBorn(crystal);
  const sites = Array.from({ length: mesh.vertices.count }, (_, v) => vec.at(mesh.vertices.coordinates, v));
  // u = (x y, y² − x z, x² + y z) times this, which leaves W quadratic to eight digits.
  const size = 1e-10;
  const exact = (site: readonly number[]) => {
    const [x, y, z] = mat.apply(cell, vec.from(site));
    return vec.scale([x * y, y * y - x * z, dimension === 3 ? x * x + y * z : 0], size);
  };
  const field = Float64Array.from(sites.flatMap(exact));

  it("hold a quadratic field at hanging vertices and between vertices", () => {
    expect(mesh.hanging.length).toBeGreaterThan(30);
    expect(maxAbs(mesh.interpolate(field.slice()).map((x, k) => x - field[k]))).toBeLessThan(1e-12 * size);
    for (let n = 0; n < 200; n++) {
      const site = vec.from(
        [7, 11, 13].slice(0, dimension).map((step) => ((n * step + (n >> 5)) % 32) - HALF),
      );
      const value = new Float64Array(3);
      mesh.quadratic!.addValue(mesh.tiling.locate(...site), ...site, field, value);
      expect(vec.norm(vec.sub(vec.at(value, 0), exact(site)))).toBeLessThan(1e-11 * size);
    }
  });

  it("balance that field with the uniform force of linear elasticity", () => {
    const tangent = new Float64Array(81);
    density.tangent(new Float64Array(9), tangent);
    // ∂²uₖ/∂xₗ∂xⱼ as [k, l, j, value].
    const curvatures = [
      [0, 0, 1, 1],
      [0, 1, 0, 1],
      [1, 1, 1, 2],
      ...(dimension === 3
        ? [
            [1, 0, 2, -1],
            [1, 2, 0, -1],
            [2, 0, 0, 2],
            [2, 1, 2, 1],
            [2, 2, 1, 1],
          ]
        : []),
    ];
    const force = vec.from(
      [0, 1, 2].map((i) =>
        curvatures.reduce((sum, [k, l, j, c]) => sum - size * c * tangent[9 * (3 * i + j) + 3 * k + l], 0),
      ),
    );
    const model = new ContinuumModel(mesh, density, { tolerance: 1e-8 });
    const gradient = new Float64Array(field.length);
    model.evaluate(field, gradient);
    const load = mesh.quadratic!.load(
      new Float64Array(mesh.quadratic!.points.elementCount).fill(1),
      () => force,
    );
    const inner = (k: number) => Number(maxAbs(Float64Array.from(sites[Math.floor(k / 3)])) < HALF);
    const residual = gradient.map((value, k) => inner(k) * (value - load[k]));
    expect(dot(load, load)).toBeGreaterThan(0);
    expect(maxAbs(residual)).toBeLessThan(1e-5 * maxAbs(load.map((value, k) => inner(k) * value)));
    model.dispose();
  });

  it("have forces and Hessians that are the derivatives of their energy", () => {
    const model = new ContinuumModel(mesh, density);
    const wave = (phase: number) => field.map((_, k) => (k % 3 < dimension ? Math.sin(k * k + phase) : 0));
    const errors = derivativeErrors(
      model,
      wave(0).map((x) => 0.004 * x),
      wave(1),
    );
    for (const error of Object.values(errors)) expect(error).toBeLessThan(1e-4);
    model.dispose();
  });
});
