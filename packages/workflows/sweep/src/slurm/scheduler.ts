import { execFile } from "node:child_process";
import { InputError } from "@optatc/core";

// Everything that is asked of Slurm. It needs the controller alone: no accounting database.

/** What a cluster allows. */
export interface Limits {
  /** The most tasks in one array. */
  readonly arraySize: number;
  /** The most tasks that the controller holds, for all users together. */
  readonly jobCount: number;
}

/** What slurm.conf(5) gives as defaults. */
export const DEFAULT_LIMITS: Limits = { arraySize: 1001, jobCount: 10_000 };

/** How a job array is found again. */
export interface Placed {
  /** Its job name. */
  readonly name: string;
  /** The cluster that it was sent to; empty for the local one. Release 0.1.0 left that to `SLURM_CLUSTERS`. */
  readonly cluster?: string;
}

/** An array task that the controller remembers. */
export interface QueueEntry extends Placed {
  /** The array's job number. */
  readonly job: string;
  /** The task's index in the array. */
  readonly index: number;
  /** A state of squeue(1), in full. */
  readonly state: string;
  /** Why it is in that state. */
  readonly reason: string;
}

const ENDED = new Set([
  "BOOT_FAIL",
  "CANCELLED",
  "COMPLETED",
  "DEADLINE",
  "FAILED",
  "NODE_FAIL",
  "OUT_OF_MEMORY",
  "PREEMPTED",
  "REVOKED",
  "TIMEOUT",
]);

/** Whether a task in this state will not run again. An unknown state counts as alive. */
export function hasEnded(state: string): boolean {
  return ENDED.has(state);
}

/** A program of Slurm is not installed. */
export class NoSlurmError extends InputError {}

/** The cluster to which sbatch's variables send jobs; empty for the local one. */
export function chosenCluster(): string {
  const variable = process.env.SBATCH_CLUSTERS ? "SBATCH_CLUSTERS" : "SLURM_CLUSTERS";
  const cluster = process.env[variable] ?? "";
  if (cluster.includes(",") || cluster === "all")
    throw new InputError(
      `${variable} is "${cluster}", but a sweep follows its tasks on one cluster. Name one.`,
    );
  return cluster;
}

/** How a client is called. */
export interface CallOptions extends Pick<Placed, "cluster"> {
  /** Stops it. */
  readonly signal?: AbortSignal;
  /** Told each line that it prints on standard error while it keeps us waiting. */
  readonly onNotice?: (message: string) => void;
}

/** A client that is still running this many milliseconds after a complaint is waiting, not failing. */
const PATIENCE = 1000;

/** Runs a client without a shell, and without the variables by which users filter or change what it does. */
function call(
  program: string,
  words: readonly string[],
  { cluster = process.env.SLURM_CLUSTERS, signal, onNotice }: CallOptions,
  input = "",
): Promise<string> {
  const kept = Object.entries(process.env).filter(
    ([name]) => !/^(SQUEUE_|SCANCEL_|SBATCH_WAIT$|(SBATCH|SLURM)_CLUSTERS$)/.test(name),
  );
  const env = { ...Object.fromEntries(kept), ...(cluster && { SLURM_CLUSTERS: cluster }) };
  const options = { env, signal, maxBuffer: 256 << 20 };
  return new Promise((resolve, reject) => {
    const child = execFile(program, words, options, (error, output, complaint) => {
      if (!error) resolve(output);
      else if (signal?.aborted) reject(signal.reason as Error);
      else if (error.code !== "ENOENT")
        reject(new InputError(`${program} failed: ${complaint.trim() || error.message}`));
      else
        reject(new NoSlurmError(`${program} is not on the PATH. Run this on a login node of the cluster.`));
    });
    child.stderr?.on("data", (text: string) => {
      const show = (): void => void (child.exitCode === null && !child.killed && onNotice?.(text.trim()));
      setTimeout(show, PATIENCE).unref();
    });
    child.stdin?.on("error", () => undefined).end(input);
  });
}

