import type { Solution } from "@optatc/core";
import type { Relaxed } from "./relax.js";
import type { Verdict } from "./verdict.js";

/** What is kept of one cell's solve, for the estimates and for the next cell. */
export interface CellState {
  /** All the defects together. */
  readonly whole: Relaxed;
  /** Each of several defects alone, in the same cell. Like defects share an entry. */
  readonly parts: readonly Relaxed[];
  /** The excess energy before any relaxation. */
  readonly unrelaxedEnergy: number;
  /** Absent where a saddle was sought. */
  readonly verdict?: Verdict;
}

/** By a solution's `atoms`, which its copies share. */
const states = new WeakMap<Solution["atoms"], CellState>();

/** Keeps a state with its solution. */
export function withState(solution: Solution, state: CellState): Solution {
  states.set(solution.atoms, state);
  return solution;
}

/** The state behind a solution, unless another method made it. */
export function stateOf(solution: Solution | undefined): CellState | undefined {
  return solution && states.get(solution.atoms);
}
