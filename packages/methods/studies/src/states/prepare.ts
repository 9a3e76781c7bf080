import { InputError, type Solution } from "@optatc/core";
import type { SolverOptions } from "@optatc/coupling";
import { placeDefects, PROBLEM_LIMITS, type Problem } from "@optatc/defects";
import { above, AS_GIVEN, distinct, energyOf, type SearchOptions } from "./list.js";
import { lowestLine, type LowestLine } from "./lowest-line.js";

/** A loop of up to this many atoms is small: its minima lie tenths of an eV apart, and a start costs about a second. */
const SMALL_LOOP = 20;
/** So many perturbed starts are the default for one. Two take iron's ⟨100⟩ loop of 9 atoms from 21.29 to 20.87 eV, and four more find nothing lower. */
const LOOP_STARTS = 2;

/** The options that bear on the state. */
type Request = SolverOptions & SearchOptions & { readonly tolerance?: number };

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
 * So are those of a line that goes to a tolerance from a place that the user did not choose.
 */
export function withStarts<Options extends Request>(problem: Problem, options: Options): Options {
  const { dislocation, defects = [] } = problem;
  const hasLoop = defects.some(({ kind }) => kind === "loop");
  const { followSoftMode } = options;
  const forLoop = (): number => (followSoftMode !== false && isSmallLoop(problem) ? LOOP_STARTS : 0);
  const search = options.search ?? (hasLoop ? forLoop() : undefined);
  if (search !== undefined && !(Number.isInteger(search) && search >= 0 && search <= PROBLEM_LIMITS.starts))
    throw new InputError(
      `method.search is ${search}. Give a whole number from 0 to ${PROBLEM_LIMITS.starts}.`,
    );
  const isFree = dislocation
    ? defects.length > 0 || (!dislocation.origin && options.tolerance !== undefined)
    : hasLoop;
  return { ...options, search, followSoftMode: !!search || (followSoftMode ?? isFree) };
}

/** A solution whose states agree with its final energy, and take in the other places of its line. */
function listed(solution: Solution, line: LowestLine): Solution {
  const energy = energyOf(solution);
  const warnings = [...solution.warnings, ...line.warnings];
  if (!solution.states) return { ...solution, warnings };
  // An error estimate may have extrapolated the energy since the states were listed.
  const own = solution.states.reduce((best, state) =>
    Math.abs(state.energy - energy) < Math.abs(best.energy - energy) ? state : best,
  );
  const places = solution.coreEnergy === undefined ? [] : line.states;
  const met = solution.states.map((state) => ({
    ...state,
    energy: energy + (state.energy - own.energy),
    start: state.start === AS_GIVEN ? (places.at(0)?.start ?? AS_GIVEN) : state.start,
  }));
  return { ...solution, warnings, states: distinct([...met, ...above(places, met[0].energy)]) };
}

/** A request with the choices made that decide which state it ends in. */
export interface Prepared<Options> {
  /** The problem, with its dislocation where the core is lowest. */
  readonly problem: Problem;
  /** The options, with the starts that the problem gets by default. */
  readonly options: Options;
  /** What to know of those choices. */
  readonly warnings: readonly string[];
  /** Completes a finished solution's list of states, and adds those warnings. */
  readonly listed: (solution: Solution) => Solution;
}

/** Makes the choices that a request leaves open, in the same way for all requests that are equivalent. */
export async function prepare<Options extends Request>(
  problem: Problem,
  given: Options,
): Promise<Prepared<Options>> {
  const options = withStarts(problem, given);
  const line = await lowestLine(problem, options);
  return {
    problem: line.problem,
    options,
    warnings: line.warnings,
    listed: (solution) => listed(solution, line),
  };
}
