import { join } from "node:path";
import { createDislocation } from "@optatc/defects";
import { buildCrystal, releaseEngine } from "@optatc/experiment";
import { auto as solver } from "@optatc/solvers";
import { solve } from "@optatc/studies";
import type { Result, RunResult } from "optatc";
import { fieldOf } from "../../packages/methods/coupling/src/observables/field.js";
import { referenceText } from "../testing/crystals.js";
import { POTENTIALS, requiresFullLammps } from "../testing/programs.js";
import { relaxCylinder } from "./cylinder.js";
import { measure, OPTATC, type Measured, type Row } from "./measure.js";
import { surveys } from "./survey.js";

const FILE = "Ta06A.snap";
const TANTALUM = JSON.parse(referenceText("engines.json")).snap_Ta06A as {
  a: number;
  vacancy: number;
  commands: string[];
};
const PAIR = ["mass 1 180.88", ...TANTALUM.commands]
  .join("\n")
  .replace(/Ta06A\.\w+/g, (file) => join(POTENTIALS, file));

/** Finds a LAMMPS that has SNAP, and makes it the one that OptAtC uses. */
export function program(): string {
  return (process.env.OPTATC_LAMMPS = requiresFullLammps({
    skip: (note) => {
      throw new Error(`This case ${note}.`);
    },
  }));
}

const lammps = (script: string, files: Record<string, string> = {}): Measured =>
  measure([program(), "-log", "none", "-in", "script"], 1, { ...files, script }, false);

const loopSeconds = ({ stdout }: Measured): number => Number(/Loop time of (\S+)/.exec(stdout)?.[1]);
const count = (value: number): string => Number(value.toPrecision(2)).toLocaleString("en");

function defect(...words: string[]): Measured & { run: RunResult; evaluations: number } {
  program();
  const measured = measure([...OPTATC, "defect", ...words, "--potential", FILE, "--json"]);
  const [run] = (JSON.parse(measured.stdout) as Result).runs.slice(-1);
  return { ...measured, run, evaluations: run.atom_evaluations ?? NaN };
}

/** The value at `x` of the line through two points. */
const along = ([x0, x1]: readonly number[], [y0, y1]: readonly number[], x: number): number =>
  y1 + ((y1 - y0) * (x - x1)) / (x1 - x0);

/** A periodic cell of N sites is off by 2.7 eV / N, so this side gives 1e-4 eV. It would take over ten minutes. */
const SIDE = 24;
/** The sides of the cells that are timed. */
const SIDES = [6, 9];
/** It leaves an error of about 1e-5 eV. */
const FORCE_TOLERANCE = 3e-3;

/** SNAP tantalum's vacancy to 1e-4 eV, against one periodic cell whose time is extrapolated from smaller ones. */
export function snapVacancy(): Row[] {
  const { run, evaluations, ...ours } = defect("vacancy", "--tolerance", "1e-4");
  const sites = (side: number): number => 2 * side ** 3;
  const cells = SIDES.map((side) =>
    lammps(`units metal
      lattice bcc ${TANTALUM.a}
      region box block 0 ${side} 0 ${side} 0 ${side}
      create_box 1 box
      create_atoms 1 box
      ${PAIR}
      neighbor 0.2 bin
      region origin sphere 0 0 0 0.1
      delete_atoms region origin
      minimize 0 ${FORCE_TOLERANCE} 10000 100000`),
  );
  const calls = cells.map(({ stdout }) => Number(/force evaluations = \d+ (\d+)/.exec(stdout)?.[1]));
  // Conjugate gradients need steps in proportion to the cell's side.
  const theirs = along(SIDES, calls, SIDE) * sites(SIDE);
  return [
    {
      work: `SNAP tantalum vacancy to 1e-4 eV, one core, in ${evaluations.toLocaleString("en")} atom evaluations`,
      peer: `${sites(SIDE).toLocaleString("en")}-site cell, in ${count(theirs)}; extrapolated from ${SIDES.map(sites).join(" and ")} sites`,
      ours: { ...ours, error: Math.abs((run.formation_energy ?? NaN) - TANTALUM.vacancy) },
      theirs: { seconds: (theirs * loopSeconds(cells[1])) / (calls[1] * sites(SIDES[1])) },
    },
  ];
}

/** The strain error that is asked of the screw, in Å. */
const STRAIN = 3e-3;
/** The radii of the cylinders that are run, and the R_core that judges them. */
const [RADII, JUDGE] = [[20, 40], 40];
/** This over the radius squared is a force tolerance that leaves the error to the clamped boundary, as in iron's cylinder. */
const FORCE_SCALE = 18;

/** SNAP tantalum's screw, against one clamped cylinder. Its error falls like 1 / R, and its steps grow like R. */
export async function snapScrew(): Promise<Row[]> {
  const { evaluations, ...ours } = defect(
    "dislocation",
    "--burgers",
    "1/2[111]",
    "--tolerance",
    String(STRAIN),
  );
  const { crystal } = await buildCrystal({ potential: { file: FILE } }, ".");
  const dislocation = createDislocation(crystal, { burgers: [0.5, 0.5, 0.5] });
  const reference = fieldOf(await solve({ crystal, dislocation }, { solver, coreRadius: JUDGE }));
  releaseEngine(crystal.potential);
  const cylinders = RADII.map((radius) =>
    relaxCylinder(
      dislocation,
      { pair: PAIR, radius, forceTolerance: FORCE_SCALE / radius ** 2 },
      reference,
      lammps,
    ),
  );
  const wide = cylinders[1];
  const radius = (RADII[1] * wide.error) / STRAIN;
  const atoms = wide.atoms * (radius / (RADII[1] + 2 * crystal.potential.cutoff)) ** 2;
  const theirs =
    atoms *
    along(
      RADII,
      cylinders.map(({ forceCalls }) => forceCalls),
      radius,
    );
  return [
    {
      work: `SNAP tantalum screw to ${STRAIN.toExponential()} Å, one core, in ${evaluations.toLocaleString("en")} atom evaluations`,
      peer: `Clamped cylinder of ${count(atoms)} atoms, in ${count(theirs / evaluations)} times as many; extrapolated from radii of ${RADII.join(" and ")} Å`,
      ours,
      theirs: { seconds: (theirs * loopSeconds(wide)) / (wide.forceCalls * wide.atoms) },
    },
  ];
}

/** The survey of SNAP tantalum, through LAMMPS. */
export function snapSurvey(): Row[] {
  program();
  return surveys(FILE);
}
