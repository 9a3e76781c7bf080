// Usage: node tools/run.mjs tools/validate/dislocations.ts [forces|slopes|paper|tolerance|peierls]...
// The checks of dislocations that are too long for the test suite. They need LAMMPS and Debian's potential files.
import { peierlsStress, solve, study, type StudyOptions } from "@optatc/studies";
import { type Problem, createDislocation, type DislocationOptions } from "@optatc/defects";
import { type Study } from "@optatc/core";
import { GPA } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { meshExterior } from "@optatc/coupling";
import { measureErrors } from "../../packages/methods/coupling/src/accuracy/errors.js";
import { fieldOf } from "../../packages/methods/coupling/src/observables/field.js";
import { minimumAt } from "../../packages/methods/studies/src/states/one-state.js";
import { cylinderPeierlsStress, largestFreeForce, material, shortestBond } from "./dislocations-lammps.js";
import { runChecks } from "./run-checks.js";

const [IRON, COPPER] = ["Fe_mm.eam.fs", "Cu_mishin1.eam.alloy"];
const CASES = {
  "iron screw": [IRON, { burgers: [0.5, 0.5, 0.5] }],
  "iron edge": [IRON, { burgers: [0.5, 0.5, 0.5], line: [1, 1, -2] }],
  "iron 71°": [IRON, { burgers: [0.5, 0.5, 0.5], line: [1, 1, -1] }],
  "triangular edge": ["lj", { burgers: [1, 0] }],
  "tungsten screw": ["W_zhou.eam.alloy", { burgers: [0.5, 0.5, 0.5] }],
  "copper screw": [COPPER, { burgers: [0.5, -0.5, 0], plane: [1, 1, 1] }],
  "copper edge": [COPPER, { burgers: [0.5, -0.5, 0], line: [1, 1, -2] }],
} satisfies Record<string, [string, DislocationOptions]>;
type Case = keyof typeof CASES;

/** From reference/README.md, in Å. */
const IRON_SCREW_BOND = 2.396319;

function judge(what: string, passed: boolean): void {
  console.log(`${passed ? "ok    " : "FAILED"} ${what}`);
  if (!passed) process.exitCode = 1;
}

function problemOf(name: Case): Problem {
  const [potential, options] = CASES[name];
  const { crystal } = material(potential);
  return { crystal, dislocation: createDislocation(crystal, options) };
}

async function series(
  name: Case,
  norm: "energyNorm" | "maxNorm",
  limit: number,
  options: Omit<StudyOptions, "solver">,
): Promise<Study> {
  const result = await study(problemOf(name), { solver, overlapRatio: 2, ...options });
  const slope = result.slopes.optimization[norm] ?? NaN;
  const rows = result.runs.map(
    ({ solution, errors }) => `${errors?.[norm].toExponential(2)} at ${solution.dof}`,
  );
  judge(`${name}: ${norm} slope ${slope.toFixed(2)} (${rows.join(", ")})`, slope <= limit);
  return result;
}

const CHECKS: Record<string, () => Promise<void>> = {
  async forces() {
    for (const name of Object.keys(CASES) as Case[]) {
      const solution = await solve(problemOf(name), { solver, coreRadius: 16 }).catch((error: Error) =>
        judge(`${name}: ${error.message}`, false),
      );
      if (!solution) continue;
      const { force, free } = largestFreeForce(material(CASES[name][0]), solution);
      const [left, right] = solution.core?.partials ?? [];
      const split = left ? `; partials ${(right[0] - left[0]).toFixed(1)} Å apart` : "";
      judge(
        `${name}: LAMMPS finds at most ${force.toExponential(0)} on ${free} free atoms${split}`,
        force < 1e-5 && solution.stable,
      );
    }
  },

  async slopes() {
    const { runs } = await series("iron screw", "energyNorm", -0.85, {
      coreRadius: [14, 18, 23, 30],
      referenceCoreRadius: 64,
    });
    const bond = shortestBond(runs[runs.length - 1].solution, 10);
    judge(`iron screw: shortest bond ${bond.toFixed(7)} Å`, Math.abs(bond - IRON_SCREW_BOND) < 2e-5);
    await series("iron edge", "energyNorm", -0.8, { coreRadius: [14, 17, 20, 24], referenceCoreRadius: 48 });
    await series("triangular edge", "energyNorm", -0.8, {
      coreRadius: [6, 8, 11, 15],
      referenceCoreRadius: 32,
    });
  },

  async paper() {
    const form = { form: "total", gamma: 1, norm: "max" } as const;
    await series("iron screw", "maxNorm", -0.85, {
      ...form,
      coreRadius: [14, 20, 28, 40, 56],
      referenceCoreRadius: 64,
    });
    await series("triangular edge", "maxNorm", -0.85, {
      ...form,
      coreRadius: [6, 9, 13, 19, 27],
      referenceCoreRadius: 32,
    });
  },

  async tolerance() {
    for (const name of ["iron screw", "copper screw", "copper edge"] as const) {
      const { runs, toleranceMet } = await study(problemOf(name), { solver, tolerance: 3e-3 });
      const { solution, strainErrorEstimate = NaN } = runs[runs.length - 1];
      const field = fieldOf(solution);
      // The finer run shares the far field that was fitted to the core.
      const { reference } = field.decomposition.layout;
      const exterior = meshExterior(reference, "optimization", { solver, tolerance: 1e-4, order: 2 });
      const finer = await minimumAt(reference, exterior, 2 * solution.coreRadius, solution);
      const error = measureErrors(field, fieldOf(finer), true).energyNorm;
      const isHeld = solution.warnings.some((warning) => warning.includes("was held"));
      judge(
        `${name}: strain error ${error.toExponential(1)} Å, estimated ${strainErrorEstimate.toExponential(1)}${isHeld ? ", held in place" : ""}`,
        !!toleranceMet &&
          solution.stable &&
          error <= strainErrorEstimate &&
          isHeld === name.startsWith("copper"),
      );
    }
  },

  async peierls() {
    const [potential, options] = CASES["iron screw"];
    const iron = material(potential);
    const stresses = [0, 0.6, 1, 1.2, 1.4, 2].map((stress) => stress / GPA);
    const points = [20, 30, 45].map((radius) => {
      const { lower, upper } = cylinderPeierlsStress(iron, options, radius, stresses, 8);
      console.log(
        `       cylinder of radius ${radius} Å: ${(lower * GPA).toFixed(4)} to ${(upper * GPA).toFixed(4)} GPa`,
      );
      return [radius ** -2, (lower + upper) / 2];
    });
    // The clamped wall pushes back on the core in proportion to R⁻².
    const [x, y] = [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
    const moment = (axis: number): number =>
      points.reduce((sum, point) => sum + (point[0] - x) * point[axis], 0);
    const limit = y - (x * moment(1)) / moment(0);
    const { lower, upper, stress } = await peierlsStress(iron.crystal, options, {
      solver,
      coreRadius: 20,
      precision: 1e-3,
    });
    judge(
      `iron screw: Peierls stress ${(lower * GPA).toFixed(4)} to ${(upper * GPA).toFixed(4)} GPa; the cylinders tend to ${(limit * GPA).toFixed(4)}`,
      Math.abs(stress / limit - 1) < 0.02,
    );
  },
};

await runChecks(CHECKS);
