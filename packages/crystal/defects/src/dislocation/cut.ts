import { InputError, type Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { motifOf, type Crystal, type Lattice } from "@optatc/lattice";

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

/** The height of a gap's middle. */
export function middleOf({ below, above }: Gap): number {
  return (below + above) / 2;
}

/** The elements in the plane below a gap of a turned crystal, and in that above it. */
export function sidesOf(crystal: Crystal, { below, above }: Gap): string[] {
  const { basis, spacing } = crystal.lattice;
  const period = basis[1][1];
  const isAt = (miss: number): boolean =>
    Math.abs(miss - period * Math.round(miss / period)) < SAME_PLANE * spacing;
  return [below, above].map((level) => {
    const atoms = motifOf(crystal).filter(({ position }) => isAt(position[1] - level));
    return [...new Set(atoms.map(({ species }) => crystal.potential.species?.[species]))]
      .sort()
      .join(" and ");
  });
}

/**
 * The gap that holds the height `y`, modulo the lattice, or else those that `cut` names: all the unlike ones of a width,
 * or the one of a rank. Ranks count the widths first, and then the further gaps of each.
 */
export function gapsFor(
  crystal: Crystal,
  slip: Vector3,
  symmetry: { joinsPlanes(one: number, other: number): boolean },
  cut?: Cut,
  y?: number,
): Gap[] {
  const { basis, motif = [vec.zero], spacing } = crystal.lattice;
  const period = basis[1][1];
  const gaps = gapsBetween(
    motif.map((place) => place[1]),
    period,
    spacing,
  );
  const width = (gap: Gap): number => gap.above - gap.below;
  const asWide = (one: Gap, other: Gap): boolean =>
    Math.abs(width(one) - width(other)) < SAME_PLANE * spacing;
  const alike = (one: Gap, other: Gap): boolean => symmetry.joinsPlanes(middleOf(one), middleOf(other));
  // From the side of the extra half-plane, the order depends neither on the frame nor on that of the elements.
  const nameOf = (gap: Gap): string => {
    const sides = sidesOf(crystal, gap);
    return (slip[0] === 0 ? sides.sort() : slip[0] > 0 ? sides.reverse() : sides).join();
  };
  const firsts = (list: Gap[], same: typeof alike): Gap[] =>
    list.filter((gap) => list.find((other) => same(gap, other)) === gap);
  const kinds = firsts(gaps, (one, other) => asWide(one, other) && alike(one, other)).sort((p, q) =>
    asWide(p, q) ? nameOf(p).localeCompare(nameOf(q), "en") : width(q) - width(p),
  );
  const widths = firsts(kinds, asWide);
  const ranked = [...new Set([...widths, ...kinds])];
  const named =
    typeof cut === "number"
      ? ranked[cut - 1]
      : { shuffle: widths[0], glide: widths.at(-1) }[cut ?? "shuffle"];
  if (!named) {
    throw new InputError(
      `The dislocation's cut is ${JSON.stringify(cut)}, but its slip plane has gaps of ${ranked.map((gap) => width(gap).toPrecision(4)).join(", ")} only. ` +
        'Give "shuffle" for the widest, "glide" for the narrowest, or a rank from 1.',
    );
  }
  if (y === undefined) return typeof cut === "number" ? [named] : kinds.filter((gap) => asWide(gap, named));
  const level = y - period * Math.floor(y / period + 1e-9);
  const held = gaps.findLast(({ below }) => below <= level + 1e-9 * period) ?? gaps[0];
  if (cut === undefined || asWide(held, named)) return [held];
  throw new InputError(
    `The dislocation's at lies in another gap between planes than its cut, ${cut}. Give one of them.`,
  );
}

/** The turned lattice with each site of its motif moved, by lattice vectors, to below the gap and near the origin. */
export function belowGap(lattice: Lattice, gap: Gap): Lattice {
  const [glide, climb, period] = lattice.basis;
  const motif = lattice.motif?.map((given) => {
    let place: Vector3 = vec.add(given, climb, -Math.ceil((given[1] - middleOf(gap)) / climb[1]));
    place = vec.add(place, glide, -Math.round(place[0] / glide[0] - 1e-9));
    return period ? vec.add(place, period, -Math.round(place[2] / period[2] - 1e-9)) : place;
  });
  return motif ? { ...lattice, motif } : lattice;
}
