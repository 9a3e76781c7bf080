import {
  ConvergenceError,
  type Inverse,
  type IterationRecord,
  type Monitor,
  type Progress,
  type StageTools,
} from "@optatc/core";

/** The event loop gets a turn this often, so that timers and signals can abort a solve. */
const TURN_MILLISECONDS = 50;

/** Who watches a solve. */
export interface Watchers {
  /** Called after each step. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the solve, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** The monitor of one run. `size` names the run in errors. */
export function createMonitor(
  run: Pick<Progress, "method" | "coreRadius">,
  { onProgress, signal }: Watchers = {},
  size = `r_core = ${run.coreRadius}`,
): Monitor {
  signal?.throwIfAborted();
  const history: IterationRecord[] = [];
  const tools: Record<string, StageTools> = {};
  const counts = new Map<string, number>();
  let lastTurn = performance.now();
  const monitor: Monitor = {
    history,
    tools,
    async step(stage, residual) {
      const iteration = (counts.get(stage) ?? 0) + 1;
      counts.set(stage, iteration);
      history.push({ stage, residual });
      onProgress?.({ ...run, stage, residual, iteration });
      if (!Number.isFinite(residual)) monitor.fail(`The ${stage} stage diverged`);
      await monitor.breathe();
    },
    use(stage, used) {
      tools[stage] = { ...tools[stage], ...used };
    },
    async breathe() {
      if (performance.now() - lastTurn > TURN_MILLISECONDS) {
        await new Promise((resolve) => setImmediate(resolve));
        lastTurn = performance.now();
      }
      signal?.throwIfAborted();
    },
    fail(what, cure = "Try a larger r_core") {
      throw new ConvergenceError(`${what} (${run.method}, ${size}). ${cure}.`, history);
    },
  };
  return monitor;
}

/** Sets a preconditioner up, and records that a stage uses it. */
export async function engage(inverse: Inverse, monitor: Monitor, stage: string): Promise<void> {
  const preconditioner = await inverse.ready?.();
  if (preconditioner) monitor.use(stage, { preconditioner });
}
