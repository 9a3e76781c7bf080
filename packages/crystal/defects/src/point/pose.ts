import type { Matrix3, Vector3 } from "@optatc/core";
import { cellMatrix, latticeTurns, motifOf, sitePosition, type Crystal, type SiteId } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { PlacedDefect } from "./edit.js";

/**
 * Poses are compared on a grid of this many steps to a spacing or a cell. It is too coarse to see the shifts of a
 * strained crystal, so a sweep over strains keeps its pose.
 */
const STEPS = 50;
/** The grid is offset by this share of a step, so that no round number lies on an edge of it. */
const OFFSET = 0.137;

/** Turned vectors are rounded to this: far above the error of the turn, and far below any length that is told from zero. */
const FINEST = 2 ** -34;

/** A number on the grid. */
const snapped = (value: number): number => Math.round(STEPS * value + OFFSET);

/** A turned vector without its rounding errors, which would settle ties otherwise in each orientation. */
export function tidied(vector: Vector3): Vector3 {
  return vec.from(vector.map((x) => Math.round(x / FINEST) * FINEST + 0));
}

/** Orders lists of marks. The first has the larger number where they first differ. */
export function order(one: readonly number[], other: readonly number[]): number {
  const k = one.findIndex((value, index) => value !== other[index]);
  return k < 0 ? 0 : other[k] - one[k];
}

/** A vector, in spacings, as numbers that a pose can be chosen by. */
export function marksOf(vector: Vector3, spacing: number): number[] {
  return vector.map((x) => snapped(x / spacing));
}

/** A species as a mark: its place in the alphabet, which no order of the elements changes. */
export function rankOf({ potential: { species: names = [] } }: Crystal, species: number): number {
  return names.toSorted().indexOf(names[species]);
}

/** A crystal as it is seen from a point, after a turn that maps its translations onto themselves. */
export interface Pose {
  /** The turn, about that point. */
  readonly rotation: Matrix3;
  /** The sites of one cell: their numbers in the motif, and where they lie from the point after the turn. */
  readonly sites: readonly { readonly index: number; readonly place: Vector3 }[];
}

/**
 * The one pose that all requests share which differ by a symmetry of the undeformed crystal or by the order of its
 * elements. Whatever is chosen arbitrarily in that pose is the same choice for them all.
 * @param marks - Describes the request after a turn about `centre`.
 */
export function standardPose(
  crystal: Crystal,
  centre: Vector3,
  marks: (rotation: Matrix3) => number[],
): Pose {
  const lattice = { ...crystal.lattice, deformation: mat.identity };
  const cell = cellMatrix(lattice);
  const toCells = mat.inverse(cell);
  const poses = [mat.identity, ...latticeTurns(lattice, lattice)].map((turn) => {
    const rotation = mat.multiply(cell, mat.multiply(turn, toCells));
    const sites = motifOf(crystal)
      .map(({ position, species }, index) => {
        const cells = mat.apply(toCells, mat.apply(rotation, vec.sub(position, centre)));
        const inside = vec.from(cells.map((x) => x - Math.floor(snapped(x) / STEPS)));
        const key = [...inside.map((x) => -snapped(x)), rankOf(crystal, species)];
        return { index, place: mat.apply(cell, tidied(inside)), key };
      })
      .sort((one, other) => order(one.key, other.key));
    return { rotation, sites, key: [...marks(rotation), ...sites.flatMap(({ key }) => key)] };
  });
  return poses.reduce((best, pose) => (order(pose.key, best.key) < 0 ? pose : best));
}

/** A crystal in one of its poses. Its first site is at the origin. */
export interface Posed {
  /** The turned crystal, whose deformation has turned with it. */
  readonly crystal: Crystal;
  /** Where an undeformed point of the given crystal lies in it. */
  readonly there: (point: Vector3) => Vector3;
  /** The inverse of `there`. */
  readonly back: (point: Vector3) => Vector3;
}

/** Turns a crystal about `centre` into a pose. */
export function posed(crystal: Crystal, centre: Vector3, { rotation, sites }: Pose): Posed {
  const { lattice, unsmoothed } = crystal;
  const motif = motifOf(crystal);
  const [{ place: origin }] = sites;
  const inverse = mat.inverse(rotation);
  return {
    crystal: {
      ...crystal,
      lattice: {
        ...lattice,
        motif: sites.map((site) => vec.sub(site.place, origin)),
        deformation: mat.turn(rotation, lattice.deformation),
      },
      species: motif[sites[0].index].species,
      motifSpecies: sites.map(({ index }) => motif[index].species),
      unsmoothed: unsmoothed && { ...unsmoothed, stretch: mat.turn(rotation, unsmoothed.stretch) },
      file: undefined,
    },
    there: (point) => vec.sub(mat.apply(rotation, vec.sub(point, centre)), origin),
    back: (point) => vec.add(centre, mat.apply(inverse, vec.add(point, origin))),
  };
}

/**
 * Makes a defect in a pose of the crystal, and turns it back.
 * @param place - Gets the turned crystal, and where `centre` lies in it.
 */
export function placedInPose(
  crystal: Crystal,
  centre: Vector3,
  pose: Pose,
  place: (turned: Crystal, centre: Vector3) => PlacedDefect,
): PlacedDefect {
  const { crystal: turned, there, back } = posed(crystal, centre, pose);
  const [motif, toCells] = [motifOf(crystal), mat.inverse(cellMatrix(crystal.lattice))];
  const unturn = mat.transpose(pose.rotation);
  const siteOf = (site: SiteId): SiteId => {
    const { index } = pose.sites[site.index];
    const cells = mat.apply(
      toCells,
      vec.sub(back(sitePosition(turned.lattice, site)), motif[index].position),
    );
    return { cell: vec.from(cells.map((x) => Math.round(x) + 0)), index };
  };
  const { centres, removed, added } = place(turned, there(centre));
  return {
    centres: centres.map(back),
    removed: removed.map(siteOf),
    added: added.map(({ site, shift, species }) => ({
      site: siteOf(site),
      shift: mat.apply(unturn, shift),
      species,
    })),
  };
}
