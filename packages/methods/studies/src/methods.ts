import { didYouMean, InputError, type Exterior } from "@optatc/core";
import { CORRECTED_CELL, correctedCell, misfitOf, type CellExterior } from "@optatc/corrected-cell";
import {
  meshExterior,
  METHOD_NAMES as COUPLINGS,
  type Coupling,
  type CouplingOptions,
} from "@optatc/coupling";
import type { Reference } from "@optatc/defects";

/** The options that any method may read. */
export interface MethodOptions extends CouplingOptions {
  /** The sizes that were given for a coupling. */
  readonly coreRadius?: number | readonly number[];
  /** The sizes that were given for the corrected cell. */
  readonly cells?: number | readonly number[];
  /** The radius of a run that errors are measured against. */
  readonly referenceCoreRadius?: number;
}

/** The built-in methods that take a core radius. `corrected-cell` and `auto` come on top of these. */
export const METHOD_NAMES: readonly string[] = COUPLINGS;

/** Every name that a method may be given by. */
export const METHOD_KINDS: readonly string[] = [...COUPLINGS, CORRECTED_CELL, "auto"];

/** The options that only a coupling reads, with their keys in an experiment file. */
const MESH_KEYS = {
  atomisticRadius: "r_atomistic",
  overlapRatio: "overlap_ratio",
  continuumRadius: "r_continuum",
  gamma: "gamma",
  norm: "norm",
  meshFactor: "mesh_factor",
  order: "order",
  referenceCoreRadius: "reference_r_core",
} as const;

/**
 * The corrected cell must hold the space between its defects, and a coupling need not. With a native potential the
 * coupling is the faster once the first cell has more sites than this for each defect.
 */
const SITES_FOR_EACH_DEFECT = 12_000;

/** Whether an exterior is the corrected cell. */
export function isCell(exterior: Exterior): exterior is CellExterior {
  return "outgrown" in exterior;
}

/** The first key that was given of those that only a coupling reads. */
export function meshKeyOf(options: MethodOptions): string | undefined {
  return Object.entries(MESH_KEYS).find(
    ([name]) => options[name as keyof typeof MESH_KEYS] !== undefined,
  )?.[1];
}

/** The method when none is named: the one that the sizes ask for, else `auto` with an engine and the paper's without. */
export function defaultMethod(
  hasEngine: boolean,
  { cells, coreRadius }: Pick<MethodOptions, "cells" | "coreRadius">,
): string {
  if (cells !== undefined && coreRadius === undefined) return CORRECTED_CELL;
  return hasEngine ? "auto" : "optimization";
}

/** The fastest method that fits the problem and the options. */
function fastest(reference: Reference, options: MethodOptions): Exterior {
  if (options.cells !== undefined) return correctedCell(reference, options);
  if (options.coreRadius === undefined && !meshKeyOf(options) && !misfitOf(reference)) {
    const cell = correctedCell(reference, options);
    if (cell.leastSites <= SITES_FOR_EACH_DEFECT * reference.defects.length) return cell;
  }
  return meshExterior(reference, "optimization", options);
}

/** The exterior that a method gives a reference configuration. */
export function exteriorOf(
  reference: Reference,
  method: string | Coupling | undefined,
  options: MethodOptions,
): Exterior {
  method ??= defaultMethod(reference.crystal.potential.engine !== undefined, options);
  if (typeof method === "string") method = method.toLowerCase();
  if (method === "auto") return fastest(reference, options);
  if (method === CORRECTED_CELL) return correctedCell(reference, options);
  if (typeof method === "string" && !COUPLINGS.includes(method))
    throw new InputError(
      `The method "${method}" is unknown. Choose one of ${METHOD_KINDS.join(", ")}. ${didYouMean(method, METHOD_KINDS)}`.trim(),
    );
  return meshExterior(reference, method, options);
}

/** The sizes that were given for an exterior, in its own unit. It refuses those of another kind of method. */
export function sizesFor(exterior: Exterior, { cells, coreRadius }: MethodOptions): number[] {
  const sizes = [(isCell(exterior) ? cells : coreRadius) ?? []].flat();
  if (sizes.length > 0) return sizes;
  throw new InputError(
    isCell(exterior)
      ? `${exterior.name} has no core radius. Give method.cells (--cells) or method.tolerance.`
      : `${exterior.name} has no periodic cell. Give method.r_core (--r-core) or method.tolerance.`,
  );
}
