import type { CubicTable } from "@optatc/core";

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
