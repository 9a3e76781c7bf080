import type { Exterior, Solution } from "@optatc/core";
import {
  buildSystem,
  type Coupling,
  type Resolution,
  type SolverOptions,
  type System,
} from "@optatc/coupling";
import { compile, type Problem } from "@optatc/defects";
import { minimise } from "@optatc/search";
import { exteriorOf, sizesFor } from "./methods.js";

/** Options of {@link solve}. */
export interface SolveOptions extends Resolution, SolverOptions {
  /** A name of {@link METHOD_NAMES}, or your own method. Default: `optimization`. */
  readonly method?: string | Coupling;
  /** A solution of a similar problem to start from. */
  readonly start?: Solution;
}

/** Options of {@link solve} for the corrected cell. */
export interface CellSolveOptions extends Pick<
  SolveOptions,
  "start" | "threads" | "followSoftMode" | "onProgress" | "signal"
> {
  /** The method. */
  readonly method?: "corrected-cell" | "auto";
  /** The size of the periodic cell, in conventional cells. */
  readonly cells: number;
}

/** The minimum that an exterior gives at one size. */
export async function minimumAt(exterior: Exterior, size: number, start?: Solution): Promise<Solution> {
  const coupled = exterior.couple(size);
  try {
    return await coupled.solve(await coupled.guess(start), minimise);
  } finally {
    coupled.dispose();
  }
}

/** Solves a problem at one resolution. It throws an `InputError` or a `ConvergenceError` rather than return a wrong state. */
export async function solve(
  problem: Problem,
  options: SolveOptions | (CellSolveOptions & SolverOptions),
): Promise<Solution> {
  const exterior = exteriorOf(compile(problem), options.method, { ...options, tolerance: undefined });
  return minimumAt(exterior, sizesFor(exterior, options)[0], options.start);
}

/** Builds the regions, the mesh and both models without solving. Call `resources.dispose()` to free them at once. */
export function discretise(
  problem: Problem,
  resolution: Resolution & { readonly method?: string | Coupling },
): System {
  return buildSystem(compile(problem), { ...resolution, solver: undefined });
}
