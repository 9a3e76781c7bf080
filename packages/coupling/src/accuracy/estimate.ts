import { densityOf } from "@optatc/cauchy-born";
import type { Run, Slopes, Solution } from "@optatc/core";
import { fieldOf } from "../observables/field.js";
import { measureErrors } from "./errors.js";

/** An estimate from two runs is this many times what the known rate gives. */
const SAFETY = 1.5;
/** A strain error needs less: the extrapolation already takes the errors of two runs to be aligned, and they are not. */
const STRAIN_SAFETY = 1.15;
/**
 * The error of a corrected energy, as a share of its correction, with and without an earlier run to bear it out.
 * Smooth potentials stay under 0.01 and noisy tables under 0.05, once R_core is three spacings or more.
 */
const SHARE = { confirmed: 0.08, least: 0.03, alone: 0.5 };
/** In a core of fewer spacings, the continuum reaches strongly nonlinear atoms, and one run tells nothing of its error. */
const TRUSTED_ALONE = 3.5;
/** The precision of the Green's function and of the sums, as a share of the energy per atom. */
const PRECISION = 3e-8;

/** The radius that errors scale with: the middle of the overlap. */
export function effectiveRadius({
  coreRadius,
  atomisticRadius,
}: Pick<Solution, "coreRadius" | "atomisticRadius">): number {
  return (coreRadius + atomisticRadius) / 2;
}

/** The share of the correction left as error, at an effective radius in spacings. It falls with the strain there. */
export function confirmedShare(radius: number): number {
  return Math.max(SHARE.least, SHARE.confirmed * Math.min(1, (6 / radius) ** 2));
}

/** The least error that is claimed for an energy of this solution's crystal. */
export function energyPrecision(solution: Solution): number {
  const density = densityOf(fieldOf(solution).decomposition.layout.crystal);
  return PRECISION * Math.abs(density.evaluate(new Float64Array(9), new Float64Array(9)) * density.volume);
}

function energyEstimate(solution: Solution, previous: Solution | undefined, shrink: number): number {
  const { relaxationEnergy: energy = NaN, latticeCorrection: correction } = solution;
  const change = Math.abs(energy - (previous?.relaxationEnergy ?? NaN));
  if (correction === undefined) return (2 * SAFETY * change * shrink) / (1 - shrink);
  const { spacing } = fieldOf(solution).decomposition.mesh.lattice;
  if (previous?.latticeCorrection === undefined) {
    return solution.coreRadius >= TRUSTED_ALONE * spacing ? SHARE.alone * Math.abs(correction) : NaN;
  }
  // The error falls at least as fast as the correction. One that fell far faster than theory has cancelled by chance.
  const before = Math.abs(previous.latticeCorrection);
  const size = Math.max(Math.abs(correction), before * shrink ** 1.5);
  const ratio = Math.min(Math.max(shrink, 0.7), size / before || shrink);
  return Math.max(
    confirmedShare(effectiveRadius(solution) / spacing) * size,
    (SAFETY * change * ratio) / (1 - ratio),
  );
}

/** Adds the error estimates that the solution and the runs before it allow. */
export function withEstimate(solution: Solution, earlier: readonly Run[], rates: Slopes): Run {
  const field = fieldOf(solution);
  const { layout, mesh, blend } = field.decomposition;
  const onStrain = layout.reference.energy !== "defects";
  // Atoms that fill a body leave nothing to approximate.
  if (blend.every((share) => share === 0))
    return {
      solution,
      ...(onStrain ? { strainErrorEstimate: 0 } : { energyErrorEstimate: energyPrecision(solution) }),
    };
  const previous = earlier.findLast(
    (run) => 1.1 * effectiveRadius(run.solution) < effectiveRadius(solution),
  )?.solution;
  // The steps of a body's boundary halve only now and then, so its errors are taken to fall slowly.
  const shrink = (rate = NaN): number =>
    previous && rate < 0
      ? Math.max(
          layout.reference.boundary.radius < Infinity ? 0.7 : 0,
          (effectiveRadius(solution) / effectiveRadius(previous)) ** (mesh.lattice.dimension * rate),
        )
      : NaN;
  const energy = Math.max(
    energyEstimate(solution, previous, shrink(rates.energy)),
    energyPrecision(solution),
  );
  const fall = shrink(rates.energyNorm);
  const strain =
    onStrain && previous && fall < 1
      ? (STRAIN_SAFETY * measureErrors(fieldOf(previous), field).energyNorm * fall) / (1 - fall)
      : NaN;
  return {
    solution,
    ...(energy >= 0 && { energyErrorEstimate: energy }),
    ...(strain >= 0 && { strainErrorEstimate: strain }),
  };
}
