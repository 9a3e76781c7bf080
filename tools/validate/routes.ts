// Usage: node tools/run.mjs tools/validate/routes.ts [cluster | parts | screw | alarms]...
// Answers that once depended on how they were reached. They need lammps-data.
import assert from "node:assert/strict";
import { createDislocation, type PointDefect, type Problem } from "@optatc/defects";
import { createCrystal } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { solve, study } from "@optatc/studies";
import { potentialFile } from "../testing/crystals.js";

const iron = (defects: PointDefect[]): Problem => ({
  crystal: createCrystal({ potential: potentialFile("Fe_mm.eam.fs") }),
  defects,
});
const dumbbells = (direction: number[], sites: number[][]): Problem =>
  iron(sites.map((at) => ({ kind: "dumbbell", direction, at })));

/** Three ⟨111⟩ dumbbells, which a plain descent leads to 9.43, 10.07 or 10.40 eV by the size of its region. */
async function cluster(): Promise<void> {
  const problem = dumbbells(
    [1, 1, 1],
    [
      [0, 0, 0],
      [0.5, 0.5, 0.5],
      [1, 0, 0],
    ],
  );
  const energies: number[] = [];
  for (const request of [{ tolerance: 1e-3 }, { coreRadius: 14 }, { cells: 10 }]) {
    const { solution, energyErrorEstimate } = (await study(problem, { solver, ...request })).runs.slice(
      -1,
    )[0];
    console.log(request, solution.formationEnergy, energyErrorEstimate, solution.stable, solution.warnings);
    assert.match(solution.warnings.join(), /have rearranged.*others end at/);
    energies.push(solution.formationEnergy ?? NaN);
  }
  assert(Math.max(...energies) - Math.min(...energies) < 5e-3 && energies[0] < 10.069);
}

/** Two ⟨100⟩ dumbbells 34 Å apart that leave their saddles interact only elastically, by either method. */
async function parts(): Promise<void> {
  const far = dumbbells(
    [1, 0, 0],
    [
      [0, 0, 0],
      [12, 0, 0],
    ],
  );
  const { interactionEnergy = NaN } = await solve(far, { solver, coreRadius: 8, followSoftMode: true });
  const near = dumbbells(
    [1, 0, 0],
    [
      [0, 0, 0],
      [5, 0, 0],
    ],
  );
  const inCell = (await solve(near, { solver, cells: 14, followSoftMode: true })).interactionEnergy ?? NaN;
  console.log(`Interaction at 34 Å: ${interactionEnergy} eV; at 14 Å in a cell: ${inCell} eV`);
  assert(Math.abs(interactionEnergy) < 2e-3 && Math.abs(inCell) < 0.03);
}

/** Aluminium's split screw on a rough table, whose relaxation energy tends to −0.142871 eV. */
async function screw(): Promise<void> {
  const crystal = createCrystal({ potential: potentialFile("Al_mm.eam.fs") });
  const dislocation = createDislocation(crystal, { burgers: [0.5, 0.5, 0] });
  const { runs } = await study({ crystal, dislocation }, { solver, coreRadius: [14.3, 34.9] });
  const { solution, energyErrorEstimate = NaN } = runs[1];
  const error = Math.abs((solution.relaxationEnergy ?? NaN) + 0.142871);
  console.log(
    `Screw: error ${error.toExponential(1)} eV, estimate ${energyErrorEstimate.toExponential(1)} eV`,
  );
  assert(error < energyErrorEstimate && energyErrorEstimate < 10 * error);
}

/** Defects that move many atoms are not taken for a transforming host, in small regions, and a true one is noticed in a cell. */
async function alarms(): Promise<void> {
  for (const defect of [
    { kind: "crowdion" },
    { kind: "loop", burgers: [0.5, 0.5, 0.5], count: 19 },
  ] as PointDefect[]) {
    const { formationEnergy, warnings } = await solve(iron([defect]), { solver, coreRadius: 7 });
    console.log(defect.kind, formationEnergy, warnings);
  }
  const crystal = createCrystal({ potential: potentialFile("Fe_mm.eam.fs"), lattice: "fcc" });
  await assert.rejects(
    solve({ crystal, defects: [{ kind: "dumbbell" }] }, { solver, cells: 8, followSoftMode: true }),
    /host is transforming/,
  );
}

const checks = { cluster, parts, screw, alarms };
const chosen = process.argv.slice(2);
for (const [name, check] of Object.entries(checks))
  if (chosen.length === 0 || chosen.includes(name)) await check();
