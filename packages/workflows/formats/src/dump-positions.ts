import type { Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import type { Box } from "./lammps-atoms.js";
import type { Fail } from "./xyz-header.js";

/** The suffixes of the position columns, best first: plain, unwrapped, scaled, and scaled and unwrapped. */
const SUFFIXES = ["", "u", "s", "su"];

/** Where a dump has its positions. Each axis may have a column of another kind. */
export interface PositionColumns {
  /** The column of each coordinate. That of z is −1 in two dimensions. */
  readonly coordinates: readonly number[];
  /** The column of each image flag that is still to be applied, or −1. */
  readonly images: readonly number[];
  /** The Cartesian position for the values of those coordinates. */
  cartesian(values: Vector3): Vector3;
}

/** Whether a box could be that of a run in two dimensions: thin along z, and on both sides of z = 0. */
function isFlat({ cell, origin }: Box): boolean {
  const [a, b, c] = cell.map(vec.norm);
  return origin[2] < 0 && origin[2] + c > 0 && c < Math.min(a, b);
}

/** Finds the positions among the columns of ITEM: ATOMS, and refuses those that leave them open. */
export function positionColumns(names: readonly string[], box: Box, fail: Fail): PositionColumns {
  const axes = [..."xyz"];
  const common = SUFFIXES.find((suffix) => axes.every((axis) => names.includes(axis + suffix)));
  const suffixes = axes.map((axis) => common ?? SUFFIXES.find((suffix) => names.includes(axis + suffix)));
  const missing = axes.filter((axis, k) => suffixes[k] === undefined && !(axis === "z" && isFlat(box)));
  if (missing.length > 0) {
    const what = missing.length > 1 ? "positions" : `${missing[0]} coordinate`;
    fail(`the atoms have no ${what}. Dump x y z, xs ys zs, xu yu zu or xsu ysu zsu.`);
  }
  const scaled = suffixes.map((suffix) => suffix?.startsWith("s"));
  const unwrapped = suffixes.map((suffix) => suffix?.endsWith("u"));
  // Wrapping along a tilted edge changes several Cartesian coordinates, which must then all be wrapped or all not.
  const clash = (edge: number, axis: number): boolean =>
    box.periodic[edge] && !scaled[axis] && box.cell[edge][axis] !== 0 && unwrapped[edge] !== unwrapped[axis];
  if ([0, 1, 2].some((edge) => [0, 1, 2].some((axis) => clash(edge, axis))))
    fail("the box is tilted, and the atoms mix wrapped and unwrapped coordinates. Dump x y z or xu yu zu.");
  // Each value is a fraction of an edge or a Cartesian coordinate, so the fractions solve three linear equations.
  const toFractions = mat.inverse(
    mat.of((axis, edge) => (scaled[axis] ? Number(axis === edge) : box.cell[edge][axis])),
  );
  const offset = vec.from(box.origin.map((value, axis) => (scaled[axis] ? 0 : value)));
  return {
    coordinates: axes.map((axis, k) => (suffixes[k] === undefined ? -1 : names.indexOf(axis + suffixes[k]))),
    images: axes.map((axis, k) => (unwrapped[k] === false ? names.indexOf(`i${axis}`) : -1)),
    cartesian: scaled.includes(true)
      ? (values) =>
          vec.add(box.origin, vec.combine(box.cell, mat.apply(toFractions, vec.sub(values, offset))))
      : (values) => values,
  };
}
