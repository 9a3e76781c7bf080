import { engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import type { Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { bulkProperties, GPA, repairError } from "@optatc/material";

/** Bounds on the errors of a perfect crystal's values, in the units of a result. */
export interface BulkErrors {
  /** Of a lattice constant, as a share of it. */
  readonly strain: number;
  /** Of the energy per atom. */
  readonly energy: number;
  /** Of an elastic constant. */
  readonly modulus: number;
}

/** The constants are measured at the first strain. Their change up to the second holds the table's noise and the step's error. */
const STRAINS = [1e-5, 1e-3];
/** No share is stated below these: two programs that interpolate the same table differ by about as much. */
const LEAST = { strain: 1e-7, energy: 1e-7, modulus: 1e-4 };

/** The errors of a crystal's values. Unless it is `stressFree`, its constants were given and its stress is no error. */
export function bulkErrors(crystal: Crystal, stressFree: boolean): BulkErrors {
  const { potential, lattice } = crystal;
  const density = densityOf(crystal);
  const { voigt, stress, energyPerAtom } = bulkProperties(crystal);
  const [fine, coarse] = STRAINS.map((strain, k) => {
    const tangent = new Float64Array(81);
    density.tangent(new Float64Array(9), tangent, (k + 1) * density.step(strain / (k + 1)));
    return tangent;
  });
  const stiffness = voigt.map((row, k) => row[k]);
  const work = engineOf(potential).noise * lattice.spacing;
  const repair = repairError(crystal);
  const residual = stressFree
    ? Math.max(...stress.flat().map(Math.abs)) + (work + repair) / density.volume
    : 0;
  // Smoothing moves the lattice constants. Twice that covers the other values at which noisy tables are free of stress.
  const stretch = crystal.unsmoothed?.stretch ?? mat.identity;
  const smoothing = Math.max(...stretch.map((row, k) => vec.norm(vec.sub(row, mat.identity[k]))));
  const change = Math.max(...fine.map((value, k) => Math.abs(value - coarse[k])));
  return {
    strain: LEAST.strain + residual / Math.min(...stiffness) + 2 * smoothing,
    energy: LEAST.energy * Math.abs(energyPerAtom) + work + repair,
    modulus: (change + LEAST.modulus * Math.max(...stiffness)) * (potential.units === "reduced" ? 1 : GPA),
  };
}
