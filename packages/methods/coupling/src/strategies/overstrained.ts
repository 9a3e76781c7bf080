import { ConvergenceError, type Monitor } from "@optatc/core";

/** The continuum begins so near the defect that it cannot bear the strains there. A larger R_core would serve. */
export class Overstrained extends ConvergenceError {}

/** Ends a run with {@link Overstrained}. */
export function failOverstrained(monitor: Monitor): never {
  try {
    return monitor.fail("The continuum reaches strains at which it has no equilibrium");
  } catch (error) {
    throw new Overstrained((error as Error).message, monitor.history);
  }
}
