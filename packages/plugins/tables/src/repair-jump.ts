import type { Site } from "@optatc/core";
import { samplesOf } from "./cubic-table.js";
import { endOf, tapered } from "./table-end.js";
import {
  atomOf,
  consequence,
  energyText,
  resampled,
  type Atom,
  type Finding,
  type TableSet,
} from "./table-set.js";

/** A shell within this share of a table's end is carried across it by strains that reach far from a defect. */
const NEAR = 0.01;
/** A shell within this share is on the end: no strain is small enough to tell on which side. */
const ON = 1e-3;
/** A taper's width, as a share of the distance at which it stands: 0.15 Å for copper. */
const TAPER = 0.02625;
/** A sample's slope is taken from this many samples on each side, so a taper ends that far before a shell. */
const SLOPE_REACH = 3;
/** An end is harmless if the bonds that cross it change a defect's energy by less than this, in eV. */
const HARMLESS = 1e-6;
/** About this many bonds, over the shell's relative distance from the end, cross it around a defect; and at most. */
const [CROSSINGS, MOST_CROSSINGS] = [10, 1e6];
/** The error of a defect's energy, in jumps for each bond of an atom. Vacancies changed by a half, and dumbbells by two. */
const JUMP_ERROR = 2;

const rounded = (value: number, digits = 1): string => String(Number(value.toPrecision(digits)));

/** The abrupt end that does the most harm among those near a shell: its sample, the shell, and the jump of a bond's energy. */
function worstEnd(
  atoms: readonly Atom[],
  step: number,
  last: number,
): { index: number; shell: number; jump: number } | undefined {
  let worst: ReturnType<typeof worstEnd>;
  let most = HARMLESS;
  for (const { length, parts } of atoms.flatMap((atom) => atom.bonds)) {
    const ends = parts.map(([table, weight]) => ({ ...endOf(samplesOf(table), last), weight }));
    for (const { index } of ends) {
      const gap = Math.max(0, Math.abs(length - index * step) - step) / length;
      if (gap > NEAR) continue;
      // A kink counts as the jump that its slope makes in a quarter of the taper.
      const jump = ends
        .filter((end) => Math.abs(end.index - index) <= 1)
        .reduce(
          (sum, { value, rise, weight }) =>
            sum + Math.abs(weight) * (Math.abs(value) + (Math.abs(rise) * TAPER * index) / 4),
          0,
        );
      const harm = jump * Math.min(MOST_CROSSINGS, CROSSINGS / gap);
      if (harm > most) [worst, most] = [{ index, shell: length, jump }, harm];
    }
  }
  return worst;
}

/** Tapers the tables that end abruptly on or near a neighbour shell of these sites, if any do. */
export function withoutJump<Set extends TableSet>(set: Set, sites: readonly Site[]): Finding<Set> {
  const { description, tables } = set;
  const { step, coefficients } = tables.pair[0][0];
  const last = Math.min(coefficients.length / 4, Math.floor(description.cutoff / step + 1e-6));
  const atoms = sites.map((site) => atomOf(set, site));
  const worst = worstEnd(atoms, step, last);
  if (!worst) return { set };
  const { index, shell, jump } = worst;
  const radius = index >= last - 1 ? description.cutoff : index * step;
  const width = Math.max(TAPER * index, 4);
  // The taper goes where the perfect crystal has no bonds: before a shell that is on the end or past it, else after.
  const outward = shell < index * step * (1 - ON);
  const to = outward ? index + width : Math.min(index + 1, last, shell / step - SLOPE_REACH);
  const length = Math.max(last, Math.ceil(to) + 3) + 1;
  const cutoff = outward
    ? Math.max(description.cutoff, (length - 1) * step * Number(to + 3 > last))
    : description.cutoff;
  const smooth = resampled(set, (values) => {
    const end = endOf(values, last);
    if (Math.abs(end.index - index) <= 1) return tapered(values, end.index, to - width, to, length);
    return Float64Array.from({ length }, (_, m) => (m <= last ? values[m] : 0));
  });
  const bonds = Math.max(
    ...atoms.map((atom) => atom.bonds.filter((bond) => bond.length < (1 + NEAR) * radius).length),
  );
  const energyError = JUMP_ERROR * bonds * jump;
  const unit = description.units === "reduced" ? "" : " Å";
  const message =
    `The tables of ${description.name} jump by ${energyText(jump, description)} a bond at their cutoff ${rounded(radius, 5)}${unit}, ` +
    `and a neighbour shell lies ${rounded(Math.abs(shell - radius))}${unit} from it. They were tapered to zero from ` +
    `${rounded((to - width) * step, 4)} to ${rounded(to * step, 4)}${unit}. ${consequence(energyError, description)}`;
  return {
    set: { ...smooth, description: { ...description, cutoff } },
    roughness: { kind: "jump", size: jump, repaired: true, energyError, message },
  };
}