/** Reads the limits from what `scontrol show config` prints. */
export function parseLimits(configuration: string): Limits {
  const read = (pattern: RegExp, otherwise: number): number =>
    Number(pattern.exec(configuration)?.[1] ?? otherwise);
  const arraySize = Math.min(
    read(/^MaxArraySize\s*=\s*(\d+)/m, DEFAULT_LIMITS.arraySize),
    read(/^SchedulerParameters\s*=.*\bmax_array_tasks=(\d+)/im, Infinity),
  );
  if (arraySize === 0)
    throw new InputError("This cluster allows no job arrays. Run a local sweep inside one job.");
  return { arraySize, jobCount: read(/^MaxJobCount\s*=\s*(\d+)/m, DEFAULT_LIMITS.jobCount) };
}

/** Asks the controller for its limits. */
export async function readLimits(options: CallOptions): Promise<Limits> {
  return parseLimits(await call("scontrol", ["show", "config"], options));
}

/** Submits a script and returns its job number. On a full queue, sbatch says so once and tries again for two minutes. */
export async function submit(
  script: string,
  words: readonly string[],
  options: CallOptions,
): Promise<string> {
  const output = await call("sbatch", ["--parsable", ...words], options, script);
  const job = /^(\d+)(?:;.*)?$/m.exec(output)?.[1];
  if (!job) throw new InputError(`sbatch gave no job number: ${output.trim()}`);
  return job;
}

/** The tasks of the named arrays. Names are used because squeue fails when asked for a number it has forgotten. */
export async function readQueue(arrays: readonly Placed[], signal?: AbortSignal): Promise<QueueEntry[]> {
  const parts: QueueEntry[][] = [];
  for (const [cluster, there] of byCluster(arrays))
    parts.push(await readQueueOf([...new Set(there.map(({ name }) => name))], { cluster, signal }));
  return parts.flat();
}

function byCluster<T extends Placed>(items: readonly T[]): [string | undefined, T[]][] {
  const clusters = [...new Set(items.map(({ cluster }) => cluster))];
  return clusters.map((cluster) => [cluster, items.filter((item) => item.cluster === cluster)]);
}

async function readQueueOf(names: readonly string[], options: CallOptions): Promise<QueueEntry[]> {
  const entries: QueueEntry[] = [];
  for (let start = 0; start < names.length; start += 1000) {
    const chosen = `--name=${names.slice(start, start + 1000).join(",")}`;
    const words = ["--noheader", "--all", "--array", "--states=all", chosen, "--format=%j|%F|%K|%T|%r"];
    for (const line of (await call("squeue", words, options)).split("\n")) {
      const [name, job, indices, state, reason] = line.trim().split("|");
      if (reason === undefined) continue;
      for (const index of expandIndices(indices))
        entries.push({ name, cluster: options.cluster, job, index, state, reason });
    }
  }
  return entries;
}

/** Tasks that ended before they started stay in one line even with `--array`, as in `2-5,7%2`. */
function expandIndices(text: string): number[] {
  return text
    .replace(/%.*/, "")
    .split(",")
    .flatMap((range) => {
      const [first, last = first, step = 1] = range.split(/[-:]/).map(Number);
      return Array.from(
        { length: Math.floor((last - first) / step) + 1 || 0 },
        (_, count) => first + count * step,
      );
    });
}

/** Cancels whole arrays. The last goes first, so that none is released by the end of the one that it waits for. */
export async function cancel(tasks: readonly QueueEntry[], signal?: AbortSignal): Promise<void> {
  for (const [cluster, there] of byCluster(tasks)) {
    const jobs = [...new Set(there.map(({ job }) => job))].sort((a, b) => Number(b) - Number(a));
    await call("scancel", ["--quiet", ...jobs], { cluster, signal });
  }
}
