import { Arena, partsFor } from "@optatc/kernels";
import {
  entryCount,
  fields,
  kernels,
  productStored,
  strideFor,
  transposeStored,
  type StoredMatrix,
} from "./stored.js";

/** A coupling is strong from this fraction of the strongest in its row, after scaling to a unit diagonal. */
const STRENGTH = 0.35;
/** The smoother's weight relative to the Gershgorin bound. Below 2, the cycle is positive definite. */
const OVERRELAXATION = 1.8;
/** The weight of the Jacobi step that smooths the prolongation. */
const DAMPING = 0.8;

/**
 * One level of the cycle, for the matrix A, the Jacobi weights W and the prolongation P.
 * Smoothing, correcting and smoothing again takes b to W (b + r) + (I - W A) P e, where r = (I - A W) b and
 * e is the coarse solution for Pᵀ r. Written so, it passes over A once instead of twice.
 */
export interface Level {
  /** The diagonal of W. */
  readonly weights: Float64Array;
  /** I - A W. */
  readonly residualMap: StoredMatrix;
  /** Pᵀ. */
  readonly restriction: StoredMatrix;
  /** (I - W A) P. */
  readonly correctionMap: StoredMatrix;
}

/** Builds a level from `matrix`, which it overwrites, and the Galerkin matrix Pᵀ A P of the next level. */
export function coarsen(arena: Arena, matrix: StoredMatrix): { level: Level; coarse: StoredMatrix } {
  const scratch = new Arena();
  const { size } = matrix;
  const entries = entryCount(matrix);
  const parts = partsFor(2 * entries);
  const scales = scratch.doubles(size);
  const weights = arena.doubles(size);
  const strong = [scratch.integers(entries), scratch.integers(size)];
  const groups = scratch.integers(size);
  kernels.call("findScales", ...fields(matrix), scales);
  kernels.parallel("findStrong", parts, ...fields(matrix), scales, ...strong, weights, STRENGTH);
  const coarseSize = kernels.call("aggregate", ...fields(matrix), ...strong, groups);

  const [, strongEnds] = strong;
  let bound = size;
  for (let row = 0; row < size; row++) bound += strongEnds[row] - matrix.rowStart[row];
  const prolongation = {
    size,
    rowStart: scratch.integers(size + 1),
    columns: scratch.integers(bound),
    values: scratch.doubles(bound),
  };
  const plain = fields(prolongation).slice(1);
  kernels.call(
    "prolongation",
    ...fields(matrix),
    ...strong,
    groups,
    DAMPING,
    scratch.integers(coarseSize),
    ...plain,
  );
  const restriction = transposeStored(arena, prolongation, coarseSize);
  const correctionMap = productStored(arena, matrix, prolongation, coarseSize);
  const coarse = productStored(arena, restriction, correctionMap, coarseSize);

  const stride = strideFor(coarseSize);
  kernels.call("overrelax", size, scales, weights, OVERRELAXATION);
  kernels.parallel("toResidualMap", parts, ...fields(matrix), weights);
  kernels.parallel(
    "toCorrectionMap",
    parts,
    ...fields(correctionMap),
    weights,
    ...plain,
    scratch.doubles(parts * stride),
    stride,
  );
  scratch.dispose();
  return { level: { weights, residualMap: matrix, restriction, correctionMap }, coarse };
}
