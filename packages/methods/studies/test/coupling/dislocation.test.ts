import { ConvergenceError, InputError } from "@optatc/core";
import { createDislocation, type DislocationOptions, type Problem } from "@optatc/defects";
import { GPA } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { requiresLammps, requiresPotentials } from "../../../../../tools/testing/programs.js";
import {
  cylinderPeierlsStress,
  largestFreeForce,
  material,
  shortestBond,
} from "../../../../../tools/validate/dislocations-lammps.js";
import { peierlsStress, solve, study } from "../../src/index.js";
import { describe, expect, test } from "vitest";

const IRON = "Fe_mm.eam.fs";
const SCREW = { burgers: [0.5, 0.5, 0.5] };

function problemOf(name: string, options: DislocationOptions): Problem {
  const { crystal } = material(name);
  return { crystal, dislocation: createDislocation(crystal, options) };
}

describe("LAMMPS finds no force on the free atoms", () => {
  test.for([
    ["an iron edge", IRON, { ...SCREW, line: [1, 1, -2] }],
    ["a mixed iron dislocation under stress", IRON, { ...SCREW, line: [1, 1, -1], stress: 0.1 / GPA }],
    ["a triangular edge", "lj", { burgers: [1, 0] }],
    ["a tungsten screw", "W_zhou.eam.alloy", SCREW],
  ] as const)("of %s", async ([, name, options], context) => {
    requiresLammps(context);
    const solution = await solve(problemOf(name, options), { solver, coreRadius: 10 });
    const { force, free } = largestFreeForce(material(name), solution);
    expect(free).toBeGreaterThan(60);
    expect(force).toBeLessThan(1e-5);
    expect(solution.stable).toBe(true);
  });

  test("of a copper screw, which stays split on its plane", async (context) => {
    requiresLammps(context);
    const name = "Cu_mishin1.eam.alloy";
    const solution = await solve(problemOf(name, { burgers: [0.5, -0.5, 0], plane: [1, 1, 1] }), {
      solver,
      coreRadius: 12,
    });
    expect(largestFreeForce(material(name), solution).force).toBeLessThan(1e-5);
    const [left, right] = solution.core!.partials!;
    expect(right[0] - left[0]).toSatisfy((split: number) => split > 10 && split < 18);
    expect(Math.abs(right[1] - left[1])).toBeLessThan(1);
  });

  test("of an iron screw, which has the reference's shortest bond", async (context) => {
    requiresLammps(context);
    const problem = problemOf(IRON, SCREW);
    const solution = await solve(problem, { solver, coreRadius: 14, overlapRatio: 2 });
    expect(largestFreeForce(material(IRON), solution).force).toBeLessThan(1e-5);
    expect(Math.abs(shortestBond(solution, 8) - 2.396319)).toBeLessThan(2e-5);
    for (const axis of [0, 1])
      expect(solution.core!.position[axis]).toBeCloseTo(problem.dislocation!.centre[axis], 2);
  });
});

describe("the strain error of a triangular edge", () => {
  const radii = { solver, overlapRatio: 2, coreRadius: [6, 8, 12], referenceCoreRadius: 22 };

  test("falls like 1 / DoF", async () => {
    const { runs, slopes } = await study(problemOf("lj", { burgers: [1, 0] }), radii);
    expect(slopes.optimization.energyNorm).toBeLessThan(-0.8);
    expect(runs[2].errors!.energyNorm).toBeLessThan(8e-3);
  });

  test("does so in the paper's form too, in the maximum norm", { tags: "long" }, async () => {
    const { runs, slopes } = await study(problemOf("lj", { burgers: [1, 0] }), {
      ...radii,
      form: "total",
      gamma: 1,
      norm: "max",
    });
    expect(slopes.optimization.maxNorm).toBeLessThan(-0.8);
    expect(runs[2].errors!.maxNorm).toBeLessThan(2.5e-3);
  });
});

test("a core that glides out gives a message and no number", async () => {
  const attempt = solve(problemOf("lj", { burgers: [1, 0], stress: 0.1 }), { solver, coreRadius: 8 });
  await expect(attempt).rejects.toThrow(ConvergenceError);
  await expect(attempt).rejects.toThrow(/out of its valley.*Lower the stress/);
});

test("a core that the continuum holds back, above the Peierls stress, gives no number either", async (context) => {
  requiresPotentials(context);
  const attempt = solve(problemOf(IRON, { ...SCREW, stress: 3 / GPA }), { solver, coreRadius: 14 });
  await expect(attempt).rejects.toThrow(/out of its valley/);
});

describe("the Peierls stress", () => {
  test("of the iron screw is that of a clamped LAMMPS cylinder", { tags: "long" }, async (context) => {
    requiresLammps(context);
    const iron = material(IRON);
    const { lower, upper, steps, solution } = await peierlsStress(iron.crystal, SCREW, {
      solver,
      coreRadius: 12,
      step: 0.7 / GPA,
      precision: 0.01,
    });
    expect(upper - lower).toBeLessThanOrEqual(0.01 * upper);
    for (const { stress, moved } of steps) expect(moved).toBe(stress >= upper);
    expect(solution.core!.position).toEqual(steps.find(({ stress }) => stress === lower)!.corePosition);
    const stresses = [0, 0.985 * lower, 1.015 * upper];
    expect(cylinderPeierlsStress(iron, SCREW, 25, stresses, 0)).toEqual({
      lower: stresses[1],
      upper: stresses[2],
    });
  });

  test("is not reported if the core never moves, or the search makes no sense", async (context) => {
    requiresPotentials(context);
    const search = (options: object) =>
      peierlsStress(material(IRON).crystal, SCREW, { solver, coreRadius: 8, ...options });
    await expect(search({ step: 1 / GPA, maxStress: 0.5 / GPA })).rejects.toThrow(
      /not moved at a stress of 0.5000 GPa/,
    );
    await expect(search({ step: -1 })).rejects.toThrow(InputError);
    await expect(search({ precision: 0 })).rejects.toThrow(InputError);
  });
});

test("a core that finds no rest ends with a message", { tags: "long" }, async (context) => {
  requiresPotentials(context);
  const problem = problemOf("AlCu.eam.alloy", { burgers: [0.5, 0.5, 0], split: 177 });
  await expect(study(problem, { solver, tolerance: 3e-3 })).rejects.toThrow(/core has found no rest/);
});
