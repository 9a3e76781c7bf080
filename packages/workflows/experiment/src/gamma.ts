import type { Study } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { defined, quantityKeys, type GammaResult } from "@optatc/results";
import { gamma, type Gamma, type GammaPlane, type StudyOptions } from "@optatc/studies";

/** Computes an experiment's γ-line or γ-surface, as a study whose runs are those of its top. */
export async function runGamma(
  crystal: Crystal,
  plane: GammaPlane,
  options: StudyOptions,
): Promise<Study & { gamma: Gamma }> {
  const found = await gamma(crystal, plane, options);
  const { runs, toleranceMet, limitedBy } = found;
  return { runs, slopes: {}, predictedSlopes: {}, toleranceMet, limitedBy, gamma: found };
}

/** A γ-line or γ-surface in the layout of a result. */
export function gammaResult(found: Gamma): GammaResult {
  const { points, top, minima } = found;
  return defined({ ...quantityKeys("gamma", found, 3), top, minima, points });
}
