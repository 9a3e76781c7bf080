import { ConvergenceError, withUnit } from "@optatc/core";
import type { Problem, Transition } from "@optatc/defects";
import { DeeperState } from "./route.js";
import type { BarrierSeries } from "./series.js";

/** A path is sought again from so many deeper cores at most. A path from the deepest of one period meets no other. */
const MOST_CORES = 3;

/**
 * Seeks a barrier. Where a dislocation glides through a deeper core than its own, it would rest in that one, so the
 * barrier is sought from there. A line that the user has placed is not moved.
 * @returns The series, and what to know if it starts from another core.
 */
export async function fromDeepestCore(
  first: Transition,
  { crystal, dislocation }: Problem,
  seek: (transition: Transition) => Promise<BarrierSeries>,
): Promise<{ series: BarrierSeries; notes: string[] }> {
  const lower = (depth: number): string =>
    `about ${withUnit(depth.toPrecision(2), "eV", crystal.potential)} per period lower`;
  for (let [transition, depth, cores] = [first, 0, 0]; ; cores++) {
    try {
      const note = `On its way to the next valley the dislocation finds another core, ${lower(depth)} than the one that it was put in. The barrier is from that deeper core to the next like it.`;
      return { series: await seek(transition), notes: cores > 0 ? [note] : [] };
    } catch (error) {
      if (!(error instanceof DeeperState && transition.from)) throw error;
      depth += error.depth;
      if (dislocation?.origin)
        throw new ConvergenceError(
          `On its way to the next valley the dislocation finds a deeper state, ${lower(depth)} than the core that it was put in. Leave out at (--at) to get the barrier from that one.`,
          [],
        );
      if (cores === MOST_CORES)
        throw new ConvergenceError(
          `The dislocation finds a deeper state each time that it glides, and is by now ${lower(depth)}. With this potential its core changes as it moves, so it has no one Peierls barrier.`,
          [],
        );
      transition = transition.from(error.atoms);
    }
  }
}
