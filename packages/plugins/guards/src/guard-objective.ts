import { InputError, reason, show, type CouplingObjective, type SparseMatrix } from "@optatc/core";
import { addScaled, dot, maxAbs, multiply, rescale } from "@optatc/linalg";
import { firstNonFinite, pluginName } from "./guard-potential.js";

/** Entries that differ by less than this share of the largest are equal but for rounding. */
const ROUNDING = 1e-10;
/** Conjugate gradients look for a negative direction in this many steps, which cost less than one step of a solve. */
const PROBES = 40;

const guarded = new WeakSet<object>();

/** What is wrong with the storage of a matrix that should have `size` rows, if anything is. */
function storageFault(matrix: SparseMatrix, size: number): string | undefined {
  const { rowStart, columns, values } = Object(matrix) as SparseMatrix;
  if (!(rowStart instanceof Int32Array && columns instanceof Int32Array && values instanceof Float64Array))
    return `returned ${show(matrix)}, not a sparse matrix. Add its entries to a Triplets, and return what that builds.`;
  if (matrix.size !== size || rowStart.length !== size + 1)
    return `returned a matrix of ${matrix.size} rows. It needs one for each node.`;
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row], least = 0; k < rowStart[row + 1]; least = columns[k++] + 1) {
      if (!(columns[k] >= least && columns[k] < size))
        return `has the column ${columns[k]} in row ${row}. A row's columns must ascend, from 0 to ${size - 1}.`;
    }
  }
  const bad = firstNonFinite(values, rowStart[size]);
  return bad < 0 ? undefined : `has the entry ${values[bad]} in column ${columns[bad]}.`;
}

function entryOf({ rowStart, columns, values }: SparseMatrix, row: number, column: number): number {
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (columns[k] === column) return values[k];
  return 0;
}

function entryFault(matrix: SparseMatrix): string | undefined {
  const { size, rowStart, columns, values } = matrix;
  const rounding = ROUNDING * maxAbs(values);
  for (let row = 0; row < size; row++) {
    const diagonal = entryOf(matrix, row, row);
    if (!(diagonal > 0))
      return `has ${diagonal} on the diagonal of row ${row}. Every node needs a positive weight, or its control is not determined.`;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const mirrored = entryOf(matrix, columns[k], row);
      if (Math.abs(values[k] - mirrored) > rounding)
        return `is not symmetric: entry (${row}, ${columns[k]}) is ${values[k]}, but (${columns[k]}, ${row}) is ${mirrored}.`;
    }
  }
  return undefined;
}

function signFault(matrix: SparseMatrix): string | undefined {
  const rounding = ROUNDING * maxAbs(matrix.values);
  const generic = new Float64Array(matrix.size).map((_, k) => Math.sin((k + 1) ** 2));
  const [residual, image] = [generic.slice(), generic.slice()];
  multiply(matrix, generic, residual);
  const direction = residual.slice();
  for (let step = 0, square = dot(residual, residual); step < PROBES && square > rounding ** 2; step++) {
    multiply(matrix, direction, image);
    const curvature = dot(direction, image);
    if (curvature < -rounding * dot(direction, direction))
      return "is not positive: mᵀ M m is negative for some m, so the objective has no minimum.";
    addScaled(residual, -square / curvature, image);
    const before = square;
    square = dot(residual, residual);
    addScaled(rescale(direction, square / before), 1, residual);
  }
  return undefined;
}

/**
 * Checks that a value is an objective, and wraps it so that a throw, or a matrix that breaks the contract, becomes an
 * `InputError` that names the breach. `label` is its path, and its name if it has none.
 */
export function guardObjective(value: unknown, label: string): CouplingObjective {
  const inner = value as CouplingObjective;
  if (guarded.has(inner)) return inner;
  if (typeof value !== "object" || typeof inner?.matrix !== "function")
    throw new InputError(
      `The objective ${label} is ${show(value)}. It must be an object with matrix(overlap).`,
    );
  const { name, title } = pluginName(inner.name, label);
  const objective: CouplingObjective = {
    name,
    matrix(overlap) {
      const breach = (what: string, cause?: unknown): InputError =>
        new InputError(
          `The objective ${title}: its matrix, for an overlap of ${overlap.size} nodes, ${what}`,
          {
            cause,
          },
        );
      let matrix: SparseMatrix;
      try {
        // A plugin may scale the Laplacian in place, and the solve measures the mismatch with it.
        matrix = inner.matrix({ ...overlap, laplacian: structuredClone(overlap.laplacian) });
      } catch (error) {
        throw breach(`threw: ${reason(error)}`, error);
      }
      const fault = storageFault(matrix, overlap.size) ?? entryFault(matrix) ?? signFault(matrix);
      if (fault) throw breach(fault);
      return matrix;
    },
  };
  guarded.add(objective);
  return objective;
}
