import { ConvergenceError, type LinearSolver } from "@optatc/core";
import { addScaled, dot, rescale } from "@optatc/linalg";
import type { Mismatch } from "../models/mismatch.js";
import type { State } from "../models/nodes.js";
import { scoped } from "../models/scope.js";
import type { TwoModels } from "../strategies/reduced.js";
import { controlSpaces, type ControlSpaces } from "./controls.js";

/** The search ends once the cosine has risen by less than this in so many steps. It may rest for a while at the second largest. */
const [SETTLED, PATIENCE] = [1e-9, 8];
/** What is claimed of the result. */
export const COSINE_ERROR = 1e-5;
/** Each step keeps two vectors on the overlap. The usual problems take under 100. */
const MAX_STEPS = 250;
/** A direction that keeps less than this share of its squared length beside the earlier ones is not new. */
const SPANNED = 1e-10;
/** A matrix is squared this many times, which tells apart singular values that differ by 1e-6. */
const SQUARINGS = 22;

/** Adds the part of some values that an orthonormal basis lacks, if there is one. */
function enlarge(basis: Float64Array[], given: Float64Array, { weigh, centre }: ControlSpaces): void {
  // A shift has no length, so it would grow unseen from step to step.
  const values = centre(given);
  const whole = dot(values, weigh(values));
  for (let pass = 0; pass < 2; pass++) {
    const forces = weigh(values);
    for (const known of basis) addScaled(values, -dot(known, forces), known);
  }
  const left = dot(values, weigh(values));
  if (left > SPANNED * whole) basis.push(rescale(values, 1 / Math.sqrt(left)));
}

const unit = (vector: Float64Array): Float64Array => rescale(vector, 1 / Math.sqrt(dot(vector, vector)));
const times = (rows: readonly Float64Array[], vector: Float64Array): Float64Array =>
  Float64Array.from(rows, (row) => dot(row, vector));

/** The largest singular value of a small matrix, with its left and right vectors. */
function largestPair(entries: readonly number[][]): { value: number; vectors: Float64Array[] } {
  const rows = entries.map((row) => Float64Array.from(row));
  const columns = entries[0].map((_, k) => Float64Array.from(entries, (row) => row[k]));
  let power: Float64Array[] = columns;
  for (let turn = 0; turn < SQUARINGS; turn++) {
    const trace = power.reduce((sum, row) => sum + dot(row, row), 0);
    power = power.map((row, _, all) => rescale(times(all, row), 1 / trace));
  }
  const right = unit(power.reduce((best, row) => (dot(row, row) > dot(best, best) ? row : best)));
  const image = times(rows, right);
  return { value: Math.sqrt(dot(image, image)), vectors: [unit(image), right] };
}

/** Davidson's method: each space's basis grows by its preconditioned residual, and the closest pair within them rises to the true one. */
function largestCosine(models: ControlSpaces): number {
  const { spaces, weigh } = models;
  const bases: Float64Array[][] = [[], []];
  const products: number[][] = [];
  const cosines: number[] = [];
  const generic = new Float64Array(models.size).map((_, k) => Math.sin(0.618 * (k + 1) ** 2));
  let residuals: Float64Array[] = spaces.map((space) => space.pull(weigh(generic)));
  while (cosines.length < MAX_STEPS) {
    spaces.forEach((space, s) => enlarge(bases[s], space.extend(space.precondition(residuals[s])), models));
    // A model whose controls move nothing but a constant has no direction to share.
    if (bases.some((basis) => basis.length === 0)) return 0;
    const [lastRow, lastColumn] = bases.map((basis) => weigh(basis[basis.length - 1]));
    products[bases[0].length - 1] = bases[1].map((values) => dot(values, lastRow));
    bases[0].forEach((values, row) => (products[row][bases[1].length - 1] = dot(values, lastColumn)));
    const { value, vectors } = largestPair(products);
    if (value - cosines[cosines.length - PATIENCE] < SETTLED) return Math.min(1, value);
    cosines.push(value);
    const closest = bases.map((basis, s) => {
      const sum = new Float64Array(basis[0].length);
      basis.forEach((values, k) => addScaled(sum, vectors[s][k], values));
      return sum;
    });
    residuals = spaces.map((space, s) =>
      space.pull(weigh(closest[1 - s].map((x, k) => x - value * closest[s][k]))),
    );
  }
  throw new ConvergenceError(
    `The stability constant did not settle in ${MAX_STEPS} steps. It is at least ${cosines.at(-1)}.`,
  );
}

/** The cosine of the least angle between the two models' control spaces at a state, in the objective's inner product. */
export function leastAngleCosine(
  models: TwoModels,
  objective: Mismatch,
  state: State,
  solver: LinearSolver,
): Promise<number> {
  return scoped(async (scope) => largestCosine(await controlSpaces(models, objective, state, solver, scope)));
}
