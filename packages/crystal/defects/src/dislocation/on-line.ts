import { InputError, type Vector3 } from "@optatc/core";
import {
  motifSize,
  repeated,
  sitePosition,
  type Crystal,
  type Dislocation,
  type SiteId,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { withRelaxedMotif } from "@optatc/material";
import type { PlacedDefect } from "../point/edit.js";
import type { PointDefect } from "../point/kinds.js";
import { placeDefects, refuseOverlaps } from "../point/place.js";
import type { Problem } from "../problem.js";

/** By default a point defect's images along the line lie at least this many spacings apart. */
const IMAGE_DISTANCE = 8;
/** Positions in the cell's axes keep this many decimals, which drops the rounding of the turn and nothing else. */
const DIGITS = 9;

/** What point defects need to know of a dislocation, or of a crack's front. */
type Line = Pick<Dislocation, "crystal" | "origin" | "periods">;

/** How many periods of a problem's dislocation its atoms span: as given, or else enough to part a point defect from its images. */
export function periodsOf({
  dislocation,
  defects,
}: Pick<Problem, "defects"> & { dislocation?: Line }): number {
  const { basis, spacing } = dislocation?.crystal.lattice ?? {};
  if (!basis?.[2] || !spacing) return 1;
  return (
    dislocation?.periods ?? (defects?.length ? Math.ceil((IMAGE_DISTANCE * spacing) / basis[2][2] - 1e-6) : 1)
  );
}

/** The crystal of a problem's atoms: with a dislocation it is turned, and repeated along the line. */
export function crystalOf(problem: Problem): Crystal {
  return repeated(problem.dislocation?.crystal ?? problem.crystal, periodsOf(problem));
}

/** A dislocation's turned crystal as one whose fields vary in every direction. */
export function solidOf({ crystal }: Line): Crystal {
  const { lattice } = crystal;
  return { ...crystal, lattice: { ...lattice, dimension: lattice.basis.length as 2 | 3 } };
}

/** The crystal around a dislocation, under the same stress, in the frame that the user gave it. */
export function bulkOf({ crystal, frame }: Dislocation, host: Crystal): Crystal {
  const [turned, given] = [crystal, host].map(({ lattice }) => mat.transpose(mat.from(lattice.axes)));
  const turn = mat.multiply(turned, mat.inverse(given));
  const deformation = mat.multiply(mat.multiply(mat.transpose(frame), crystal.lattice.deformation), turn);
  const strained = deformation.some((row, i) => vec.norm(vec.sub(row, host.lattice.deformation[i])) > 1e-12);
  return strained ? withRelaxedMotif({ ...host, lattice: { ...host.lattice, deformation } }) : host;
}

/**
 * Places point defects beside a dislocation, in its crystal as `long` repeats it. They are moved by the lattice vector
 * that brought the line's own `at` to the origin, and along the line into the periods that the atoms span.
 */
export function placeOnLine(
  dislocation: Line,
  long: Crystal,
  defects: readonly PointDefect[],
): PlacedDefect[] {
  const solid = solidOf(dislocation);
  const { origin = vec.zero } = dislocation;
  const size = motifSize(solid.lattice);
  const periods = motifSize(long.lattice) / size;
  const offset = sitePosition(solid.lattice, { cell: origin, index: 0 });
  const wrapped = ({ cell, index }: SiteId): SiteId => {
    const [i, j, k] = vec.sub(cell, origin);
    return { cell: [i, j, 0], index: size * (k - periods * Math.floor(k / periods)) + index };
  };
  const placed = placeDefects(solid, defects).map(({ centres, removed, added }) => ({
    centres: centres.map(([x, y]): Vector3 => [x - offset[0], y - offset[1], 0]),
    removed: removed.map(wrapped),
    added: added.map((atom) => ({ ...atom, site: wrapped(atom.site) })),
  }));
  try {
    refuseOverlaps(long, defects, placed);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      `The point defects meet their own images, as the atoms repeat every ${periods === 1 ? "period" : `${periods} periods`} of the line. Raise periods (--periods).`,
    );
  }
  return placed;
}

/** An undeformed point of a dislocation's frame in the conventional cell's axes, as a point defect's `at` would name it. */
export function inAxes(
  { crystal: { lattice }, origin = vec.zero }: Pick<Dislocation, "crystal" | "origin">,
  point: Vector3,
): number[] {
  const given = vec.add(point, sitePosition(lattice, { cell: origin, index: 0 }));
  return mat
    .apply(mat.toBasis(lattice.axes), given)
    .slice(0, lattice.axes.length)
    .map((value) => Number(value.toFixed(DIGITS)) + 0);
}

/** The undeformed point, in its own frame, where a dislocation's line was put. */
export function linePoint({ crystal, centre }: Dislocation): Vector3 {
  return mat.apply(mat.inverse(crystal.lattice.deformation), centre);
}
