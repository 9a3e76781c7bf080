import type { SurveyResult } from "optatc";
import cells from "../../reference/cells.json" with { type: "json" };
import engines from "../../reference/engines.json" with { type: "json" };
import lammps from "../../reference/lammps.json" with { type: "json" };
import { measure, OPTATC, type Row } from "./measure.js";

/** Values by the names of their rows, each with the error of its own. */
type Known = Record<string, readonly [value: number, error: number]>;

/** The error of the references' energies, in eV. */
const ENERGY = 1e-5;
/** Iron's Peierls barrier in eV per period, from three clamped LAMMPS cylinders fitted in R⁻². */
const PEIERLS_BARRIER = 0.010875;

function bulk(
  values: { a: number; energy_per_atom: number } & Partial<Record<"c" | "c11" | "c12" | "c44", number>>,
): Known {
  const errors = { a: 1e-8, c: 1e-8, energy_per_atom: 1e-8, c11: 1e-3, c12: 1e-3, c44: 1e-3 };
  return Object.fromEntries(
    Object.entries(errors).flatMap(([name, error]) => {
      const value = values[name as keyof typeof errors];
      return value === undefined ? [] : [[name, [value, error]]];
    }),
  );
}

function formation(host: "Mg" | "Si_sw", kind: "vacancy" | "interstitial"): Known[string] {
  const { excess_energy: excess = NaN } =
    cells.defects.find((entry) => entry.host === host && entry.kind === kind) ?? {};
  return [excess + (kind === "vacancy" ? 1 : -1) * cells.hosts[host].energy_per_atom, ENERGY];
}

const migration = (host: string): Known[string] => [
  cells.barriers.find((entry) => entry.host === host)?.barrier ?? NaN,
  ENERGY,
];

const {
  Cu_mishin1_vacancy: vacancy,
  Cu_mishin1_divacancy: divacancy,
  Cu_mishin1_dumbbell100: dumbbell,
} = lammps.defects;

/** For each potential: the seconds that its survey may take on two cores, and what the references say of it. */
const SURVEYS: Record<string, { seconds: number; known: Known }> = {
  "Fe_mm.eam.fs": {
    seconds: 60,
    known: {
      ...bulk(lammps.bulk["Fe_mm.eam.fs"]),
      vacancy: [lammps.defects.Fe_mm_vacancy.formation_energy, ENERGY],
      vacancy_migration: migration("Fe"),
      screw_peierls_barrier: [PEIERLS_BARRIER, 1e-4],
    },
  },
  "Cu_mishin1.eam.alloy": {
    seconds: 180,
    known: {
      ...bulk(lammps.bulk["Cu_mishin1.eam.alloy"]),
      vacancy: [vacancy.formation_energy, ENERGY],
      vacancy_migration: migration("Cu"),
      divacancy_1nn: [2 * vacancy.formation_energy - divacancy.formation_energy, ENERGY],
      dumbbell_100: [dumbbell.formation_energy, ENERGY],
    },
  },
  "Mg_mm.eam.fs": {
    seconds: 180,
    known: {
      ...bulk(cells.hosts.Mg),
      vacancy: formation("Mg", "vacancy"),
      vacancy_migration_basal: migration("Mg"),
    },
  },
  "Si.sw": {
    seconds: 180,
    known: {
      ...bulk(cells.hosts.Si_sw),
      vacancy: formation("Si_sw", "vacancy"),
      tetrahedral: formation("Si_sw", "interstitial"),
    },
  },
  "Ta06A.snap": {
    seconds: 900,
    known: { ...bulk(engines.snap_Ta06A), vacancy: [engines.snap_Ta06A.vacancy, ENERGY] },
  },
};

/** Throws unless every row has a value, and each known value lies within its row's error estimate. */
function checkSurvey({ survey }: SurveyResult, potential: string): void {
  const faults = survey.flatMap(({ name, error }) => (error ? [`${name}: ${error}`] : []));
  for (const [name, [expected, slack]] of Object.entries(SURVEYS[potential].known)) {
    const { value = NaN, error_estimate: error = NaN } = survey.find((row) => row.name === name) ?? {};
    if (!(Math.abs(value - expected) <= error + slack))
      faults.push(`${name} is ${value} ± ${error}, not ${expected}.`);
  }
  if (faults.length > 0) throw new Error(`The survey of ${potential} is wrong.\n${faults.join("\n")}`);
}

/** The whole survey of each potential on two cores, checked against the references. */
export function surveys(...potentials: string[]): Row[] {
  return potentials.map((potential) => {
    const { stdout, seconds } = measure([...OPTATC, "survey", "--potential", potential, "--json"], 2);
    const result = JSON.parse(stdout) as SurveyResult;
    checkSurvey(result, potential);
    return {
      work: `Survey of \`${potential}\`, ${result.survey.length} rows, two cores`,
      peer: "The time allowed",
      ours: { seconds },
      theirs: { seconds: SURVEYS[potential].seconds },
    };
  });
}
