import { expect, it } from "vitest";
import { createDislocation } from "@optatc/defects";
import { maxAbs } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { solve, study } from "@optatc/studies";
import { nativePotential } from "../../../../tools/testing/hosts.js";
import { requiresLammps } from "../../../../tools/testing/programs.js";
import { buildPotential } from "../src/index.js";

it(
  "the coupling solves iron's screw through LAMMPS, within the estimate and in few force calls",
  { tags: "long" },
  async (context) => {
    requiresLammps(context);
    const { potential: lammps } = await buildPotential({ kind: "lammps", file: "Fe_mm.eam.fs" }, ".");
    const [own, outside] = [nativePotential("Fe_mm.eam.fs"), lammps].map((potential) => {
      const crystal = createCrystal({ potential });
      return {
        crystal,
        dislocation: createDislocation(crystal, { burgers: [0.5, 0.5, 0.5], line: [1, 1, 1] }),
      };
    });
    const { runs, toleranceMet } = await study(outside, {
      solver,
      tolerance: 3e-3,
      methods: ["optimization"],
    });
    const { solution, strainErrorEstimate = NaN } = runs[runs.length - 1];
    expect(toleranceMet).toBe(true);
    expect(lammps.engine?.atomEvaluations).toBeLessThan(40 * solution.atomCount);
    const { displacements } = (
      await solve(own, { solver, coreRadius: solution.coreRadius, mesh: "polar" })
    ).atoms();
    expect(maxAbs(solution.atoms().displacements.map((x, k) => x - displacements[k]))).toBeLessThan(
      strainErrorEstimate / 5,
    );
  },
);
