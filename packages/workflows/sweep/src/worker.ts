import { Worker } from "node:worker_threads";
import { attempt, ConvergenceError, InputError, MatrixError } from "@optatc/core";
import {
  keepEngines,
  parseExperiment,
  version,
  runExperiment,
  type Experiment,
  type Table,
  type Result,
} from "@optatc/experiment";
import { identifier } from "./identity.js";
import { PULSE_DESCRIPTOR, WORKER_COMMAND } from "./names.js";

/** A point, as the sweep sends it. */
export interface Job {
  /** The name that the point had when the sweep was planned. */
  readonly id: string;
  /** Its experiment. */
  readonly raw: Table;
  /** Where its files are looked for first. */
  readonly folder: string;
}

/** What is kept of a computed point. */
export interface Computed {
  /** The program's version. */
  readonly version: string;
  /** The experiment with its defaults filled in. */
  readonly input: Experiment;
  /** The SHA-256 of the potential's file or plugin module. */
  readonly potential_sha256?: string;
  /** The numbers. */
  readonly result: Result;
}

/** A worker's answer: `computed` or else `error`. */
export interface Reply {
  /** Tells it from what a plugin may send. */
  readonly from: typeof WORKER_COMMAND;
  /** The result. */
  readonly computed?: Computed;
  /** The cause of the failure. */
  readonly error?: string;
  /** Whether the worker is fit for another point. */
  readonly reusable?: boolean;
  /** Its resident memory in bytes. */
  readonly memory?: number;
}

// A solve holds the main thread, so another thread states the memory. Its write fails once the sweep is gone, however
// that came about, and then it ends the process.
const PULSE = `
import("node:fs").then(({ writeSync }) => setInterval(() => {
  try {
    writeSync(${PULSE_DESCRIPTOR}, process.memoryUsage.rss() + "\\n");
  } catch (error) {
    if (error.code !== "EAGAIN") process.kill(process.pid, "SIGKILL");
  }
}, 100));`;

const CHANGED =
  "Its potential or plugin files, or optatc, changed after the sweep was started. Run the sweep again.";

async function compute({ id, raw, folder }: Job): Promise<Omit<Reply, "from">> {
  const unchanged = (): boolean => attempt(() => identifier(folder, version())(parseExperiment(raw))) === id;
  // A worker that has met a changed file is not used again, because modules stay in its cache.
  if (!unchanged()) return { error: CHANGED };
  let reply: Omit<Reply, "from">;
  try {
    const experiment = parseExperiment(raw);
    const outcome = await runExperiment(experiment, { folder, threads: experiment.solver?.threads ?? 1 });
    const { input, potentialSha256, result } = outcome;
    const computed = { version: outcome.version, input, potential_sha256: potentialSha256, result };
    reply = { computed, reusable: true };
  } catch (error) {
    const foreseen =
      error instanceof InputError || error instanceof ConvergenceError || error instanceof MatrixError;
    reply = { error: foreseen ? error.message : String(error), reusable: foreseen };
  }
  return unchanged() ? reply : { error: CHANGED };
}

/** Computes the points that the parent process sends, until it goes away. */
export function serve(): void {
  const send = process.send?.bind(process);
  if (!send) throw new InputError(`${WORKER_COMMAND} is started by optatc sweep, and is of no use alone.`);
  keepEngines();
  new Worker(PULSE, { eval: true, execArgv: [] }).unref();
  process.on("disconnect", () => process.exit());
  process.on("message", (job: Job) => {
    void compute(job).then((reply) => {
      const message: Reply = { ...reply, from: WORKER_COMMAND, memory: process.memoryUsage.rss() };
      send(message, () => undefined);
    });
  });
}
