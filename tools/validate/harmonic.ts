// Usage: node tools/run.mjs tools/validate/harmonic.ts [CHECK...]
// Checks entropies and attempt frequencies against reference/harmonic.json, and prints them as a table.
import assert from "node:assert/strict";
import { runExperiment, type DefectTable, type Experiment, type Result } from "@optatc/experiment";
import { referenceText } from "../testing/crystals.js";
import { runChecks } from "./run-checks.js";

type Known = { limit: number; uncertainty: number };
const REFERENCE = JSON.parse(referenceText("harmonic.json"));
const VACANCY: DefectTable = { kind: "vacancy" };

async function vibrated(
  host: string,
  defect: DefectTable,
  tables: Partial<Experiment> = {},
): Promise<Result> {
  const potential = { file: REFERENCE[host].potential, ...tables.potential };
  return (
    await runExperiment(
      { ...tables, potential, defect: [defect], method: { kind: "auto", harmonic: true } },
      { threads: 1 },
    )
  ).result;
}

/** Prints a quantity of a run or a barrier beside its reference, and fails if it is off by more than is allowed. */
function show(
  name: string,
  part: object | undefined,
  key: string,
  { limit, uncertainty }: Known,
  allowed: number,
): void {
  const { [key]: value, [`${key}_error_estimate`]: estimate } = part as Record<string, number>;
  console.log(
    `| ${name} | \`${key}\` | ${limit.toPrecision(5)} ± ${uncertainty.toPrecision(1)} | ${value.toPrecision(5)} ± ${estimate.toPrecision(1)} |`,
  );
  assert(Math.abs(value - limit) <= allowed + uncertainty, `${name}: ${key} is off.`);
}

async function entropies(
  host: string,
  name: string,
  defect: DefectTable,
  tables?: Partial<Experiment>,
): Promise<void> {
  const { runs, crystal } = await vibrated(host, defect, tables);
  const [run, known] = [runs[runs.length - 1], REFERENCE[host]];
  const [label, allowed] = [
    `${host} ${name}${tables ? ", through LAMMPS" : ""}`,
    host === "Fe" ? 0.02 : 0.01,
  ];
  const volume: Known = known[`${name}_entropy_at_constant_volume`];
  // reference/README.md says why iron, with two atoms in its cube, takes its slope.
  const pressure: Known = known.entropy_by_log_volume
    ? {
        ...volume,
        limit:
          volume.limit + (2 * known.entropy_by_log_volume * (run.relaxation_volume ?? NaN)) / crystal.a ** 3,
      }
    : known[`${name}_entropy_at_constant_pressure`];
  show(label, run, "formation_entropy", pressure, allowed);
  show(label, run, "formation_entropy_at_constant_volume", volume, allowed);
}

console.log("| Case | Quantity | Reference | OptAtC |\n|---|---|---|---|");
await runChecks({
  async copper() {
    await entropies("Cu", "vacancy", VACANCY);
    await entropies("Cu", "dumbbell_100", { kind: "dumbbell" });
    const { barrier } = await vibrated("Cu", VACANCY, { final: [{ ...VACANCY, at: [0.5, 0.5, 0] }] });
    for (const [key, ensemble] of [
      ["attempt_frequency", "pressure"],
      ["attempt_frequency_at_constant_volume", "volume"],
    ]) {
      const known: Known = REFERENCE.Cu[`vacancy_attempt_frequency_at_constant_${ensemble}`];
      show("Cu vacancy", barrier, key, known, 0.01 * known.limit);
    }
  },
  lammps: () => entropies("Cu", "vacancy", VACANCY, { potential: { kind: "lammps" } }),
  async iron() {
    await entropies("Fe", "vacancy", VACANCY);
    await entropies("Fe", "dumbbell_110", { kind: "dumbbell", direction: [1, 1, 0] });
  },
  async hydrogen() {
    const hydrogen = (at: number[]): DefectTable => ({ kind: "interstitial", element: "H", at });
    const { barrier, runs } = await vibrated("NiH", hydrogen([0.5, 0, 0]), {
      final: [hydrogen([0.25, 0.25, 0.25])],
    });
    const {
      H_attempt_frequency_at_constant_volume: attempt,
      H_octahedral_zero_point_energy_at_constant_volume: zeroPoint,
    } = REFERENCE.NiH;
    show("H in Ni", barrier, "attempt_frequency_at_constant_volume", attempt, 0.01 * attempt.limit);
    show("H in Ni", runs.at(-1), "zero_point_energy_at_constant_volume", zeroPoint, 1e-3);
  },
});
