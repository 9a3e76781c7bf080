import { createSlit } from "@optatc/defects";
import type { Result } from "optatc";
import { emissionIn, loadingScript } from "../testing/crack-cylinder.js";
import { referenceText } from "../testing/crystals.js";
import { material } from "../validate/dislocations-lammps.js";
import { lmp, measure, OPTATC, type Row } from "./measure.js";

import { program } from "./snap.js";

const KNOWN = JSON.parse(referenceText("cracks.json")).Cu_111_110_blunt as {
  potential: string;
  plane: number[];
  front: number[];
  blunt: number;
  griffith: number;
  k_plus: number;
  clamped: { radii: number[]; k_plus_over_griffith: number[] };
};
const COMMAND = [...OPTATC, "crack", "--plane=111", "--front=1-10", "--blunt=2", "--threads=1", "--json"];
/** The error that the cylinder is to reach, and so its step, as a share of K+. */
const ROUGH = 0.01;
/** The cylinder's first load, as a share of Griffith's K. Ours is the same. */
const FIRST = 0.65;
/** The radii of the cylinders that are timed, in Å. */
const RADII = [40, 80];

/** The radius at which a clamped cylinder is off by `ROUGH`, from a fit of a / √R + b / R to the two widest known ones. */
function radiusNeeded(): number {
  const [xs, errors] = [
    KNOWN.clamped.radii.slice(-2).map((radius) => radius ** -0.5),
    KNOWN.clamped.k_plus_over_griffith.slice(-2).map((k) => (k * KNOWN.griffith) / KNOWN.k_plus - 1),
  ];
  const b = (errors[0] / xs[0] - errors[1] / xs[1]) / (xs[0] - xs[1]);
  const a = errors[1] / xs[1] - b * xs[1];
  return ((Math.sqrt(a * a + 4 * b * ROUGH) - a) / (2 * b)) ** -2;
}

/** Copper's emission to 0.1 %, against the smallest clamped cylinder that reaches 1 %. Its steps of conjugate gradients grow like its radius. */
export function copperEmission(): Row[] {
  const ours = measure([...COMMAND, "-p", KNOWN.potential]);
  const { crack } = JSON.parse(ours.stdout) as Result;
  const { crystal, pair } = material(KNOWN.potential);
  const [first, step] = [FIRST * KNOWN.griffith, ROUGH * KNOWN.k_plus];
  const [narrow, wide] = RADII.map((radius) => {
    const { script, files, atoms } = loadingScript(createSlit(crystal, KNOWN), {
      pair,
      radius,
      first,
      step,
      count: 60,
    });
    const { seconds, stdout } = lmp(script, 1, files, false);
    if (!emissionIn(stdout)) throw new Error(`The cylinder of ${radius} Å emitted nothing.`);
    const calls = [...stdout.matchAll(/force evaluations = \d+ (\d+)/g)].map(([, own]) => Number(own));
    const all = calls.reduce((sum, own) => sum + own);
    return { atoms, perLoad: all / calls.length, perAtom: seconds / (all * atoms) };
  });
  const radius = radiusNeeded();
  const shell = 2 * crystal.potential.cutoff;
  const atoms = wide.atoms * ((radius + shell) / (RADII[1] + shell)) ** 2;
  const perLoad =
    wide.perLoad + ((wide.perLoad - narrow.perLoad) * (radius - RADII[1])) / (RADII[1] - RADII[0]);
  const loads = 1 + Math.ceil(((1 + ROUGH) * KNOWN.k_plus - first) / step);
  return [
    {
      work: "Copper's crack emits, K+ to 0.1 %, one core",
      peer: `Clamped cylinder of ${Number(atoms.toPrecision(2)).toLocaleString("en")} atoms to 1 %, in ${loads} loads; extrapolated from radii of ${RADII.join(" and ")} Å`,
      ours: { ...ours, error: Math.abs((crack?.k_plus ?? NaN) / KNOWN.k_plus - 1) },
      theirs: { seconds: loads * perLoad * atoms * wide.perAtom, error: ROUGH },
    },
  ];
}

/** The same crack with ACE copper, against as many atom evaluations as it is allowed, at its own cost for each. */
export function aceEmission(): Row[] {
  const allowed = 1e6;
  program();
  const ours = measure([...COMMAND, "-p", "Cu-PBE-core-rep.ace"], 1, {}, false);
  const evaluations = (JSON.parse(ours.stdout) as Result).runs.at(-1)?.atom_evaluations ?? NaN;
  return [
    {
      work: `The same with ACE copper, in ${evaluations.toLocaleString("en")} atom evaluations`,
      peer: `The target of ${allowed.toLocaleString("en")}`,
      ours,
      theirs: { seconds: (ours.seconds * allowed) / evaluations },
    },
  ];
}
