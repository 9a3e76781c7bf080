import { join } from "node:path";
import type { Result } from "optatc";
import { referenceText } from "../testing/crystals.js";
import { POTENTIALS, requiresFullLammps } from "../testing/programs.js";
import { measure, OPTATC, type Row } from "./measure.js";
import { dumbbell, extrapolation } from "./point-defects.js";

const AUTO = ["method.kind=auto"];

/** The copper dumbbell by `--method auto`, against the expert's three cells and against one. */
export function fastDumbbell(): Row[] {
  const rows = [...extrapolation(AUTO).map((row) => ({ ...row, target: 2 })), ...dumbbell(1e-4, 1, 25, AUTO)];
  return rows.map((row) => ({
    ...row,
    work: row.work.replace("Copper dumbbell", "Copper dumbbell by `auto`"),
  }));
}

/** A periodic cell of N sites is off by 2.7 eV / N, so this many give 1e-4 eV. */
const SITES = 2 * 24 ** 3;
/** The sides of the cells that are timed. That of 24 would take over ten minutes. */
const SIDES = [6, 9];
/** It leaves an error of about 1e-5 eV. */
const FORCE_TOLERANCE = 3e-3;

/** SNAP tantalum's vacancy to 1e-4 eV, against one periodic cell whose time is extrapolated from smaller ones. */
export function snapVacancy(): Row[] {
  const program = requiresFullLammps({
    skip: (note) => {
      throw new Error(`This case ${note}.`);
    },
  });
  const { a, vacancy, commands } = JSON.parse(referenceText("engines.json")).snap_Ta06A as {
    a: number;
    vacancy: number;
    commands: string[];
  };
  const ours = measure([
    ...OPTATC,
    "defect",
    "vacancy",
    "--potential",
    "Ta06A.snap",
    "--tolerance",
    "1e-4",
    "--json",
    "--set",
    `potential.executable=${program}`,
  ]);
  const { formation_energy: energy = NaN, atom_evaluations: evaluations = NaN } =
    (JSON.parse(ours.stdout) as Result).runs.at(-1) ?? {};
  const [small, large] = SIDES.map((side) => {
    const script = `units metal
      lattice bcc ${a}
      region box block 0 ${side} 0 ${side} 0 ${side}
      create_box 1 box
      create_atoms 1 box
      mass 1 180.88
      ${commands.join("\n").replace(/Ta06A\.\w+/g, (file) => join(POTENTIALS, file))}
      neighbor 0.2 bin
      region origin sphere 0 0 0 0.1
      delete_atoms region origin
      minimize 0 ${FORCE_TOLERANCE} 10000 100000`;
    const { stdout } = measure([program, "-log", "none", "-in", "script"], 1, { script });
    const calls = Number(/force evaluations = \d+ (\d+)/.exec(stdout)?.[1]);
    return {
      calls,
      secondsPerAtom: Number(/Loop time of (\S+)/.exec(stdout)?.[1]) / (calls * 2 * side ** 3),
    };
  });
  // Conjugate gradients need steps in proportion to the cell's side.
  const calls =
    large.calls + ((large.calls - small.calls) * (Math.cbrt(SITES / 2) - SIDES[1])) / (SIDES[1] - SIDES[0]);
  return [
    {
      work: `SNAP tantalum vacancy to 1e-4 eV, one core, in ${evaluations.toLocaleString("en")} atom evaluations (at most 20,000: ${evaluations <= 20_000 ? "met" : "missed"})`,
      peer: `${SITES.toLocaleString("en")}-site cell, its time extrapolated from ${SIDES.map((side) => 2 * side ** 3).join(" and ")} sites`,
      ours: { ...ours, error: Math.abs(energy - vacancy) },
      theirs: { seconds: calls * SITES * large.secondsPerAtom },
      target: 100,
    },
  ];
}
