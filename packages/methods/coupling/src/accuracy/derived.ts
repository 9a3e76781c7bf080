import type { Run, Solution } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { mat } from "@optatc/linalg";
import { relaxationVolume } from "@optatc/material";

/**
 * A dipole's relative error is at most this times (spacing / radius)^d, with and without an earlier run to bear it out.
 * Single defects in eight metals stay under 0.12, and small clusters under 0.2.
 */
const DIPOLE_SHARE = { confirmed: 0.35, alone: 0.8 };
/** A change from run to run counts this many times. These errors fall less evenly than the energy's. */
const CHANGE_SAFETY = 2;
/** Between separate regions the errors of the mesh cancel, to this share of the interaction and of the energy's error. */
const UNCANCELLED = 0.03;

/** What the estimates of the derived quantities follow from. */
export interface Evidence {
  readonly crystal: Crystal;
  /** A run of a smaller size, if there is one. */
  readonly previous?: Solution;
  /** The radius that errors scale with, in spacings, and its ratio to that of `previous`. */
  readonly radius: number;
  readonly growth: number;
  /** The estimate of the energy's error, and the least that is ever claimed. */
  readonly energy: number;
  readonly precision: number;
}

/** The estimates of the dipole tensor, the relaxation volume, and the interaction and binding energies, where a solution has them. They may widen the energy's. */
export function derivedEstimates(
  solution: Solution,
  { crystal, previous, radius, growth, energy, precision }: Evidence,
): Omit<Run, "solution"> {
  const { dipoleTensor, interactionEnergy, regions } = solution;
  const { dimension } = crystal.lattice;
  // What is left after a change, of an error that falls no faster than the defects' strain.
  const left = (change: number): number =>
    previous ? (CHANGE_SAFETY * Math.abs(change)) / (growth ** dimension - 1) : 0;
  const estimates: { -readonly [Key in keyof Omit<Run, "solution">]: Run[Key] } = {};
  if (dipoleTensor) {
    const [entries, before] = [dipoleTensor.flat(), previous?.dipoleTensor?.flat()];
    const share = DIPOLE_SHARE[before ? "confirmed" : "alone"] / radius ** dimension;
    const error = Math.max(
      precision,
      ...entries.flatMap((entry, k) => [share * Math.abs(entry), left(entry - (before?.[k] ?? entry))]),
    );
    // The volume is linear in the tensor, so its worst case is the sum over the entries.
    const weights = entries.map((_, k) =>
      relaxationVolume(
        crystal,
        mat.of((i, j) => Number(3 * i + j === k)),
      ),
    );
    estimates.dipoleTensorErrorEstimate = error;
    estimates.relaxationVolumeErrorEstimate = weights.reduce(
      (sum, weight) => sum + Math.abs(weight) * error,
      0,
    );
  }
  if (interactionEnergy !== undefined) {
    const change = interactionEnergy - (previous?.interactionEnergy ?? interactionEnergy);
    // Regions that are separate, or have only just met, are corrected one by one, and the mesh between them adds an error.
    const wereApart = (previous?.regions ?? 1) > 1;
    const own = wereApart && regions > 1 ? UNCANCELLED * (Math.abs(interactionEnergy) + energy) : energy;
    const floor = Math.max(own, wereApart ? CHANGE_SAFETY * Math.abs(change) : 0);
    estimates.interactionEnergyErrorEstimate = Math.max(precision, floor, left(change));
    estimates.bindingEnergyErrorEstimate = estimates.interactionEnergyErrorEstimate;
    if (wereApart) estimates.energyErrorEstimate = Math.max(energy, estimates.interactionEnergyErrorEstimate);
  }
  return estimates;
}
