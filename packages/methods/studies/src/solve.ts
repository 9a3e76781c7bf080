import { InputError, type Solution } from "@optatc/core";
import {
  buildSystem,
  type Coupling,
  type Resolution,
  type SolverOptions,
  type System,
} from "@optatc/coupling";
import { compile, type Problem } from "@optatc/defects";
import { withBinding } from "./binding.js";
import { withBuckling } from "./buckling.js";
import { aroundStart } from "./follow-core.js";
import { exteriorOf, meshOf, sizesFor } from "./methods.js";
import type { SearchOptions } from "./states/list.js";
import { minimumAt, OneState } from "./states/one-state.js";
import { prepare } from "./states/prepare.js";
import { solveAlone } from "./study.js";

/** Options of {@link solve}. */
export interface SolveOptions extends Resolution, SolverOptions, SearchOptions {
  /** A name of {@link METHOD_NAMES}, or your own method. Default: `optimization`. */
  readonly method?: string | Coupling;
  /** A solution of a similar problem to start from, by any method. */
  readonly start?: Solution;
}

/** Options of {@link solve} for the corrected cell. */
export interface CellSolveOptions extends Pick<
  SolveOptions,
  "start" | "threads" | "followSoftMode" | "search" | "onProgress" | "signal"
> {
  /** The method. */
  readonly method?: "corrected-cell" | "auto";
  /** The size of the periodic cell, in conventional cells. */
  readonly cells: number;
}

/** Solves a problem at one resolution. It throws an `InputError` or a `ConvergenceError` rather than return a wrong state. */
export async function solve(
  asked: Problem,
  given: SolveOptions | (CellSolveOptions & SolverOptions),
): Promise<Solution> {
  if (given.start && typeof given.start.state !== "function")
    throw new InputError(
      "start holds no relaxed state. Pass a solution as solve or study returned it, not one read from JSON.",
    );
  const { problem, options, listed } = await prepare(asked, given);
  const sized = { ...options, tolerance: undefined };
  const mesh = meshOf(problem, sized, [options.method ?? "optimization"]);
  const followed = mesh === "polar" ? aroundStart(problem, options.start) : problem;
  const reference = await withBinding(compile(followed), options, solveAlone);
  const exterior = exteriorOf(reference, options.method, { ...sized, mesh });
  const [size] = sizesFor(exterior, options);
  // A start that is given chooses the basin.
  const solution = options.start
    ? await minimumAt(reference, exterior, size, options.start)
    : await new OneState(reference, options).minimum(exterior, size);
  return listed(await withBuckling(reference, solution));
}

/** Builds the regions, the mesh and both models without solving. Call `resources.dispose()` to free them at once. */
export function discretise(
  problem: Problem,
  resolution: Resolution & { readonly method?: string | Coupling },
): System {
  return buildSystem(compile(problem), { ...resolution, solver: undefined });
}
