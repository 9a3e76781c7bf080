// Usage: node tools/run.mjs tools/validate/readers.ts [lammps] [ase]
// Reads seeded random structure files, and compares the atoms with those that LAMMPS and ASE read.
import assert from "node:assert/strict";
import { aseCases, compare, lammpsCases } from "../../packages/workflows/formats/test/peers.js";
import { runChecks } from "./run-checks.js";

function report(peer: string, { alike, ambiguous, faults }: ReturnType<typeof compare>): void {
  console.log(
    `${peer}: ${alike} files read alike, ${ambiguous} refused as ambiguous, ${faults.length} faults`,
  );
  assert.equal(faults.length, 0, faults.slice(0, 3).join("\n"));
}

await runChecks({
  lammps: () => report("LAMMPS", compare(lammpsCases(5000, 2))),
  ase: () => report("ASE", compare(aseCases(3000, 2, { skip: assert.fail }))),
});
