import type { CouplingOptions } from "@optatc/coupling";
import { compile, refitDislocation, type Problem, type Reference } from "@optatc/defects";
import { exteriorOf } from "./methods.js";
import { minimumAt } from "./one-state.js";

/**
 * The reference configuration of a study. A split or gliding core comes to rest away from where elasticity put it.
 * For a series to a tolerance it is relaxed once at the least size, and the far field and regions are rebuilt on that.
 */
export async function fittedReference(problem: Problem, options: CouplingOptions): Promise<Reference> {
  const reference = compile(problem);
  const { dislocation } = problem;
  const { tolerance, form, gamma } = options;
  const isPlain = reference.defects.length === 0 && form !== "total" && gamma === undefined;
  if (!dislocation || tolerance === undefined || !reference.demands.softMode || !isPlain) return reference;
  // Any tolerance is met at the least size.
  const exterior = exteriorOf(reference, "optimization", { ...options, tolerance: Number.MAX_VALUE });
  const size = exterior.nextSize([]);
  const pilot = size === undefined ? undefined : await minimumAt(reference, exterior, size);
  if (!pilot?.core) return reference;
  return compile({ ...problem, dislocation: refitDislocation(dislocation, pilot.core, pilot.mesh()) });
}
