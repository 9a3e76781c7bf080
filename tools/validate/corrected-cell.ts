// Usage: node tools/run.mjs tools/validate/corrected-cell.ts [references | engines | routes | estimates]...
// Checks the corrected cell against LAMMPS's limits, through every engine, and its estimates against larger cells.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runExperiment, type Experiment, type RunResult } from "optatc";
import { referenceText } from "../testing/crystals.js";
import { POTENTIALS, requiresAse, requiresFullLammps } from "../testing/programs.js";

/** LAMMPS's limits are fits, which are good to this. */
const FIT = 2e-6;
const needed = { skip: (note: string): never => assert.fail(note) };
const vacancy = [{ kind: "vacancy" }] as const;

async function runs(
  experiment: Experiment,
  method: Experiment["method"],
  folder = ".",
): Promise<readonly RunResult[]> {
  const { result } = await runExperiment(
    { ...experiment, method: { kind: "corrected-cell", ...method } },
    { folder, threads: 1 },
  );
  assert.notEqual(result.tolerance_met, false);
  return result.runs;
}

async function answer(experiment: Experiment, tolerance: number, folder?: string): Promise<RunResult> {
  return (await runs(experiment, { tolerance }, folder)).at(-1) as RunResult;
}

function check(name: string, value = NaN, expected = NaN, bound = NaN, slack = 0): void {
  const error = Math.abs(value - expected);
  console.log(`${name}: ${value.toFixed(7)}, off by ${error.toExponential(1)} of ${bound.toExponential(1)}`);
  if (error <= bound + slack) return;
  console.log("  FAILED");
  process.exitCode = 1;
}

async function references(): Promise<void> {
  const { hosts, defects } = JSON.parse(referenceText("cells.json"));
  for (const { host, excess_energy: expected, ...defect } of defects) {
    const { potential: file, lattice, elements } = hosts[host];
    for (const tolerance of [1e-4, 1e-5]) {
      const run = await answer(
        { potential: { file }, crystal: { lattice, elements }, defect: [defect] },
        tolerance,
      );
      check(
        `${host} ${defect.kind}, ${run.atoms} atoms`,
        run.excess_energy,
        expected,
        run.energy_error_estimate,
        FIT,
      );
    }
  }
}

async function engines(): Promise<void> {
  const executable = requiresFullLammps(needed);
  const cases: Record<string, { commands: string[]; vacancy: number }> = JSON.parse(
    referenceText("engines.json"),
  );
  for (const [name, { commands, vacancy: expected }] of Object.entries(cases)) {
    const run = await answer({ potential: { kind: "lammps", commands, executable }, defect: vacancy }, 1e-4);
    check(
      `${name}, ${run.atom_evaluations} atom evaluations`,
      run.formation_energy,
      expected,
      run.energy_error_estimate,
      FIT,
    );
    assert(run.stable && Number(run.atom_evaluations) <= 20_000);
  }
}

/** ASE's own reading and splines of the file. Its loops over atoms are too slow for thousands of them. */
const CALCULATOR = `import numpy as np
from ase.calculators.calculator import Calculator
from ase.calculators.eam import EAM
from ase.neighborlist import neighbor_list

class Copper(Calculator):
    implemented_properties = ["energy", "forces"]
    eam = EAM(potential="${POTENTIALS}/Cu_mishin1.eam.alloy")

    def calculate(self, atoms, properties, changes):
        super().calculate(atoms, properties, changes)
        eam = self.eam
        i, j, r, bond = neighbor_list("ijdD", atoms, eam.cutoff)
        density = np.bincount(i, eam.electron_density[0](r), len(atoms))
        slope = eam.d_phi[0, 0](r) / 2 + eam.d_embedded_energy[0](density)[i] * eam.d_electron_density[0](r)
        pull, forces = (slope / r)[:, None] * bond, np.zeros((len(atoms), 3))
        np.add.at(forces, i, pull)
        np.add.at(forces, j, -pull)
        self.results = {"energy": eam.phi[0, 0](r).sum() / 2 + eam.embedded_energy[0](density).sum(), "forces": forces}
`;

