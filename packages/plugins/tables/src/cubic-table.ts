import type { CubicTable } from "@optatc/core";

/** The pieces in the table of a plain function. The forces of a smooth one are then good to about 1e-9. */
const PIECES = 20_000;
/** A plain function is not sampled below this piece, a hundredth of the cutoff, where many are singular. */
const FIRST_PIECE = 200;
/** Sampling also stops where a function climbs past this value, so that sums of squares stay finite. */
const WALL = 1e100;

/** Sixty times the weights of the sixth-order first derivative at each of the first three of seven points. */
const ONE_SIDED = [
  [-147, 360, -450, 400, -225, 72, -10],
  [-10, -77, 150, -100, 50, -15, 2],
  [2, -24, -35, 80, -30, 8, -1],
];

/** The values that each table was made from. */
const samples = new WeakMap<CubicTable, Float64Array>();

/** The cubic pieces that take the given values, and the given slopes per step, at the knots. */
function hermite(values: Float64Array, slopes: Float64Array, step: number): CubicTable {
  const coefficients = new Float64Array(4 * (values.length - 1));
  for (let m = 0; m + 1 < values.length; m++) {
    const rise = values[m + 1] - values[m];
    coefficients[4 * m] = values[m];
    coefficients[4 * m + 1] = slopes[m];
    coefficients[4 * m + 2] = 3 * rise - 2 * slopes[m] - slopes[m + 1];
    coefficients[4 * m + 3] = slopes[m] + slopes[m + 1] - 2 * rise;
  }
  const table = { step, coefficients };
  samples.set(table, values);
  return table;
}

/** Interpolates three or more samples as LAMMPS does: five-point slopes, and shorter stencils at the ends. */
export function interpolateSamples(values: Float64Array, step: number): CubicTable {
  const last = values.length - 1;
  const slopes = new Float64Array(values.length);
  slopes[0] = values[1] - values[0];
  slopes[1] = (values[2] - values[0]) / 2;
  slopes[last - 1] = (values[last] - values[last - 2]) / 2;
  slopes[last] = values[last] - values[last - 1];
  for (let m = 2; m <= last - 2; m++)
    slopes[m] = (values[m - 2] - values[m + 2] + 8 * (values[m + 1] - values[m - 1])) / 12;
  return hermite(values, slopes, step);
}

/** The values at the knots of a table that was made here. Do not change them. */
export function samplesOf(table: CubicTable): Float64Array {
  return samples.get(table) as Float64Array;
}

/**
 * Tabulates a function of distance, without sampling it at or beyond the cutoff. Below a hundredth of the cutoff,
 * and inside an infinite wall in the inner half, the table goes on as a straight line.
 */
export function tabulate(value: (r: number) => number, cutoff: number): CubicTable {
  const step = cutoff / PIECES;
  const f = new Float64Array(PIECES + 1);
  f[PIECES] = value(cutoff * (1 - Number.EPSILON));
  let first = PIECES;
  for (; first > FIRST_PIECE; first--) {
    const sample = value((first - 1) * step);
    if (Math.abs(sample) > WALL && 2 * first <= PIECES + 2) break;
    f[first - 1] = sample;
  }
  const slopes = new Float64Array(PIECES + 1);
  for (let m = first + 3; m <= PIECES - 3; m++)
    slopes[m] = (45 * (f[m + 1] - f[m - 1]) - 9 * (f[m + 2] - f[m - 2]) + (f[m + 3] - f[m - 3])) / 60;
  ONE_SIDED.forEach((weights, m) =>
    weights.forEach((weight, k) => {
      slopes[first + m] += (weight * (f[first + k] - f[first])) / 60;
      slopes[PIECES - m] -= (weight * (f[PIECES - k] - f[PIECES])) / 60;
    }),
  );
  for (let m = 0; m < first; m++) {
    slopes[m] = slopes[first];
    f[m] = f[first] + (m - first) * slopes[first];
  }
  return hermite(f, slopes, step);
}
