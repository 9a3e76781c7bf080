import type { Exterior } from "@optatc/core";
import {
  meshExterior,
  METHOD_NAMES as COUPLINGS,
  type Coupling,
  type CouplingOptions,
} from "@optatc/coupling";
import type { Reference } from "@optatc/defects";

/** The options that any method may read. */
export type MethodOptions = CouplingOptions;

/** The built-in methods. */
export const METHOD_NAMES: readonly string[] = COUPLINGS;

/** The exterior that a method gives a reference configuration. Default: the paper's coupling. */
export function exteriorOf(
  reference: Reference,
  method: string | Coupling | undefined,
  options: MethodOptions,
): Exterior {
  return meshExterior(reference, method, options);
}
