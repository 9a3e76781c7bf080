import { engineOf } from "@optatc/atomistic";
import type { Run } from "@optatc/core";
import type { Reference } from "@optatc/defects";

/** What a failed study adds to its error, of whatever class, once some of its runs were finished. */
export interface UnfinishedStudy {
  /** The runs that were finished, with their estimates. */
  readonly runs?: readonly Run[];
}

/** Is told of a study's finished runs. The study waits for it. */
export type RunListener = (runs: readonly Run[]) => void | Promise<void>;

/** Gives an error a member that printing it leaves out. The reason of an aborted signal may be shared, and stays as it is. */
export function attach(error: unknown, name: string, value: unknown, signal?: AbortSignal): void {
  if (error instanceof Error && error !== signal?.reason)
    Reflect.defineProperty(error, name, { value, configurable: true });
}

/** The runs that a study has finished, which outlive its failure or interruption. */
export class FinishedRuns {
  private readonly runs: Run[] = [];
  private readonly reference: Pick<Reference, "crystal">;
  private readonly options: { readonly onRuns?: RunListener; readonly signal?: AbortSignal };
  private announced = 0;

  constructor(reference: Pick<Reference, "crystal">, options: FinishedRuns["options"]) {
    this.reference = reference;
    this.options = options;
  }

  /** Keeps a run, and returns it stamped with the engine's count. */
  add(run: Run): Run {
    const { atomEvaluations } = engineOf(this.reference.crystal.potential);
    const stamped = atomEvaluations === undefined ? run : { ...run, atomEvaluations };
    this.runs.push(stamped);
    return stamped;
  }

  /** Does the work of one more run. The listener first hears of those before it, and an error carries them. */
  async next<T>(work: () => Promise<T>): Promise<T> {
    const runs = [...this.runs];
    if (runs.length > this.announced) await this.options.onRuns?.(runs);
    this.announced = runs.length;
    try {
      return await work();
    } catch (error) {
      if (runs.length > 0) attach(error, "runs", runs, this.options.signal);
      throw error;
    }
  }
}
