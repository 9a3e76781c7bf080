import type { AtomFields, Vector3 } from "@optatc/core";
import {
  deformedCell,
  motifOf,
  nearestSite,
  siteKey,
  sitePosition,
  spaceGroup,
  undeformedPoint,
  type Crystal,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { Reference } from "./reference.js";
import { distanceTo } from "./snapshot.js";
import { editsOf } from "./transition/match.js";
import type { Motion } from "./transition/transition.js";

/** An atom this many spacings from every site is marked, and so is a site that far from every atom. */
const FAINT = 0.12;
/** From this many on the mark is firm. The gap to `FAINT` lets a firm mark be found again at any size. */
const FIRM = 0.22;
/** Two marks within this many spacings are the same. One state at two sizes differs by under 0.03. */
const SAME = 0.07;

/** A place where relaxed atoms differ from the perfect crystal. */
export interface Mark {
  /** The species of an atom that is off the sites or foreign to its site, or −1 for an empty site. */
  readonly species: number;
  /** Where it is in the deformed crystal. */
  readonly position: Vector3;
  /** Whether it is clear enough to tell states apart. */
  readonly firm: boolean;
}

/** How a relaxed state differs from the perfect crystal, whichever atom is which. */
export type Footprint = readonly Mark[];

/** The footprint of a reference configuration's atoms, once they have moved. */
export function footprintOf(
  { crystal, defects }: Pick<Reference, "crystal" | "defects">,
  { positions, displacements, species }: Pick<AtomFields, "positions" | "displacements" | "species">,
): Footprint {
  const { lattice } = crystal;
  const { spacing, deformation } = lattice;
  const { lost, gained } = editsOf(crystal, defects);
  const edited = [...lost, ...gained].map(({ position }) => mat.apply(deformation, position));
  const siteAt = (point: Vector3): ReturnType<typeof nearestSite> =>
    nearestSite(lattice, undeformedPoint(lattice, point));
  const marks: Mark[] = [];
  const left = new Map(lost.map(({ site }) => [siteKey(site), site]));
  const gaps = new Map<string, number>();
  species.forEach((kind, atom) => {
    const [origin, move] = [vec.at(positions, atom), vec.at(displacements, atom)];
    const hasMoved = vec.norm(move) > FAINT * spacing;
    if (!hasMoved && distanceTo(edited, positions, atom) > 1.1 * spacing) return;
    const position = vec.add(origin, move);
    const { site, shift } = siteAt(position);
    const [gap, isForeign] = [vec.norm(shift) / spacing, kind !== motifOf(crystal)[site.index].species];
    gaps.set(siteKey(site), Math.min(gap, gaps.get(siteKey(site)) ?? Infinity));
    if (isForeign || gap > FAINT) marks.push({ species: kind, position, firm: isForeign || gap > FIRM });
    if (hasMoved) left.set(siteKey(siteAt(origin).site), siteAt(origin).site);
  });
  for (const [key, site] of left) {
    const gap = gaps.get(key) ?? Infinity;
    const position = mat.apply(deformation, sitePosition(lattice, site));
    if (gap > FAINT) marks.push({ species: -1, position, firm: gap > FIRM });
  }
  return marks;
}

/** The mean of a footprint's firm marks. Each of its symmetries leaves that point where it is. */
export function centreOf(footprint: Footprint): Vector3 {
  return vec.mean(footprint.filter(({ firm }) => firm).map(({ position }) => position));
}

/** A point after a motion. */
export function moved({ rotation, translation }: Motion, point: Vector3): Vector3 {
  return vec.add(mat.apply(rotation, point), translation);
}

/** A footprint after a motion. */
export function movedFootprint(motion: Motion, footprint: Footprint): Footprint {
  return footprint.map((mark) => ({ ...mark, position: moved(motion, mark.position) }));
}

/** The lattice vector that takes one footprint to another, if there is one. */
export function translationOnto(
  { lattice }: Pick<Crystal, "lattice">,
  from: Footprint,
  to: Footprint,
): Vector3 | undefined {
  const cell = deformedCell(lattice);
  const toCells = mat.inverse(cell);
  const covers = (own: Footprint, others: Footprint, shift: Vector3): boolean =>
    own.every(({ species, position, firm }) => {
      const place = vec.add(position, shift);
      const isThere = (other: Mark): boolean =>
        other.species === species && vec.norm(vec.sub(other.position, place)) < SAME * lattice.spacing;
      return !firm || others.some(isThere);
    });
  const anchor = from.find(({ firm }) => firm);
  if (!anchor) return covers(to, from, vec.zero) ? vec.zero : undefined;
  return to
    .filter(({ species }) => species === anchor.species)
    .map(({ position }) => mat.apply(toCells, vec.sub(position, anchor.position)))
    .map((cells) => mat.apply(cell, vec.from(cells.map(Math.round))))
    .find((shift) => covers(from, to, shift) && covers(to, from, vec.scale(shift, -1)));
}

/** The symmetries of the crystal that take one footprint to another. */
export function motionsOnto(
  crystal: Pick<Crystal, "lattice" | "motifSpecies">,
  from: Footprint,
  to: Footprint,
): Motion[] {
  return spaceGroup(crystal).flatMap((operation) => {
    const shift = translationOnto(crystal, movedFootprint(operation, from), to);
    return shift ? { rotation: operation.rotation, translation: vec.add(operation.translation, shift) } : [];
  });
}