async function routes(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "optatc-routes-"));
  const file = "Cu_mishin1.eam.alloy";
  const dumbbell = async (potential: Experiment["potential"]): Promise<number | undefined> =>
    (await answer({ potential, crystal: { element: "Cu" }, defect: [{ kind: "dumbbell" }] }, 1e-5, folder))
      .formation_energy;
  try {
    writeFileSync(join(folder, "model.py"), CALCULATOR);
    const native = await dumbbell({ file });
    const others: Experiment["potential"][] = [
      { kind: "lammps", file },
      { kind: "ase", calculator: "model:Copper", python: requiresAse(needed) },
    ];
    for (const potential of others)
      check(`Dumbbell through ${potential.kind}`, await dumbbell(potential), native, 1e-5);
  } finally {
    rmSync(folder, { recursive: true });
  }
  // OpenKIM's copper of Mishin is another tabulation than the file's, so a potential in closed form is compared.
  const silicon = async (potential: Experiment["potential"]): Promise<number | undefined> =>
    (await answer({ potential, defect: [{ kind: "interstitial", at: [0.5, 0.5, 0.5] }] }, 1e-5))
      .formation_energy;
  const model = "Tersoff_LAMMPS_Tersoff_1988T2_Si__MO_245095684871_003";
  check(
    "Interstitial through kim",
    await silicon({ kind: "kim", model }),
    await silicon({ file: "Si.tersoff" }),
    1e-5,
  );
}

/** None of these had a part in choosing the estimate's constants. The last size stands for the infinite crystal. */
const UNSEEN: [
  file: string,
  crystal: Experiment["crystal"],
  defect: Experiment["defect"],
  cells: number[],
][] = [
  ["Al_mm.eam.fs", {}, [{ kind: "interstitial", site: "octahedral" }], [5, 6, 8, 14]],
  ["Fe_mm.eam.fs", {}, [{ kind: "dumbbell", direction: [1, 1, 1] }], [6, 8, 10, 18]],
  ["Fe_mm.eam.fs", {}, [...vacancy, { kind: "vacancy", at: [1, 0, 0] }], [6, 8, 10, 16]],
  ["Mg_mm.eam.fs", {}, [{ kind: "interstitial", site: "octahedral" }], [7, 9, 12, 22]],
  [
    "Au_u3.eam",
    {
      deformation: [
        [1.02, 0, 0],
        [0, 1, 0.01],
        [0, 0, 0.99],
      ],
    },
    vacancy,
    [4, 5, 7, 12],
  ],
  [
    "NiAlH_jea.eam.alloy",
    { lattice: "l12", elements: ["Ni", "Al"] },
    [{ kind: "substitution", element: "Al", at: [0.5, 0.5, 0] }],
    [4, 5, 7, 12],
  ],
  [
    "SiC.tersoff",
    { lattice: "zincblende", elements: ["Si", "C"] },
    [{ kind: "substitution", element: "C" }],
    [3, 4, 6, 10],
  ],
];

async function estimates(): Promise<void> {
  for (const [file, crystal, defect, cells] of UNSEEN) {
    const all = await runs({ potential: { file }, crystal, defect }, { cells });
    const best = all[all.length - 1];
    for (const run of all.slice(0, -1)) {
      const name = `${file} ${defect?.[0].kind}, ${run.atoms} atoms`;
      for (const [key, bound] of [
        ["excess_energy", run.energy_error_estimate],
        ["binding_energy", run.binding_energy_error_estimate],
        ["relaxation_volume", run.relaxation_volume_error_estimate],
      ] as const)
        if (bound !== undefined) check(`${name}, ${key}`, run[key], best[key], bound);
      const errors =
        run.dipole_tensor
          ?.flat()
          .map((value, k) => Math.abs(value - Number(best.dipole_tensor?.flat()[k]))) ?? [];
      if (run.dipole_tensor_error_estimate)
        check(`${name}, dipole's error`, Math.max(...errors), 0, run.dipole_tensor_error_estimate);
    }
  }
}

const PARTS: Record<string, () => Promise<void>> = { references, engines, routes, estimates };
const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) {
  assert(name in PARTS, `Choose from ${Object.keys(PARTS).join(", ")}.`);
  await PARTS[name]();
}
