import type { State } from "@optatc/core";
import { firstStage, type SolverOptions } from "@optatc/coupling";
import { compile, type Problem } from "@optatc/defects";
import type { Crystal, Dislocation, LineChoice, LineStart } from "@optatc/lattice";
import { exteriorOf } from "../methods.js";
import { unlessLost } from "./explore.js";
import { distinct, NO_CHOICE, toolsOf, type LineStates } from "./list.js";
import { minimumAt } from "./one-state.js";

/** A start with the state that it relaxes to. */
type Relaxed = State & { readonly place: LineStart };

/** What was found for a crystal, by Burgers vector, frame and starts. Each step of a stress asks again. */
const known = new WeakMap<Crystal, Map<string, Relaxed[]>>();

/** Relaxes a line from each of its starts, without stress and at the least size. Those that give no core energy are left out. */
async function relaxed(crystal: Crystal, choice: LineChoice, options: SolverOptions): Promise<Relaxed[]> {
  const states: Relaxed[] = [];
  for (const place of choice.starts) {
    const reference = compile({ crystal, dislocation: choice.from(place, false) });
    if (reference.energyProbe.obstacle()) return [];
    const exterior = exteriorOf(reference, firstStage, {
      ...toolsOf(options),
      tolerance: Number.MAX_VALUE,
      order: 2,
      followSoftMode: true,
    });
    const size = exterior.nextSize([]);
    const solution =
      size === undefined ? undefined : await minimumAt(reference, exterior, size).catch(unlessLost);
    if (solution?.coreEnergy !== undefined)
      states.push({ place, start: place.words, energy: solution.coreEnergy, stable: solution.stable });
  }
  return distinct(states);
}

function keyOf({ slip, frame, cores, choice }: Dislocation): string {
  return JSON.stringify([slip, cores.length, frame.flat().map((x) => x.toFixed(3)), choice?.starts]);
}

/** Where a request leaves its dislocation several places that no symmetry joins, tries each and takes the lowest. */
export async function lowestLine(
  problem: Problem,
  options: SolverOptions,
): Promise<LineStates & { readonly problem: Problem }> {
  const { dislocation } = problem;
  const { choice, host = problem.crystal } = dislocation ?? {};
  if (!dislocation || !choice) return { ...NO_CHOICE, problem };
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
    states: states.map(({ start, energy, stable }) => ({ start, energy, stable })),
    warnings: [],
  };
}
