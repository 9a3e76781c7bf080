// Usage: node tools/run.mjs tools/validate/corrected-cell.ts [references | estimates]...
// Checks the corrected cell against LAMMPS's limits, and its estimates against larger cells.
import assert from "node:assert/strict";
import { runExperiment, type Experiment, type RunResult } from "optatc";
import { referenceText } from "../testing/crystals.js";
import { runChecks } from "./run-checks.js";

/** LAMMPS's limits are fits, which are good to this. */
const FIT = 2e-6;
const vacancy = [{ kind: "vacancy" }] as const;

async function runs(experiment: Experiment, method: Experiment["method"]): Promise<readonly RunResult[]> {
  const { result } = await runExperiment(
    { ...experiment, method: { kind: "corrected-cell", ...method } },
    { threads: 1 },
  );
  assert.notEqual(result.tolerance_met, false);
  return result.runs;
}

async function answer(experiment: Experiment, tolerance: number): Promise<RunResult> {
  return (await runs(experiment, { tolerance })).at(-1) as RunResult;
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

const PARTS: Record<string, () => Promise<void>> = { references, estimates };
await runChecks(PARTS);
