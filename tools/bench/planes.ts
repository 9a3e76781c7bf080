import { readdirSync, readFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { GPA } from "@optatc/material";
import type { Result, SurveyResult } from "optatc";
import bulk from "../../reference/lammps.json" with { type: "json" };
import planes from "../../reference/planes.json" with { type: "json" };
import { POTENTIALS } from "../testing/programs.js";
import { lmp, measure, OPTATC, type Row } from "./measure.js";
import { program } from "./snap.js";

const COPPER = planes.Cu_mishin1;
const { a: A, energy_per_atom: COHESIVE } = bulk.bulk["Cu_mishin1.eam.alloy"];
const ROWS = "surface_*,stacking_fault,twin,unstable_fault_*";
/** Half the thickness of LAMMPS's slabs, in Å, as in the reference values. */
const HALF = 28;
/** This force, in eV/Å, leaves LAMMPS's energies within 1e-5 J/m². */
const MINIMISE = "minimize 0 1e-3 1000 10000";
/** The shifts along a γ-line, and along each period of a γ-surface. */
const POINTS = 21;

/** LAMMPS's axes for a plane, and the two periods of the smallest orthogonal cell in lattice constants. */
const CELLS = {
  100: { axes: ["1 1 0", "-1 1 0", "0 0 1"], periods: [Math.SQRT1_2, Math.SQRT1_2] },
  110: { axes: ["0 0 1", "1 -1 0", "1 1 0"], periods: [1, Math.SQRT1_2] },
  111: { axes: ["1 1 -2", "-1 1 0", "1 1 1"], periods: [Math.sqrt(1.5), Math.SQRT1_2] },
};

const lattice = (axes: readonly string[]): string =>
  `lattice fcc ${A} ${axes.map((axis, k) => `orient ${"xyz"[k]} ${axis}`).join(" ")}`;

/** Builds and relaxes a slab, whose half above z = 0.1 may have other axes. It leaves its energy per area in the variable `gamma`. */
function slab(plane: keyof typeof CELLS, upper = CELLS[plane].axes): string {
  const [x, y] = CELLS[plane].periods.map((period) => A * period);
  return `clear
    units metal
    boundary p p f
    region box block -0.01 ${x - 0.01} -0.01 ${y - 0.01} ${-2 * HALF} ${2 * HALF} units box
    create_box 1 box
    region lower block INF INF INF INF ${-HALF} 0.1 units box
    region upper block INF INF INF INF 0.1 ${HALF} units box
    ${lattice(CELLS[plane].axes)}
    create_atoms 1 region lower
    ${lattice(upper)}
    create_atoms 1 region upper
    group upper region upper
    pair_style eam/alloy
    pair_coeff * * ${join(POTENTIALS, COPPER.potential)} Cu
    variable gamma equal (pe-(${COHESIVE})*atoms)/${(10 * x * y) / GPA}
    ${MINIMISE}`;
}

const shifted = (x: number, y: number): string =>
  `displace_atoms upper move ${x} ${y} 0 units box\n${MINIMISE}`;
const PRINT = 'print "ENERGY ${gamma}"';
const ALONG_NORMAL = "fix normal all setforce 0 0 NULL";

const energiesIn = (stdout: string): number[] =>
  [...stdout.matchAll(/^ENERGY (\S+)/gm)].map(([, value]) => Number(value));

/** The largest difference between some values and those of the reference, in J/m². */
function errorOf(values: readonly number[]): number {
  const known = [
    COPPER.surface_100,
    COPPER.surface_110,
    COPPER.surface_111,
    COPPER.stable_fault_111,
    COPPER.tilt_111,
    COPPER.unstable_fault_111,
  ];
  return Math.max(...known.map((value, k) => Math.abs(value - values[k])));
}

/** The planar rows of copper's survey, against one LAMMPS script for the same values. */
export function planarRows(): Row[] {
  const ours = measure([...OPTATC, "survey", "--potential", COPPER.potential, "--rows", ROWS, "--json"]);
  const partial = A / Math.sqrt(6);
  const steps = [
    ...([100, 110, 111] as const).map((plane) => slab(plane)),
    shifted(partial, 0),
    slab(111, ["-1 -1 2", "1 -1 0", "1 1 1"]),
    `${slab(111)}\n${ALONG_NORMAL}`,
    ...Array.from({ length: POINTS - 1 }, () => shifted(partial / (POINTS - 1), 0)),
  ];
  const theirs = lmp(steps.map((step) => `${step}\n${PRINT}`).join("\n"));
  const [cube, face, close, fault, twin, ...line] = energiesIn(theirs.stdout);
  const top = line.indexOf(Math.max(...line));
  const [before, at, after] = line.slice(top - 1, top + 2);
  const unstable = at - (after - before) ** 2 / (8 * (after - 2 * at + before));
  return [
    {
      work: "The six planar rows of copper's survey, in J/m², one core",
      peer: `One LAMMPS script, with slabs ${2 * HALF} Å thick`,
      ours: {
        ...ours,
        error: errorOf((JSON.parse(ours.stdout) as SurveyResult).survey.map(({ value = NaN }) => value)),
      },
      theirs: {
        ...theirs,
        error: errorOf([cube / 2, face / 2, close / 2, fault - close, twin - close, unstable - close]),
      },
    },
  ];
}

/** Copper's γ-surface of (111), against a LAMMPS script that relaxes every point from the one before. */
export function gammaSurface(): Row[] {
  const ours = measure([...OPTATC, "gamma", "--potential", COPPER.potential, "--plane", "111", "--json"]);
  const { gamma, planar } = JSON.parse(ours.stdout) as Required<Result>;
  const toLammps = ([x, y, z]: readonly number[]): number[] => [
    (A * (x + y - 2 * z)) / Math.sqrt(6),
    (A * (y - x)) / Math.SQRT2,
  ];
  const shifts = gamma.points.map(({ shift }) => toLammps(shift));
  const steps = shifts.map(
    ([x, y], k) => `${shifted(x - (shifts[k - 1]?.[0] ?? 0), y - (shifts[k - 1]?.[1] ?? 0))}\n${PRINT}`,
  );
  const theirs = lmp([slab(111), ALONG_NORMAL, ...steps].join("\n"));
  const energies = energiesIn(theirs.stdout);
  const error = Math.max(
    ...gamma.points.map(({ energy }, k) => Math.abs(energy - energies[k] + energies[0])),
  );
  return [
    {
      work: `Copper's γ-surface at ${POINTS} × ${POINTS} shifts, in J/m², one core`,
      peer: `One LAMMPS script for the same ${planar.kind}s`,
      ours: { ...ours, error },
      theirs,
    },
  ];
}

/** The most atom evaluations that those rows may take with SNAP tantalum. */
const ALLOWED = 50_000;

/** The planar rows of SNAP tantalum's survey, against the time of the atom evaluations that they may take. */
export function snapPlanes(): Row[] {
  program();
  const out = mkdtempSync(join(tmpdir(), "optatc-planes-"));
  try {
    const rows = ROWS.replace("stacking_fault,", "");
    const ours = measure(
      [...OPTATC, "survey", "--potential", "Ta06A.snap", "--rows", rows, "--out", out, "--json"],
      1,
      {},
      false,
    );
    const evaluations = readdirSync(join(out, "points"))
      .map((file) => JSON.parse(readFileSync(join(out, "points", file), "utf8")).result as Result)
      .reduce((sum, { runs }) => sum + (runs.at(-1)?.atom_evaluations ?? NaN), 0);
    return [
      {
        work: `The planar rows of SNAP tantalum's survey, one core, in ${evaluations.toLocaleString("en")} atom evaluations`,
        peer: `The ${ALLOWED.toLocaleString("en")} evaluations allowed, at the same rate`,
        ours,
        theirs: { seconds: (ours.seconds * ALLOWED) / evaluations },
      },
    ];
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}
