import { InputError, type Exterior } from "@optatc/core";
import { isSolutionOf } from "@optatc/coupling";
import type { Reference } from "@optatc/defects";
import { exteriorOf, type MethodOptions } from "./methods.js";

/** Refuses a reference that was given, if errors cannot be measured against it. */
function checkGiven(reference: Reference, { reference: given, referenceCoreRadius }: MethodOptions): void {
  if (given === undefined) return;
  if (referenceCoreRadius !== undefined)
    throw new InputError("Give reference or referenceCoreRadius, not both.");
  if (typeof given !== "function" && !isSolutionOf(given, reference))
    throw new InputError(
      "The reference is no solution of this problem on a mesh. Pass what solve returned for the same crystal and defects, at a coreRadius.",
    );
}

/**
 * The run that a study's errors are to be measured against, if it must be solved. It is by the paper's method and objective,
 * always subtracts a far field, and takes no radius that was set for the smaller runs.
 */
export function referenceRun(
  reference: Reference,
  options: MethodOptions,
): { exterior: Exterior; size: number } | undefined {
  checkGiven(reference, options);
  const { referenceCoreRadius: size, coreRadius = [] } = options;
  if (reference.exact || size === undefined) return undefined;
  const exterior = exteriorOf(reference, "optimization", {
    ...options,
    ...(reference.farField.strength > 0 && { form: "corrector", gamma: undefined, norm: undefined }),
    tolerance: undefined,
    atomisticRadius: undefined,
    continuumRadius: undefined,
    adapt: false,
    target: undefined,
    meshSize: undefined,
    atomisticRegion: undefined,
    objective: undefined,
    stabilityConstant: false,
    keepSystem: false,
    strategy: options.preconditioner?.prepareSystem ? "reduced" : "auto",
  });
  exterior.check(size);
  if ([coreRadius].flat().some((radius) => radius >= size))
    throw new InputError(
      `method.reference_r_core is ${size}. Make it larger than every r_core, best by twice or more.`,
    );
  return { exterior, size };
}
