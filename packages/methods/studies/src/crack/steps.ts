import type { AtomFields, Solution } from "@optatc/core";
import { positionKey, vec } from "@optatc/linalg";
import type { Branch, Step } from "./branch.js";
import { lastOf } from "./estimate.js";
import type { Lost } from "./loader.js";
import type { Crack, CrackStep } from "./types.js";

/** A branch that may still be under way. */
type Way = Pick<Branch, "steps" | "lost" | "coupled" | "doubt">;

/** The atoms of a larger region that a smaller one has too, so that all frames of a trajectory hold the same atoms. */
function cropped(atoms: AtomFields, to: AtomFields): AtomFields {
  const keysOf = ({ positions, species }: AtomFields): string[] =>
    Array.from(species, (_, atom) => positionKey(vec.at(positions, atom)));
  const wanted = new Set(keysOf(to));
  const isKept = keysOf(atoms).map((key) => wanted.has(key));
  const [positions, displacements] = [atoms.positions, atoms.displacements].map((own) =>
    own.filter((_, k) => isKept[Math.floor(k / 3)]),
  );
  return {
    ...atoms,
    positions,
    displacements,
    species: atoms.species.filter((_, k) => isKept[k]),
    free: atoms.free.filter((_, k) => isKept[k]),
  };
}

/** The steps of a crack in the order of rising load, and the small jumps among them. `scale` turns loads into the unit of results. */
export function stepsOf(
  main: Way,
  falling: Way | undefined,
  scale: number,
): Pick<Crack, "steps" | "rearrangements"> {
  const all: Step[] = [
    ...(falling ? [...falling.steps, falling.lost ?? []] : []),
    ...main.steps,
    main.lost ?? [],
  ].flat();
  const smallest = all.reduce((least, step) => (step.size.coreRadius < least.size.coreRadius ? step : least));
  const home = main.steps[0].tip.read(main.steps[0].state).position;
  const stepOf = ({ tip, size, state }: Step): CrackStep => {
    const { fate } = state as Partial<Lost>;
    return {
      k: scale * state.k,
      opening: tip.opening(state),
      advance: tip.read(state).position - home,
      coreRadius: size.coreRadius,
      kind: fate ? (fate === "heals" ? "healing" : "event") : state.jump ? "rearranged" : "rest",
      atoms: () => cropped(tip.atoms(state)(), smallest.tip.atoms(smallest.state)()),
    };
  };
  const down = falling
    ? [...falling.steps.filter(({ state }) => state.k < main.steps[0].state.k), falling.lost ?? []].flat()
    : [];
  const up = [...main.steps, main.lost ?? []].flat();
  const isRising = lastOf(main).state.k >= main.steps[0].state.k;
  return {
    steps: [...down.reverse(), ...(isRising ? up : up.reverse())].map(stepOf),
    rearrangements: main.steps.flatMap(({ state: { k, jump } }, n) =>
      jump && n > 0 ? { between: [scale * main.steps[n - 1].state.k, scale * k] as const, size: jump } : [],
    ),
  };
}

/** The last state at rest of a branch, as a solution. */
export function solutionOf(branch: Way, seconds: number): Solution {
  const { tip, size, state } = lastOf(branch);
  const { method, coreRadius, monitor } = size;
  const { doubt } = branch;
  return {
    method,
    coreRadius,
    ...tip.describe(state),
    regions: 1,
    iterations: 0,
    ...branch.coupled,
    history: [...monitor.history],
    tools: { ...monitor.tools },
    seconds,
    stable: doubt === undefined,
    ...(doubt !== undefined && { stabilityUnknown: doubt }),
  };
}
