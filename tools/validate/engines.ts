// Usage: node tools/build.mjs && node tools/run.mjs tools/validate/engines.ts [references | agreement]...
// Outside engines must give LAMMPS's limits by both methods, and one potential one energy, whichever program evaluates it.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runExperiment, type Experiment, type PotentialTable } from "@optatc/experiment";
import { referenceText } from "../testing/crystals.js";
import { POTENTIALS, requiresFullLammps } from "../testing/programs.js";
import { runChecks } from "./run-checks.js";

/** In eV. */
const AGREEMENT = 1e-5;
/** LAMMPS's limits are fits, which are good to this. */
const FIT = 2e-6;

const folder = mkdtempSync(join(tmpdir(), "optatc-agree-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
const MISHIN = "Cu_mishin1.eam.alloy";
// ASE's own reader and splines, summed with arrays: its loop over atoms takes a tenth of a second for a primitive cell.
const CALCULATOR = `
import numpy as np
from ase.calculators.eam import EAM
from ase.neighborlist import neighbor_list

class Summed(EAM):
    def calculate(self, atoms, properties, system_changes):
        self.atoms = atoms.copy()
        i, j, r, bond = neighbor_list("ijdD", atoms, self.cutoff)
        density = np.bincount(i, self.electron_density[0](r), len(atoms))
        slope = self.d_embedded_energy[0](density)
        pull = self.d_phi[0, 0](r) + (slope[i] + slope[j]) * self.d_electron_density[0](r)
        forces = np.zeros((len(atoms), 3))
        np.add.at(forces, i, (pull / r)[:, None] * bond)
        energy = self.embedded_energy[0](density).sum() + self.phi[0, 0](r).sum() / 2
        self.results = {"energy": energy, "forces": forces}

calculator = Summed(potential="${join(POTENTIALS, MISHIN)}")
`;
writeFileSync(join(folder, "mishin.py"), CALCULATOR);

/** Solves in one corrected cell, natively and through each engine. */
async function compare(
  problem: Omit<Experiment, "potential">,
  file: string,
  engines: PotentialTable[],
): Promise<void> {
  const energies: number[] = [];
  for (const potential of [{ file }, ...engines]) {
    const { result } = await runExperiment({ ...problem, potential }, { folder, threads: 1 });
    const [{ formation_energy: energy = NaN, atom_evaluations: evaluations }] = result.runs;
    energies.push(energy);
    console.log(
      `${file}, ${potential.kind ?? "native"}: ${energy.toFixed(8)} eV, ${evaluations ?? "no"} atom evaluations`,
    );
    assert.ok(
      Math.abs(energy - energies[0]) <= AGREEMENT,
      `It differs from the native value by ${energy - energies[0]} eV.`,
    );
  }
}

async function agreement(): Promise<void> {
  await compare(
    {
      crystal: { element: "Si" },
      defect: [{ kind: "interstitial", site: "tetrahedral" }],
      method: { kind: "corrected-cell", cells: 3 },
    },
    "Si.tersoff",
    [{ kind: "kim", model: "Tersoff_LAMMPS_Tersoff_1988T2_Si__MO_245095684871_003" }],
  );
  await compare(
    {
      crystal: { element: "Cu" },
      defect: [{ kind: "dumbbell" }],
      method: { kind: "corrected-cell", cells: 5 },
    },
    MISHIN,
    [
      { kind: "lammps", file: MISHIN },
      { kind: "ase", calculator: "mishin:calculator" },
    ],
  );
}

/** The vacancies of MEAM nickel, SNAP tantalum and ACE copper. */
async function references(): Promise<void> {
  const executable = requiresFullLammps({ skip: (note: string): never => assert.fail(note) });
  const cases: Record<string, { commands: string[]; vacancy: number }> = JSON.parse(
    referenceText("engines.json"),
  );
  for (const [name, { commands, vacancy }] of Object.entries(cases)) {
    for (const kind of ["corrected-cell", "optimization"] as const) {
      const { result } = await runExperiment(
        {
          potential: { kind: "lammps", commands, executable },
          defect: [{ kind: "vacancy" }],
          method: { kind, tolerance: 1e-4 },
        },
        { threads: 1 },
      );
      const [{ formation_energy: energy = NaN, energy_error_estimate: estimate = NaN, ...run }] =
        result.runs.slice(-1);
      const error = Math.abs(energy - vacancy);
      console.log(
        `| ${name} | ${kind} | ${error.toExponential(1)} | ${estimate.toExponential(1)} | ${run.atom_evaluations} |`,
      );
      assert(result.tolerance_met && run.stable && error <= estimate + FIT);
    }
  }
}

const PARTS: Record<string, () => Promise<void>> = { references, agreement };
await runChecks(PARTS);
