// Usage: node tools/run.mjs tools/validate/barriers.ts
// Checks barriers against extrapolated LAMMPS cells and cylinders, by both methods, and prints them as a table.
import assert from "node:assert/strict";
import { createDislocation } from "@optatc/defects";
import { createCrystal } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { barrier, type Barrier } from "@optatc/studies";
import { referenceText } from "../testing/crystals.js";
import { nativePotential } from "../testing/hosts.js";

const tolerance = 1e-4;
const cells = JSON.parse(referenceText("cells.json")) as {
  hosts: Record<string, { potential: string; lattice: string }>;
  barriers: { host: string; to: number[]; barrier: number }[];
};
const lines = JSON.parse(referenceText("lines.json")) as {
  values: { quantity: string; value: number; test_to: number }[];
};

const humpsOf = ({ path }: Barrier): number => path.filter(({ kind }) => kind === "saddle").length;

function show(name: string, method: string, exact: number, { energy, errorEstimate }: Barrier): void {
  const error = Math.abs(energy - exact);
  console.log(
    `| ${name} | ${exact} | \`${method}\` | ${error.toExponential(1)} | ${errorEstimate?.toExponential(1)} |`,
  );
}

console.log("| Barrier | Reference (eV) | Method | Difference | Estimate |\n|---|---|---|---|---|");
for (const { host, to, barrier: exact } of cells.barriers) {
  const { potential, lattice } = cells.hosts[host];
  const problem = {
    crystal: createCrystal({ potential: nativePotential(potential), lattice }),
    defects: [{ kind: "vacancy" as const }],
  };
  for (const method of ["optimization", "corrected-cell"]) {
    const found = await barrier(problem, { final: [{ kind: "vacancy", at: to }], method, tolerance, solver });
    show(`Vacancy in ${host}`, method, exact, found);
    assert(found.toleranceMet && Math.abs(found.energy - exact) <= (found.errorEstimate ?? 0));
    assert.equal(humpsOf(found), host === "Fe" ? 2 : 1);
  }
}

const crystal = createCrystal({ potential: nativePotential("Fe_mm.eam.fs") });
const screw = {
  crystal,
  dislocation: createDislocation(crystal, { burgers: [0.5, 0.5, 0.5], line: [1, 1, 1] }),
};
const { value, test_to } =
  lines.values.find(({ quantity }) => quantity === "peierls_barrier") ?? assert.fail();
const peierls = await barrier(screw, { tolerance, solver });
show("Screw in Fe", "optimization", value, peierls);
assert(Math.abs(peierls.energy - value) <= test_to);
assert.equal(humpsOf(peierls), 2);
// That reference is too coarse to try the estimate, so a larger run does.
const { runs } = await barrier(screw, { coreRadius: [12.4, 18.6, 28, 42], solver });
const finest = runs[runs.length - 1].energy;
for (const { energy, errorEstimate = 0 } of [peierls, ...runs.slice(1, -1)])
  assert(Math.abs(energy - finest) <= errorEstimate, `${energy} ± ${errorEstimate} misses ${finest}`);
