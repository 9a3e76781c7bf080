import { EngineError, InputError, type ForceEngine, type Run } from "@optatc/core";

/** A study ended because its engine failed. It holds the runs that were finished by then. */
export class InterruptedStudy extends EngineError {
  readonly runs: readonly Run[];

  constructor(cause: EngineError, runs: readonly Run[]) {
    super(cause.message, { cause });
    this.runs = runs;
  }
}

/** The least tolerance for each eV/Å of force noise: the work that such a force does over a bond's length of 1 Å. */
const NOISE_LENGTH = 1;

/** Refuses a tolerance that an engine's noise would swamp. */
export function checkNoise({ name, noise = 0 }: ForceEngine, tolerance: number): void {
  const least = NOISE_LENGTH * noise;
  if (tolerance >= least) return;
  throw new InputError(
    `The forces of ${name} are noisy, by ${noise.toExponential(1)} eV/Å, so the tolerance ${tolerance.toExponential()} cannot be met. ` +
      `Ask for ${(1.1 * least).toExponential(1)} or more, or run the model in double precision.`,
  );
}

/** Does a study's work, which passes each run through `finish` to be stamped with the engine's count and kept. */
export async function keepingRuns<T>(
  engine: ForceEngine | undefined,
  work: (finish: (run: Run) => Run) => Promise<T>,
): Promise<T> {
  const finished: Run[] = [];
  try {
    return await work((run) => {
      const atomEvaluations = engine?.atomEvaluations;
      finished.push(atomEvaluations === undefined ? run : { ...run, atomEvaluations });
      return finished[finished.length - 1];
    });
  } catch (error) {
    throw error instanceof EngineError && finished.length > 0 ? new InterruptedStudy(error, finished) : error;
  }
}
