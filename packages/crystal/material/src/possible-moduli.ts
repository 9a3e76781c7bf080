import { InputError } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { invertDefinite } from "@optatc/linalg";

/** Constants that change by this share of the largest with the strain they are measured at mean nothing. */
const MEANINGLESS = 0.25;
/** A crystal counts as free of stress below this share of its largest constant. */
const STRESS_FREE = 1e-4;

/** Whether every strain costs energy. */
function isPositive(voigt: readonly (readonly number[])[]): boolean {
  const symmetric = voigt.flatMap((row, i) => row.map((value, j) => (value + voigt[j][i]) / 2));
  return invertDefinite(Float64Array.from(symmetric)) !== undefined;
}

/**
 * Refuses elastic constants that cannot be the crystal's: those at a `fine` and a `coarse` strain are far apart, or
 * some strain costs no energy although no `stress` explains it.
 */
export function refuseImpossibleModuli(
  crystal: Crystal,
  fine: number[][],
  coarse: number[][],
  stress: number,
): void {
  const scale = Math.max(...coarse.flat().map(Math.abs));
  const change = Math.max(...fine.flatMap((row, i) => row.map((value, j) => Math.abs(value - coarse[i][j]))));
  const { name, engine } = crystal.potential;
  const subject = `The ${crystal.lattice.name} crystal has no elastic constants under ${name}`;
  if (change <= MEANINGLESS * scale && (isPositive(fine) || !isPositive(coarse))) {
    if (isPositive(fine) || stress > STRESS_FREE * scale) return;
    throw new InputError(
      `${subject}: a uniform strain lowers its energy. Choose another lattice or potential.`,
    );
  }
  throw new InputError(
    `${subject}: its stress is not smooth in the strain, as when a neighbour shell lies on an abrupt cutoff. ` +
      (engine
        ? "If it is an EAM or ADP file, give the file itself as the potential, and its tables are repaired. Otherwise smooth its cutoff."
        : "Bring the energy and its slope to zero at the cutoff."),
  );
}
