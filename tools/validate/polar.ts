// Usage: node tools/run.mjs tools/validate/polar.ts [rates|lattice]...
// Measures how the strain's error falls on polar elements, and sets their core energies against the lattice mesh's.
import assert from "node:assert/strict";
import { createDislocation, type DislocationOptions, type Problem } from "@optatc/defects";
import { createCrystal } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { study } from "@optatc/studies";
import { nativePotential } from "../testing/hosts.js";
import { strainRate } from "../testing/polar.js";
import { runChecks } from "./run-checks.js";

const HALF = [0.5, 0.5, 0.5];

function lineOf(file: string, options: DislocationOptions): Problem {
  const crystal = createCrystal({ potential: nativePotential(file) });
  return { crystal, dislocation: createDislocation(crystal, options) };
}

await runChecks({
  async rates() {
    const edge = lineOf("Fe_mm.eam.fs", { burgers: HALF, line: [1, -1, 0] });
    for (const [disperses, least, most] of [
      [true, 2.5, 3.5],
      [false, 1.7, 2.3],
    ] as const) {
      const { errors, rate } = await strainRate(edge, [13, 18, 26, 36], 90, disperses);
      const shown = errors.map((error) => error.toExponential(1)).join(", ");
      console.log(
        `Iron's edge ${disperses ? "with" : "without"} dispersion: ${shown} Å, like R^−${rate.toFixed(2)}`,
      );
      assert(rate > least && rate < most, "That is not the rate of the theory.");
    }
  },

  async lattice() {
    for (const [file, options] of [
      ["Fe_mm.eam.fs", { burgers: HALF }],
      ["Fe_mm.eam.fs", { burgers: HALF, line: [1, -1, 0] }],
      ["Cu_mishin1.eam.alloy", { burgers: [0.5, 0.5, 0] }],
      ["Si.sw", { burgers: [0.5, 0.5, 0] }],
    ] as const) {
      const found: number[][] = [];
      for (const mesh of ["polar", "lattice"] as const) {
        const { runs } = await study(lineOf(file, options), {
          solver,
          mesh,
          target: "energy",
          tolerance: 1e-3,
        });
        const { solution, coreEnergyErrorEstimate = NaN } = runs[runs.length - 1];
        found.push([solution.coreEnergy ?? NaN, coreEnergyErrorEstimate]);
      }
      const [polar, lattice] = found.map(
        ([value, error]) => `${value.toFixed(6)} ± ${error.toExponential(1)}`,
      );
      console.log(
        `${file} ${JSON.stringify(options)}: ${polar} eV on polar elements, ${lattice} on the lattice mesh`,
      );
      assert(Math.abs(found[0][0] - found[1][0]) <= found[0][1] + found[1][1], "They disagree.");
    }
  },
});
