import { compile, refitDislocation, type Problem, type Reference } from "@optatc/defects";
import { exteriorOf } from "./methods.js";
import { minimumAt } from "./one-state.js";
import type { StudyOptions } from "./study.js";

/**
 * The reference configuration for a series of runs to a tolerance. A split or gliding core comes to rest away from
 * where elasticity put it, so it is relaxed once at the least size, and the far field and regions are rebuilt on that.
 */
export async function fittedReference(
  problem: Problem,
  reference: Reference,
  options: StudyOptions,
): Promise<Reference> {
  const { dislocation } = problem;
  if (!dislocation || !reference.demands.softMode || reference.defects.length > 0) return reference;
  const exterior = exteriorOf(reference, "optimization", options);
  const size = exterior.nextSize([]);
  const pilot = size === undefined ? undefined : await minimumAt(reference, exterior, size);
  if (!pilot?.core) return reference;
  return compile({ ...problem, dislocation: refitDislocation(dislocation, pilot.core, pilot.mesh()) });
}
