import type { CubicTable } from "@optatc/core";
import { samplesOf } from "./cubic-table.js";

/** A jump of F matters from this size, in eV, which is a tenth of the default tolerance. */
const LEAST_STEP = 1e-5;
/** It stands out from rounding, and from a knot of a spline, by this factor against the samples so far away on each side. */
const [CONTRAST, CLEAR, AROUND] = [100, 4, 12];

/** Where a table of F jumps, as one does whose pieces were fitted apart. */
export function stepsOf(table: CubicTable): { density: number; size: number }[] {
  const f = samplesOf(table);
  // A jump of h between two samples adds h, −2h and h to the third differences around them.
  const thirds = f.subarray(3).map((last, k) => last - 3 * f[k + 2] + 3 * f[k + 1] - f[k]);
  const sizes = thirds.map((third) => Math.abs(third) / 2);
  const steps = [];
  for (let k = AROUND; k < sizes.length - AROUND; k++) {
    const size = sizes[k];
    const isBeside = (third: number): boolean => Math.abs(third + thirds[k] / 2) < size / 2;
    if (size < LEAST_STEP || !isBeside(thirds[k - 1]) || !isBeside(thirds[k + 1])) continue;
    const usual = Math.max(
      ...sizes.subarray(k - AROUND, k - CLEAR),
      ...sizes.subarray(k + CLEAR, k + AROUND),
    );
    if (size > CONTRAST * usual) steps.push({ density: (k + 1.5) * table.step, size });
  }
  return steps;
}

/** F as LAMMPS evaluates it: the first piece goes on below zero, and a straight line past `lastDensity`. */
export function embeddingEnergy(
  tables: readonly CubicTable[],
  lastDensity: number,
): (species: number, density: number, out: Float64Array) => void {
  const perStep = 1 / tables[0].step;
  const last = tables[0].coefficients.length / 4 - 1;
  return (species, density, out) => {
    const c = tables[species].coefficients;
    const position = density * perStep;
    const piece = position >= last ? last : position > 0 ? position | 0 : 0;
    const t = Math.min(position - piece, 1);
    const m = 4 * piece;
    const slope = (c[m + 1] + t * (2 * c[m + 2] + 3 * t * c[m + 3])) * perStep;
    out[0] =
      c[m] + t * (c[m + 1] + t * (c[m + 2] + t * c[m + 3])) + slope * Math.max(density - lastDensity, 0);
    out[1] = slope;
    out[2] = position - piece > 1 ? 0 : (2 * c[m + 2] + 6 * t * c[m + 3]) * perStep * perStep;
  };
}
