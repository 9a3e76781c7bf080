import { InputError, type Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import type { Lattice } from "@optatc/lattice";

/** The space between two neighbouring planes of atoms in a turned lattice: the heights y of those planes. */
export interface Gap {
  readonly below: number;
  readonly above: number;
}

/** Which of a slip plane's inequivalent gaps a dislocation lies in: the widest, the narrowest, or its rank from the widest. */
export type Cut = "shuffle" | "glide" | number;

/** Atoms whose heights differ by less than this many spacings lie in one plane. */
const SAME_PLANE = 1e-3;

/** The gaps between planes of atoms at these heights, which repeat every `period`, from the first atom's upwards. */
export function gapsBetween(heights: readonly number[], period: number, spacing: number): Gap[] {
  const slack = SAME_PLANE * spacing;
  const levels = heights.map((y) => y - period * Math.floor((y + slack) / period)).sort((a, b) => a - b);
  return levels
    .map((below, k) => ({ below, above: levels[k + 1] ?? levels[0] + period }))
    .filter(({ below, above }) => above - below > slack);
}

/** The gap that holds the height `y`, modulo the lattice, or else the one that `cut` names. */
export function chooseGap({ basis, motif = [vec.zero], spacing }: Lattice, cut?: Cut, y?: number): Gap {
  const period = basis[1][1];
  const gaps = gapsBetween(
    motif.map((place) => place[1]),
    period,
    spacing,
  );
  const width = (gap: Gap): number => gap.above - gap.below;
  const alike = (one: Gap, other: Gap): boolean => Math.abs(width(one) - width(other)) < SAME_PLANE * spacing;
  const kinds = gaps
    .filter((gap) => gaps.find((other) => alike(gap, other)) === gap)
    .sort((p, q) => width(q) - width(p));
  const named = kinds[cut === "glide" ? kinds.length - 1 : cut === "shuffle" ? 0 : (cut ?? 1) - 1];
  if (!named) {
    throw new InputError(
      `The dislocation's cut is ${JSON.stringify(cut)}, but its slip plane has gaps of ${kinds.map((gap) => width(gap).toPrecision(4)).join(", ")} only. ` +
        'Give "shuffle" for the widest, "glide" for the narrowest, or a rank from 1.',
    );
  }
  if (y === undefined) return named;
  const level = y - period * Math.floor(y / period + 1e-9);
  const held = gaps.findLast(({ below }) => below <= level + 1e-9 * period) ?? gaps[0];
  if (cut === undefined || alike(held, named)) return held;
  throw new InputError(
    `The dislocation's at lies in another gap between planes than its cut, ${cut}. Give one of them.`,
  );
}

/** The turned lattice with each site of its motif moved, by lattice vectors, to below the gap and near the origin. */
export function belowGap(lattice: Lattice, gap: Gap): Lattice {
  const [glide, climb, period] = lattice.basis;
  const motif = lattice.motif?.map((given) => {
    let place: Vector3 = vec.add(
      given,
      climb,
      -Math.ceil((given[1] - (gap.below + gap.above) / 2) / climb[1]),
    );
    place = vec.add(place, glide, -Math.round(place[0] / glide[0] - 1e-9));
    return period ? vec.add(place, period, -Math.round(place[2] / period[2] - 1e-9)) : place;
  });
  return motif ? { ...lattice, motif } : lattice;
}
