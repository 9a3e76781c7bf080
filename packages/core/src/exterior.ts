import type { Equilibrium, Monitor, Search } from "./search.js";
import type { Errors, Run, Slopes, Solution } from "./solution.js";

/** A problem made finite at one size: its atoms, and what stands for the rest of the crystal. */
export interface Coupled {
  /** Records the steps of everything that is done at this size. */
  readonly monitor: Monitor;
  /** An energy whose stationary points lie next to the method's own. */
  equilibrium(): Equilibrium;
  /** A first field of that energy: from any method's solution of a similar problem, or else unrelaxed. */
  guess(start?: Solution): Promise<Float64Array>;
  /**
   * Goes from a field, which it may overwrite, to the method's own stationary point, and measures that. It may be called many times.
   * @param saddle - Whether a saddle is sought. Its stability is then left to the caller, and no soft mode is followed.
   */
  solve(field: Float64Array, search: Search, saddle?: boolean): Promise<Solution>;
  /** Frees the models. A solution outlives them. */
  dispose(): void;
}

/** What lies outside the atoms of one problem: a method, with its sizes and its error estimate. */
export interface Exterior {
  /** The name shown in results. */
  readonly name: string;
  /** The option that gives its sizes. */
  readonly sizeOption: "coreRadius" | "cells";
  /** Whether each of several given sizes starts from the one before, as on the way to a tolerance. */
  readonly continues: boolean;
  /** The slopes that theory predicts. */
  readonly rates: Slopes;
  /** The quantity whose error budget a tolerance bounds. */
  readonly target: "energy" | "strain" | "coreEnergy" | "bindingEnergy" | "planarEnergy" | "cleavageEnergy";
  /** The least error that is claimed for an energy of a solution. */
  precision(solution: Solution): number;
  /** Refuses a size that is beyond the limits, before anything is built. */
  check(size: number): void;
  /** Builds the models at a size: R_core for a coupling. */
  couple(size: number): Coupled;
  /** The size to run after `runs` that the last one's budget needs for the tolerance that it was made for. Nothing ends the series, whether or not the tolerance is met. */
  nextSize(runs: readonly Run[]): number | undefined;
  /** Where this method was chosen for the user: the one to try next, if these runs show that it cannot meet the tolerance. */
  fallBack?(runs: readonly Run[]): Exterior | undefined;
  /** Adds the error budgets that a solution and the runs before it allow. Nothing discards it as worse than those. */
  estimate(solution: Solution, earlier: readonly Run[]): Run | undefined;
  /** The errors of a solution against the exact one if that is known, and else against a finer one. */
  errors(solution: Solution, finer?: Solution): Errors | undefined;
}
