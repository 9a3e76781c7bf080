import { ConvergenceError, type IterationRecord } from "@optatc/core";
import type { SolverOptions } from "../problem.js";

/** The event loop gets a turn this often, so that timers and signals can abort a solve. */
const TURN_MILLISECONDS = 50;

/** Records a solve's steps, reports them, and lets it be aborted. */
export class Monitor {
  /** Every step so far. */
  readonly history: IterationRecord[] = [];
  private readonly options: Pick<SolverOptions, "onProgress" | "signal">;
  private readonly run: { method: string; coreRadius: number };
  private readonly counts = new Map<string, number>();
  private lastTurn = performance.now();

  constructor(
    run: { method: string; coreRadius: number },
    options: Pick<SolverOptions, "onProgress" | "signal"> = {},
  ) {
    this.run = run;
    this.options = options;
    options.signal?.throwIfAborted();
  }

  /** Records a step. */
  async step(stage: string, residual: number): Promise<void> {
    const iteration = (this.counts.get(stage) ?? 0) + 1;
    this.counts.set(stage, iteration);
    this.history.push({ stage, residual });
    this.options.onProgress?.({ ...this.run, stage, residual, iteration });
    if (!Number.isFinite(residual)) this.fail(`The ${stage} stage diverged`);
    await this.breathe();
  }

  /** Throws if the solve was aborted. Call it within long steps. */
  async breathe(): Promise<void> {
    if (performance.now() - this.lastTurn > TURN_MILLISECONDS) {
      await new Promise((resolve) => setImmediate(resolve));
      this.lastTurn = performance.now();
    }
    this.options.signal?.throwIfAborted();
  }

  /** Gives up, with the history so far. */
  fail(what: string, cure = "Try a larger r_core, a smaller load or more solver.max_iterations"): never {
    throw new ConvergenceError(
      `${what} (${this.run.method}, r_core = ${this.run.coreRadius}). ${cure}.`,
      this.history,
    );
  }
}

/** Below this strain, steps that no longer shrink are rounding error. */
const ROUNDING = 1e-9;
/** Above this strain, a step says nothing about the next. */
const LINEAR = 1e-3;

/** Whether a contracting iteration is within `target` of its limit, or as close as rounding lets it come. */
export function hasSettled(step: number, previous: number, target: number): boolean {
  if (step > LINEAR) return false;
  const contraction = step / Math.min(previous, 10 * LINEAR);
  if (step < ROUNDING && contraction > 0.5) return true;
  return step * (contraction > 0 ? Math.min(1, 3 * contraction) : 1) <= target;
}
