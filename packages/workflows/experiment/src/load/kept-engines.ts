import { engineOf } from "@optatc/atomistic";
import type { SitePotential } from "@optatc/core";

/** How many engines a worker keeps. A learned model may hold gigabytes, and points come potential by potential. */
const KEPT = 2;

let kept: Map<string, SitePotential> | undefined;

/** From now on, equal engines are started once and stay between experiments. A sweep's worker asks for this. */
export function keepEngines(): void {
  kept ??= new Map();
}

/** The kept engine of this identity, with the atom evaluations that it has made, or else a new one. */
export async function keptEngine(
  identity: string,
  start: () => Promise<SitePotential>,
): Promise<{ potential: SitePotential; earlierEvaluations?: number }> {
  const earlier = kept?.get(identity);
  const earlierEvaluations = earlier && engineOf(earlier).atomEvaluations;
  const potential = earlier ?? (await start());
  kept?.delete(identity);
  kept?.set(identity, potential);
  if (kept && kept.size > KEPT) {
    const [[oldest, unused]] = kept;
    kept.delete(oldest);
    engineOf(unused).dispose();
  }
  return { potential, earlierEvaluations };
}

/** Ends the program behind a potential, unless it is kept. */
export function releaseEngine(potential: SitePotential): void {
  const source = engineOf(potential);
  if (![...(kept?.values() ?? [])].some((other) => engineOf(other) === source)) source.dispose();
}

/**
 * Makes a function that returns what it made last while its inputs stay the same, once engines are kept: a worker's
 * points mostly share their potential and their crystal.
 */
export function lastMade<T>(): (inputs: readonly unknown[], make: () => T) => T {
  let last: { inputs: readonly unknown[]; made: T } | undefined;
  return (inputs, make) => {
    if (!kept) return make();
    if (!last?.inputs.every((input, k) => input === inputs[k])) last = { inputs, made: make() };
    return (last as { made: T }).made;
  };
}
