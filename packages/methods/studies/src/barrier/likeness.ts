import type { AtomFields, Vector3 } from "@optatc/core";
import { moved, centresOf, distanceTo, isOpen, type Motion, type Reference } from "@optatc/defects";
import {
  deformedCell,
  meanOf,
  motifOf,
  nearestSites,
  PointBins,
  siteKey,
  sitePosition,
  spaceGroup,
  undeformedPoint,
  type SiteId,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";

/** An atom within this many spacings of a site is on it. A vacancy's neighbours are, and a dumbbell's two atoms are not. */
const ON_SITE = 0.3;
/** Two places are one within this many spacings. Equal states at two places of a small region differ by up to 0.02. */
const SAME_PLACE = 0.05;
/** States are compared within this many spacings of their flaws, which are sought within twice that of the path. */
const NEAR = 1.6;
/** Stands for the species of an empty site. */
const EMPTY = -1;

/** An atom, or an empty site. */
interface Point {
  readonly place: Vector3;
  readonly species: number;
}

/** A state with no regard to which atom is which. */
export interface Shape {
  /** The empty sites, and the atoms that are on no site of their own element. */
  readonly flaws: readonly Point[];
  /** The flaws and the atoms near them. */
  readonly near: readonly Point[];
  /** Whether it has such a point. */
  has(point: Point): boolean;
}

/** How one state is made of another by a symmetry of the crystal. Neither holds where like atoms have only swapped places. */
export interface Likeness {
  readonly isMoved: boolean;
  readonly isTurned: boolean;
}

/** A test for the presence of a point among some. */
function among(points: readonly Point[], spacing: number): (point: Point) => boolean {
  const bins = new PointBins(SAME_PLACE * spacing);
  for (const { place } of points) bins.add(place);
  return ({ place, species }) => points[bins.near(place) ?? -1]?.species === species;
}

/** The shape of a state on a path, or nothing where a far field, a boundary or a load tells places apart. */
export function shapeOf(
  reference: Reference,
  { positions, displacements, species }: AtomFields,
): Shape | undefined {
  if (!isOpen(reference) || reference.loads.length > 0) return undefined;
  const { crystal, defects } = reference;
  const { lattice } = crystal;
  const { spacing, deformation } = lattice;
  const [centres, motif] = [centresOf(reference), motifOf(crystal)];
  const siteOf = (place: Vector3): SiteId | undefined => {
    const [{ site, offset }] = nearestSites(lattice, undeformedPoint(lattice, place), 1);
    return vec.norm(offset) < ON_SITE * spacing ? site : undefined;
  };
  const within = (reach: number): number[] =>
    [...species.keys()].filter((atom) => distanceTo(centres, positions, atom) < reach * spacing);
  const pointOf = (atom: number): Point => ({
    place: vec.add(vec.at(positions, atom), vec.at(displacements, atom)),
    species: species[atom],
  });
  const inner = within(2 * NEAR);
  const sites = [
    ...defects.flatMap(({ removed }) => removed),
    ...inner.flatMap((atom) => siteOf(vec.at(positions, atom)) ?? []),
  ];
  const empty = new Map(sites.map((site) => [siteKey(site), site]));
  const flaws = inner.map(pointOf).filter((atom) => {
    const site = siteOf(atom.place);
    if (site) empty.delete(siteKey(site));
    return !site || motif[site.index].species !== atom.species;
  });
  const holes = Array.from(empty.values(), (site) => ({
    place: mat.apply(deformation, sitePosition(lattice, site)),
    species: EMPTY,
  }));
  flaws.push(...holes);
  const all = [...within(4 * NEAR).map(pointOf), ...holes];
  return {
    flaws,
    near: all.filter(({ place }) =>
      flaws.some((flaw) => vec.norm(vec.sub(place, flaw.place)) < NEAR * spacing),
    ),
    has: among(all, spacing),
  };
}

/** How a symmetry of the crystal makes one shape into another, if any does. */
export function likenessOf({ crystal }: Reference, one?: Shape, other?: Shape): Likeness | undefined {
  if (!one || !other || one.flaws.length === 0 || one.flaws.length !== other.flaws.length) return undefined;
  const { spacing } = crystal.lattice;
  const [from, to] = [one, other].map(({ flaws }) => meanOf(flaws.map(({ place }) => place)));
  const cell = deformedCell(crystal.lattice);
  const maps = (points: readonly Point[], motion: Motion, has: Shape["has"]): boolean =>
    points.every(({ place, species }) => has({ place: moved(motion, place), species }));
  const fitting = spaceGroup(crystal).filter(({ rotation, translation: own }) => {
    const cells = mat.apply(mat.inverse(cell), vec.sub(vec.sub(to, mat.apply(rotation, from)), own));
    const translation = vec.add(own, mat.apply(cell, vec.from(cells.map(Math.round))));
    return maps(one.near, { rotation, translation }, other.has);
  });
  if (fitting.length === 0) return undefined;
  const shift = vec.sub(to, from);
  const isMoved = vec.norm(shift) > SAME_PLACE * spacing;
  // A vacancy that goes to another site of the motif needs a rotation of the crystal, though it has no axis to turn.
  const points = isMoved ? one.flaws : one.near;
  return { isMoved, isTurned: !maps(points, { rotation: mat.identity, translation: shift }, other.has) };
}
