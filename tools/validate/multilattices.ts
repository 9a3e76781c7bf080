// Usage: node tools/run.mjs tools/validate/multilattices.ts [cells|bravais|honeycomb|screw|lines]...
// The coupling's checks in crystals with a motif that are too long for the test suite. They need LAMMPS and Debian's potential files.
import { join } from "node:path";
import type { Run, Study } from "@optatc/core";
import { createDislocation, type DislocationOptions, type PointDefect, type Problem } from "@optatc/defects";
import type { Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { solve, study } from "@optatc/studies";
import cells from "../../reference/cells.json" with { type: "json" };
import { hostCrystal, HOSTS, nativePotential } from "../testing/hosts.js";
import { POTENTIALS } from "../testing/programs.js";
import { largestFreeForce } from "./dislocations-lammps.js";
import { runChecks } from "./run-checks.js";

/** How well `reference/cells.json` is known, in eV. */
const REFERENCE_ERROR = 1e-6;
const [A, C_PLUS_A] = [
  [1 / 3, 1 / 3, -2 / 3, 0],
  [1 / 3, 1 / 3, -2 / 3, 1],
];
const LINES: [string, "Mg" | "Si_sw" | "NiAl", DislocationOptions, number][] = [
  ["magnesium's basal ⟨a⟩ screw", "Mg", { burgers: A }, 26],
  ["magnesium's prism ⟨a⟩ screw", "Mg", { burgers: A, plane: [1, -1, 0, 0] }, 20],
  ["magnesium's basal ⟨a⟩ edge", "Mg", { burgers: A, line: [1, -1, 0, 0] }, 20],
  ["magnesium's prism ⟨a⟩ edge", "Mg", { burgers: A, line: [0, 0, 0, 1] }, 20],
  ["magnesium's ⟨c+a⟩ screw", "Mg", { burgers: C_PLUS_A }, 24],
  ["magnesium's ⟨c+a⟩ edge", "Mg", { burgers: C_PLUS_A, line: [1, -1, 0, 0] }, 24],
  ["silicon's screw", "Si_sw", { burgers: [0.5, 0.5, 0] }, 14],
  ["NiAl's ⟨100⟩ screw", "NiAl", { burgers: [1, 0, 0] }, 14],
  ["NiAl's ⟨100⟩ edge", "NiAl", { burgers: [1, 0, 0], line: [0, 1, 1] }, 20],
];

function judge(what: string, passed: boolean): void {
  console.log(`${passed ? "ok    " : "FAILED"} ${what}`);
  if (!passed) process.exitCode = 1;
}

function crystalOf(host: string): Crystal {
  if (Object.hasOwn(HOSTS, host)) return hostCrystal(host as keyof typeof HOSTS);
  return createCrystal({ potential: nativePotential(cells.hosts[host as "Fe"].potential) });
}

function lineIn(crystal: Crystal, options: DislocationOptions): Problem {
  return { crystal, dislocation: createDislocation(crystal, options) };
}

async function lastRun(problem: Problem, tolerance: number): Promise<Run> {
  const { runs } = await study(problem, { solver, tolerance });
  return runs[runs.length - 1];
}

function judgeSlope(name: string, { runs, slopes }: Study, limit: number): void {
  const slope = slopes.optimization.energyNorm ?? NaN;
  const rows = runs.map(
    ({ solution, errors }) => `${errors?.energyNorm.toExponential(2)} at ${solution.dof}`,
  );
  judge(`${name}: strain error's slope ${slope.toFixed(2)} (${rows.join(", ")})`, slope <= limit);
  for (const { errors, strainErrorEstimate: estimate } of runs) {
    if (errors && estimate !== undefined)
      judge(
        `${name}: error ${errors.energyNorm.toExponential(2)}, estimate ${estimate.toExponential(2)}`,
        errors.energyNorm <= estimate,
      );
  }
}

const CHECKS: Record<string, () => Promise<void>> = {
  async cells() {
    for (const { host, excess_energy: expected, ...defect } of cells.defects) {
      for (const tolerance of [1e-3, 1e-4, 1e-5]) {
        const problem = { crystal: crystalOf(host), defects: [defect as PointDefect] };
        const { solution, energyErrorEstimate: estimate = NaN } = await lastRun(problem, tolerance);
        const error = Math.abs((solution.excessEnergy ?? NaN) - expected);
        judge(
          `${host} ${defect.kind} to ${tolerance}: error ${error.toExponential(1)}, estimate ${estimate.toExponential(1)}, ${solution.atomCount} atoms`,
          error <= estimate + REFERENCE_ERROR && estimate <= tolerance,
        );
      }
    }
  },

  async bravais() {
    for (const [host, places] of [
      ["Cu", [vec.zero, [0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]]],
      ["Fe", [vec.zero, [0.5, 0.5, 0.5]]],
    ] as const) {
      const bravais = crystalOf(host);
      const { a } = bravais.lattice;
      const cell = {
        species: places.map(() => host),
        positions: places.flatMap((place) => vec.scale(place, a)),
        cell: mat.identity.map((axis) => vec.scale(axis, a)),
      };
      const kept =
        host === "Fe"
          ? createCrystal({ potential: bravais.potential, lattice: "b2", elements: [host, host] })
          : createCrystal({ potential: bravais.potential, cell, reduce: false });
      const energyIn = async (crystal: Crystal, at: readonly number[]): Promise<number> =>
        (await lastRun({ crystal, defects: [{ kind: "vacancy", at }] }, 1e-5)).solution.excessEnergy ?? NaN;
      const gap = Math.abs((await energyIn(kept, places[1])) - (await energyIn(bravais, vec.zero)));
      judge(
        `${host}'s vacancy with ${kept.lattice.motif?.length} atoms in the cell: ${gap.toExponential(1)} eV from the Bravais lattice's`,
        gap < 1e-5 && kept.lattice.motif?.length === places.length,
      );
    }
  },

  async honeycomb() {
    const problem: Problem = { crystal: hostCrystal("graphene"), defects: [{ kind: "vacancy" }] };
    const options = { solver, overlapRatio: 2, coreRadius: [9, 12, 16, 22], referenceCoreRadius: 56 };
    judgeSlope("graphene's vacancy", await study(problem, options), -0.85);
  },

  async screw() {
    const crystal = hostCrystal("Mg");
    const options = { solver, overlapRatio: 2, coreRadius: [24, 32, 44], referenceCoreRadius: 90 };
    const result = await study(lineIn(crystal, { burgers: A }), options);
    judgeSlope("magnesium's ⟨a⟩ screw", result, -0.75);
    const pair = `pair_style eam/fs\npair_coeff * * ${join(POTENTIALS, HOSTS.Mg.file)} Mg`;
    for (const { solution } of result.runs) {
      const { force, free } = largestFreeForce({ crystal, pair }, solution);
      judge(`LAMMPS finds at most ${force.toExponential(1)} eV/Å on its ${free} free atoms`, force < 1e-6);
    }
  },

  async lines() {
    for (const [name, host, options, coreRadius] of LINES) {
      await solve(lineIn(hostCrystal(host), options), { solver, coreRadius, followSoftMode: true }).then(
        ({ stable, core }) => {
          const [left, right] = core?.partials ?? [];
          const split = left ? `partials ${(right[0] - left[0]).toFixed(1)} Å apart` : "a compact core";
          judge(`${name}: ${split}`, stable);
        },
        (error: Error) => judge(`${name}: ${error.message}`, false),
      );
    }
    const whole = lineIn(hostCrystal("Mg"), { burgers: C_PLUS_A, line: [1, -1, 0, 0], split: 0 });
    const outcome = await solve(whole, { solver, coreRadius: 24 }).then(
      () => "It gave an answer.",
      (error: Error) => error.message,
    );
    judge(`magnesium's ⟨c+a⟩ edge, started whole: ${outcome}`, /stacking fault beyond/.test(outcome));
  },
};

await runChecks(CHECKS);
