import { expect, test } from "vitest";
import {
  clusterForces,
  difference,
  lammpsForces,
  rattledCluster,
} from "../../../../tools/testing/clusters.js";
import { requiresLammps } from "../../../../tools/testing/programs.js";
import { lennardJones } from "../src/index.js";

test("with a cutoff it is lj/smooth/linear, in reduced units and for argon", (context) => {
  requiresLammps(context);
  const jobs = [
    [1, 1],
    [0.0104, 3.4],
  ].map(([epsilon, sigma]) => ({
    epsilon,
    sigma,
    cluster: rattledCluster(1.56 * sigma, 1),
    pair: `pair_style lj/smooth/linear ${2.5 * sigma}\npair_coeff * * ${epsilon} ${sigma}`,
  }));
  const expected = lammpsForces(jobs);
  jobs.forEach(({ epsilon, sigma, cluster }, k) => {
    const { energy, force } = difference(
      clusterForces(lennardJones({ epsilon, sigma }), cluster),
      expected[k],
    );
    expect(energy / epsilon).toBeLessThan(1e-10);
    expect((force * sigma) / epsilon).toBeLessThan(1e-8);
  });
});

test("with shells it is r⁻¹² − 2r⁻⁶ to rounding, at any distance", () => {
  const potential = lennardJones({ rMin: 1, shells: 2 });
  expect(potential).toMatchObject({ cutoff: Infinity, shells: 2, units: "reduced" });
  expect(potential.tables).toBeUndefined();
  for (const r of [0.9, 1.05, 2, 30]) {
    const site = {
      species: 0,
      count: 1,
      bonds: Float64Array.of(r, 0, 0),
      neighbourSpecies: new Int32Array(1),
    };
    const [gradient, hessian] = [new Float64Array(3), new Float64Array(9)];
    const energy = potential.evaluate(site, gradient);
    potential.hessian!(site, hessian);
    expect(Math.abs((2 * energy) / (r ** -12 - 2 * r ** -6) - 1)).toBeLessThan(2e-14);
    expect(Math.abs(gradient[0] / (6 * r ** -7 - 6 * r ** -13) - 1)).toBeLessThan(4e-15);
    expect(Math.abs(hessian[0] / (78 * r ** -14 - 42 * r ** -8) - 1)).toBeLessThan(4e-15);
  }
});

test("contradictory or impossible parameters are refused", () => {
  expect(() => lennardJones({ sigma: 1, rMin: 1 })).toThrow(/sigma or r_min/);
  expect(() => lennardJones({ cutoff: 3, shells: 2 })).toThrow(/cutoff or shells/);
  expect(() => lennardJones({ sigma: 3.4, cutoff: 2.5 })).toThrow(/not a multiple of sigma: try 8.5/);
  expect(() => lennardJones({ epsilon: NaN })).toThrow(/epsilon must be a positive number/);
  expect(() => lennardJones({ shells: 1.5 })).toThrow(/shells must be a whole number/);
});
