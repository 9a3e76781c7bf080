import { InputError } from "@optatc/core";
import type { SolverOptions } from "@optatc/coupling";
import { placeDefects, PROBLEM_LIMITS, type Problem } from "@optatc/defects";

/** A loop of up to this many atoms is small: its minima lie tenths of an eV apart, and a start costs about a second. */
const SMALL_LOOP = 20;
/** So many perturbed starts are the default for one. Two take iron's ⟨100⟩ loop of 9 atoms from 21.29 to 20.87 eV, and four more find nothing lower. */
const LOOP_STARTS = 2;

/** The option that looks for lower states. */
export interface SearchOptions {
  /** Also relax this many perturbed starts, which are seeded. The answer is the lowest minimum. Default: 0, or 2 for a loop of up to 20 atoms. */
  readonly search?: number;
}

function isSmallLoop({ crystal, dislocation, defects = [] }: Problem): boolean {
  if (dislocation || defects.length !== 1 || defects[0].kind !== "loop") return false;
  const count =
    defects[0].count ??
    placeDefects(crystal, defects).map(({ added, removed }) => Math.abs(added.length - removed.length))[0];
  return count <= SMALL_LOOP;
}

/**
 * The options with the starts that a problem gets by default. Soft modes are followed wherever only chance would
 * leave a state on a saddle: after a search, and for loops and defects on a line, whose symmetry is not held.
 */
export function withStarts<Options extends SolverOptions & SearchOptions>(
  problem: Problem,
  options: Options,
): Options {
  const { dislocation, defects = [] } = problem;
  const { search = isSmallLoop(problem) ? LOOP_STARTS : 0, followSoftMode } = options;
  if (!(Number.isInteger(search) && search >= 0 && search <= PROBLEM_LIMITS.starts))
    throw new InputError(
      `method.search is ${search}. Give a whole number from 0 to ${PROBLEM_LIMITS.starts}.`,
    );
  const isFree = dislocation ? defects.length > 0 : defects.some(({ kind }) => kind === "loop");
  return { ...options, search, followSoftMode: search > 0 || (followSoftMode ?? isFree) };
}
