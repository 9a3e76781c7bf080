import type { Monitor, SitePotential, Vector3 } from "@optatc/core";
import { createLattice, Grid, latticeOf, type Crystal } from "@optatc/lattice";
import { mat, maxAbs, vec } from "@optatc/linalg";
import { gupta } from "@optatc/potential-eam";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  dispersionOf,
  forceConstants,
  GREENS_FUNCTION,
  HarmonicCell,
  instability,
  latticeEnergy,
} from "../src/index.js";

/** A cubic net whose waves have the stiffness 2 Σ w (1 − cos k · b) in every direction, with a weight w for each pair of bonds ±b. */
function net(weights: Record<string, number>, cutoff: number): Crystal {
  const potential: SitePotential = {
    name: "net",
    cutoff,
    evaluate({ bonds, count }, gradient) {
      let energy = 0;
      for (let k = 0; k < count; k++) {
        const bond = vec.at(bonds, k);
        const weight = weights[bond.map((x) => Math.abs(Math.round(x))).join()] ?? 0;
        gradient.set(vec.scale(bond, weight / 2), 3 * k);
        energy += (weight * vec.dot(bond, bond)) / 4;
      }
      return energy;
    },
  };
  return { potential, species: 0, lattice: createLattice({ lattice: "sc" }) };
}

const unitForce = { cells: new Int32Array(3), motif: new Int32Array(1), forces: Float64Array.of(0, 1, 0) };

describe("a branch that dips between the wave vectors of a grid", () => {
  /** Along x its stiffness goes with (1 − cos k) ((cos k − cos 2π `at`)² − `depth`). */
  const dipping = (at: number, depth: number): Crystal => {
    const c = Math.cos(2 * Math.PI * at);
    const along = { "1,0,0": 0.75 + 2 * c + c * c - depth, "2,0,0": -0.5 - c, "3,0,0": 0.25 };
    return net({ ...along, "0,1,0": 1, "0,0,1": 1 }, 3.1);
  };
  const named = (message = ""): number[] => JSON.parse(/phonon at (\[.*?\])/.exec(message)?.[1] ?? "[]");

  test.for([0.21, 0.29, 0.37])("is named at %f if it goes below zero, and only then", (at) => {
    const [x, y, z] = named(instability(dipping(at, 1e-3)));
    expect(Math.hypot(Math.abs(x) - at, y, z)).toBeLessThan(0.011);
    expect(instability(dipping(at, -1e-3))).toBeUndefined();
  });

  test("is named by any Fourier sum that meets it, and gives no NaN", async () => {
    const crystal = dipping(0.3, 0.05);
    const cell = new Grid(
      mat.from([
        [10, 0, 0],
        [0, 2, 0],
        [0, 0, 3],
      ]),
    );
    expect(() => new HarmonicCell(crystal, cell)).toThrow(/unstable under net: the phonon at \[0.3, 0, 0\]/);
    const [x, y, z] = named(await latticeEnergy(crystal, unitForce).then(String, String));
    expect(Math.hypot(Math.abs(x) - 0.3, y, z)).toBeLessThan(0.07);
  });
});

test("any periodic cell's forces are the direct sum over the force constants, and its response undoes them", () => {
  const crystal = {
    potential: gupta({ element: "Cu" }),
    species: 0,
    lattice: createLattice({ lattice: "hcp", a: 2.55 }),
  };
  const { from, to, offsets, blocks } = forceConstants(crystal);
  const row = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -3, max: 3 })));
  const property = fc.property(fc.tuple(row, row, row), (rows) => {
    fc.pre(mat.determinant(mat.from(rows)) !== 0);
    const grid = new Grid(mat.from(rows));
    const sites = new Int32Array(2 * grid.size).map((_, site) => site);
    // The two sites of a cell move oppositely, so the field has no mean.
    const u = new Float64Array(6 * grid.size).map(
      (_, k) => (k % 6 < 3 ? 1 : -1) * Math.sin((Math.floor(k / 6) + 1) ** 2 + (k % 3)),
    );
    const direct = new Float64Array(u.length);
    for (let point = 0; point < grid.size; point++) {
      from.forEach((m, p) => {
        const other = 2 * grid.indexOf(...vec.add(grid.cellAt(point), vec.at(offsets, p))) + to[p];
        for (let i = 0; i < 3; i++)
          direct[6 * point + 3 * m + i] += vec.dot(vec.at(blocks, 3 * p + i), vec.at(u, other));
      });
    }
    const cell = new HarmonicCell(crystal, grid);
    expect(maxAbs(cell.forces(u).map((force, k) => force - direct[k]))).toBeLessThan(1e-11);
    expect(maxAbs(cell.response(direct, sites, sites).map((x, k) => x - u[k]))).toBeLessThan(1e-11);
    cell.dispose();
  });
  fc.assert(property, { seed: 2, numRuns: 15 });
});

test("a large motif gives Watson's integral, and reports its progress", async () => {
  const basis: Vector3[] = [
    [3, 0, 0],
    [0, 3, 0],
    [0, 0, 2],
  ];
  const motif = Array.from({ length: 18 }, (_, m): Vector3 => [
    m % 3,
    Math.floor(m / 3) % 3,
    Math.floor(m / 9),
  ]);
  const crystal = {
    ...net({ "1,0,0": 1, "0,1,0": 1, "0,0,1": 1 }, 1.1),
    lattice: latticeOf({ basis, motif }, basis),
  };
  const steps: [string, number][] = [];
  const monitor = { step: async (...step) => void steps.push(step) } as Monitor;
  expect(await latticeEnergy(crystal, unitForce, monitor, 1e-5)).toBeCloseTo(1.516386059151978 / 12, 5);
  expect(steps.length).toBeGreaterThan(20);
  expect(steps.at(-1)).toEqual([GREENS_FUNCTION, 0]);
});

test("a net's dispersion is the fourth order of its waves' stiffness", () => {
  const { third, fourth } = dispersionOf(net({ "1,0,0": 2, "0,1,0": 3, "0,0,1": 1, "1,1,0": 0.5 }, 1.5));
  // The stiffness has −Σ w (k · b)⁴ / 12, and the two diagonals give 2 kx⁴ + 12 kx² ky² + 2 ky⁴.
  [2 + 1, 0, 6, 0, 3 + 1].forEach((sum, q) => {
    const expected = mat.of((i, j) => (i === j ? -sum / 12 : 0));
    expect(maxAbs(Float64Array.from(fourth[q].flat(), (x, k) => x - expected.flat()[k]))).toBeLessThan(1e-6);
  });
  expect(maxAbs(Float64Array.from(third.flat(2)))).toBeLessThan(1e-6);
});
