import { densityOf } from "@optatc/cauchy-born";
import type { Run, Slopes, Solution } from "@optatc/core";
import { fieldOf } from "../observables/field.js";
import type { Layout } from "../regions/layout.js";
import { derivedEstimates } from "./derived.js";
import { measureErrors } from "./errors.js";

/** An estimate from two runs is this many times what the known rate gives. */
const SAFETY = 1.5;
/** A strain error needs less: the extrapolation already takes the errors of two runs to be aligned, and they are not. */
const STRAIN_SAFETY = 1.15;
/**
 * The error of a corrected energy, as a share of its correction, with and without an earlier run to bear it out.
 * Smooth potentials stay under 0.01 and noisy tables under 0.05, once R_core is three spacings or more.
 */
const SHARE = {
  smooth: { confirmed: 0.025, least: 0.015 },
  rough: { confirmed: 0.08, least: 0.03 },
  alone: 0.5,
};
/**
 * What a smooth potential leaves is anharmonic, so its share falls with the root of the correction, once that is under this
 * share of the energy per atom. Dumbbells in eight metals, which lie near it, leave 0.002; their vacancies leave under 0.0007.
 */
const STRONG = 5e-4;
/** It is taken to fall no lower than this. */
const WEAKEST = 0.2;
/** With a rough table or a core that glides, an uncorrected energy converges at this share of its rate: R⁻²·⁴ for aluminium's screw. */
const SLOW = 0.625;
/** Two such energies may agree by chance, so this share of the estimate before is carried on at the known rate. */
const CARRIED = 0.3;
/** In a core of fewer spacings, the continuum reaches strongly nonlinear atoms, and one run tells nothing of its error. */
const TRUSTED_ALONE = 3.5;
/** From such a core, a strain error falls more slowly than theory says: what is left was up to 1.55 times the estimate. */
const EARLY = 2;
/** The precision of the Green's function and of the sums, as a share of the energy per atom. */
const PRECISION = 3e-8;

/** The radius that errors scale with: the middle of the overlap. */
export function effectiveRadius({
  coreRadius,
  atomisticRadius,
}: Pick<Solution, "coreRadius" | "atomisticRadius">): number {
  return (coreRadius + atomisticRadius) / 2;
}

function energyPerAtom({ crystal }: Layout): number {
  const density = densityOf(crystal);
  return density.evaluate(new Float64Array(9), new Float64Array(9)) * density.volume;
}

/** Whether the potential's second derivative may be noisy. Nothing is known of an engine's. */
function isRough({ crystal: { potential } }: Layout): boolean {
  return potential.engine !== undefined || (potential.roughness?.length ?? 0) > 0;
}

/** The error that a lattice correction of some size leaves, at an effective radius in spacings. Its share falls with the strain there. */
export function leftByCorrection(layout: Layout, radius: number, size: number): number {
  // The mesh between distant defects adds an error that the correction does not see.
  const rough = isRough(layout) || layout.spread > 4 * layout.edge;
  const { least, confirmed } = SHARE[rough ? "rough" : "smooth"];
  const strength = rough ? 1 : Math.sqrt(size / (STRONG * Math.abs(energyPerAtom(layout))));
  return (
    size *
    Math.max(least, confirmed * Math.min(1, (6 / radius) ** 2)) *
    Math.max(WEAKEST, Math.min(1, strength))
  );
}

/** The least error that is claimed for an energy of this solution's crystal. */
export function energyPrecision(solution: Solution): number {
  return PRECISION * Math.abs(energyPerAtom(fieldOf(solution).decomposition.layout));
}

/** The error of an energy, given an earlier run whose error theory makes 1 / `shrink` times as large. */
function energyEstimate(solution: Solution, earlier: Run | undefined, shrink: number): number {
  const { relaxationEnergy: energy = NaN, latticeCorrection: correction } = solution;
  const previous = earlier?.solution;
  const { layout } = fieldOf(solution).decomposition;
  const { spacing } = layout.crystal.lattice;
  const change = Math.abs(energy - (previous?.relaxationEnergy ?? NaN));
  if (correction === undefined) {
    const fall = isRough(layout) || layout.reference.demands.softMode ? shrink ** SLOW : shrink;
    return Math.max(
      (2 * SAFETY * change * fall) / (1 - fall),
      CARRIED * (earlier?.energyErrorEstimate ?? 0) * shrink,
    );
  }
  if (previous?.latticeCorrection === undefined) {
    return solution.coreRadius >= TRUSTED_ALONE * spacing ? SHARE.alone * Math.abs(correction) : NaN;
  }
  // The error falls at least as fast as the correction. One that fell far faster than theory has cancelled by chance.
  const before = Math.abs(previous.latticeCorrection);
  const size = Math.max(Math.abs(correction), before * shrink ** 1.5);
  const ratio = Math.min(Math.max(shrink, 0.7), size / before || shrink);
  return Math.max(
    leftByCorrection(layout, effectiveRadius(solution) / spacing, size),
    (SAFETY * change * ratio) / (1 - ratio),
  );
}

/** Adds the error estimates that the solution and the runs before it allow. */
export function withEstimate(solution: Solution, earlier: readonly Run[], rates: Slopes): Run {
  const field = fieldOf(solution);
  const { layout, mesh, blend } = field.decomposition;
  const onStrain = layout.reference.energy !== "defects";
  // Atoms that fill a body leave nothing to approximate.
  const [precision, { crystal }] = [energyPrecision(solution), layout];
  if (blend.every((share) => share === 0)) {
    const exact = { crystal, radius: Infinity, growth: Infinity, energy: precision, precision };
    return onStrain
      ? { solution, strainErrorEstimate: 0 }
      : { solution, energyErrorEstimate: precision, ...derivedEstimates(solution, exact) };
  }
  const radius = effectiveRadius(solution);
  const before = earlier.findLast((run) => 1.1 * effectiveRadius(run.solution) < radius);
  const previous = before?.solution;
  const growth = previous ? radius / effectiveRadius(previous) : NaN;
  // The steps of a body's boundary halve only now and then, so its errors are taken to fall slowly.
  const shrink = (rate = NaN): number =>
    previous && rate < 0
      ? Math.max(
          layout.reference.boundary.radius < Infinity ? 0.7 : 0,
          growth ** (mesh.lattice.dimension * rate),
        )
      : NaN;
  const fall = shrink(rates.energyNorm);
  const safety =
    STRAIN_SAFETY * (previous && previous.coreRadius < TRUSTED_ALONE * crystal.lattice.spacing ? EARLY : 1);
  const strain =
    onStrain && previous && fall < 1
      ? (safety * measureErrors(fieldOf(previous), field, true).energyNorm * fall) / (1 - fall)
      : NaN;
  // An energy's error changes sign as the regions grow, so two runs may agree by chance. The strain's error holds this much energy.
  const stored = Math.abs(energyPerAtom(layout)) * ((strain || 0) / crystal.lattice.spacing) ** 2;
  const energy = Math.max(energyEstimate(solution, before, shrink(rates.energy)), precision, stored);
  return {
    solution,
    ...(energy >= 0 && {
      energyErrorEstimate: energy,
      ...derivedEstimates(solution, {
        crystal,
        previous,
        radius: radius / crystal.lattice.spacing,
        growth,
        energy,
        precision,
      }),
    }),
    ...(strain >= 0 && { strainErrorEstimate: strain }),
  };
}
