import { engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import type { Vector3 } from "@optatc/core";
import { motifShifts, type Reference } from "@optatc/defects";
import { motifSize, unitOf } from "@optatc/lattice";

/** Adds to `out` the shift that site m of the motif gains at a position, where the corrector has this gradient. */
export type AddShift = (position: Vector3, m: number, gradient: Float64Array, out: Float64Array) => void;

/**
 * How the corrector shifts the sites of a motif, if it does. The far field holds their shifts only to second order in
 * its strain. Where forces are cheap they are relaxed afresh, since with a rough table that series is off by a per cent.
 */
export function shiftRule({ crystal, farField }: Reference): AddShift | undefined {
  const unit = unitOf(crystal);
  const [density, series] = [densityOf(unit), motifShifts(unit)];
  const { linearShifts } = density;
  if (!series || !linearShifts.some(Boolean)) return undefined;
  const size = motifSize(unit.lattice);
  if (!engineOf(crystal.potential).isCheap)
    return (_, m, gradient, out) => {
      for (let k = 0; k < 27; k++)
        out[Math.floor(k / 9)] += linearShifts[27 * (m % size) + k] * gradient[k % 9];
    };
  const uniform = new Float64Array(27);
  return (position, m, gradient, out) => {
    const far = Float64Array.from(farField.at(position).gradient.flat());
    const { first, second } = series(m % size, far, uniform);
    const relaxed = density.shifts(far.map((value, k) => value + gradient[k]));
    for (let c = 0; c < 3; c++) out[c] += relaxed[3 * (m % size) + c] - first[c] - second[c];
  };
}
