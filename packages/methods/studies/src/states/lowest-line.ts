import { unlessLost, type Solution, type State } from "@optatc/core";
import type { SolverOptions } from "@optatc/coupling";
import { compile, type Problem } from "@optatc/defects";
import type { Crystal, Dislocation, LineChoice, LineStart } from "@optatc/lattice";
import { followingCore } from "../follow-core.js";
import { exteriorOf } from "../methods.js";
import { distinct, toolsOf } from "./list.js";
import { minimumAt } from "./one-state.js";

/** A problem whose dislocation lies where its core is lowest. */
export interface LowestLine {
  readonly problem: Problem;
  /** A point of the line, if it had a choice. */
  readonly at?: readonly number[];
  /** The states of the line alone with their core energies at the least size, lowest first. None if it had no choice. */
  readonly states: readonly State[];
  /** What to know if the places could not be compared. */
  readonly warnings: readonly string[];
}

/** A start with the state that it relaxes to. */
type Relaxed = State & { readonly place: LineStart };

/** What was found for a crystal, by Burgers vector, frame and starts. Each step of a stress asks again. */
const known = new WeakMap<Crystal, Map<string, Relaxed[]>>();

/** Relaxes a line alone on polar elements of the least size, whatever mesh the request has. Any tolerance is met there. */
function roughly(problem: Problem, options: SolverOptions): Promise<Solution | undefined> {
  const least = {
    ...toolsOf(options),
    mesh: "polar",
    tolerance: Number.MAX_VALUE,
    followSoftMode: true,
  } as const;
  return followingCore(problem, least, async (followed, resting) => {
    const reference = compile(followed);
    const exterior = exteriorOf(reference, "optimization", { ...least, target: "energy", resting });
    const size = exterior.nextSize([]);
    return size === undefined ? undefined : minimumAt(reference, exterior, size);
  });
}

/** Relaxes a line from each of its starts, without stress. Those that give no core energy are left out. */
async function relaxed(crystal: Crystal, choice: LineChoice, options: SolverOptions): Promise<Relaxed[]> {
  const states: Relaxed[] = [];
  for (const place of choice.starts) {
    const problem = { crystal, dislocation: choice.from(place, false) };
    if (compile(problem).energyProbe.obstacle()) return [];
    const solution = await roughly(problem, options).catch(unlessLost);
    if (solution?.coreEnergy !== undefined)
      states.push({ place, start: place.words, energy: solution.coreEnergy, stable: solution.stable });
  }
  return distinct(states);
}

function keyOf({ slip, frame, cores, choice }: Dislocation): string {
  return JSON.stringify([slip, cores.length, frame.flat().map((x) => x.toFixed(3)), choice?.starts]);
}

/** Where a request leaves its dislocation several places that no symmetry joins, tries each and takes the lowest. */
export async function lowestLine(problem: Problem, options: SolverOptions): Promise<LowestLine> {
  const { dislocation } = problem;
  const { choice, host = problem.crystal } = dislocation ?? {};
  if (!dislocation || !choice) return { problem, states: [], warnings: [] };
  const lines = known.get(host) ?? new Map<string, Relaxed[]>();
  const states = lines.get(keyOf(dislocation)) ?? (await relaxed(host, choice, options));
  known.set(host, lines.set(keyOf(dislocation), states));
  const [lowest] = states;
  if (!lowest) {
    const warning =
      `The dislocation can lie in ${choice.starts.length} unlike places, whose core energies could not be compared. ` +
      `It was put ${choice.starts[0].words}. Choose another with --cut or --at.`;
    return { problem, states: [], warnings: [warning] };
  }
  return {
    problem: { ...problem, dislocation: choice.from(lowest.place, true) },
    at: lowest.place.at,
    states: states.map(({ start, energy, stable }) => ({ start, energy, stable })),
    warnings: [],
  };
}
