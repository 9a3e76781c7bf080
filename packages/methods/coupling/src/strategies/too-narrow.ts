import { ConvergenceError, type Monitor } from "@optatc/core";

/** The two models find no common state, as when the continuum begins where it cannot bear the strains. A larger R_core may serve. */
export class TooNarrow extends ConvergenceError {}

/** Ends a run as the monitor would, but with {@link TooNarrow}. */
export function failTooNarrow(
  monitor: Monitor,
  what = "The continuum reaches strains at which it has no equilibrium",
  cure?: string,
): never {
  try {
    return monitor.fail(what, cure);
  } catch (error) {
    throw new TooNarrow((error as Error).message, monitor.history);
  }
}
