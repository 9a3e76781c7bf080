import { constants } from "node:os";
import { InputError } from "@optatc/core";
import { documentPieces, runSweep, type SweepOptions, type SweepResult } from "@optatc/sweep";
import { Display, formatCounts, formatProblems, formatTable } from "./sweep-display.js";
import { printJson } from "./terminal.js";

/** The options of `optatc sweep`, as parsed. */
export interface SweepFlags extends SweepOptions {
  /** Another name for `jobs`. */
  readonly concurrency?: number;
  /** Chooses the action of that name. */
  readonly status?: boolean;
  /** Likewise. */
  readonly collect?: boolean;
  /** Likewise. */
  readonly cancel?: boolean;
  /** Print one JSON document. */
  readonly json?: boolean;
}

/** The options that some flags stand for. */
export function toOptions(flags: SweepFlags): SweepOptions {
  const [action, other] = (["status", "collect", "cancel"] as const).filter((name) => flags[name]);
  if (other) throw new InputError(`Give --${action} or --${other}, not both.`);
  return { ...flags, action: action ?? "run", jobs: flags.jobs ?? flags.concurrency };
}

function formatText(result: SweepResult, { action, out, dryRun }: SweepOptions): string {
  const { counts, jobs = [], reused, scripts } = result;
  if (scripts) return scripts.join("\n");
  if (action === "cancel")
    return jobs.length > 0 ? `Cancelled Slurm jobs: ${jobs.join(", ")}.\n` : "Nothing to cancel.\n";
  const lines = [formatTable(result), "", formatCounts(result)];
  if (action === "run" && reused > 0) lines.push(`Results that were already in the folder: ${reused}.`);
  if (counts.queued + counts.running > 0) lines.push("Follow up with --status, --collect or --cancel.");
  else if (action === "status" && counts.done > 0) lines.push("--collect writes the summary.");
  else if (action !== "status" && !dryRun)
    lines.push(`See result.json, results.csv and report.html in ${out}.`);
  return `${lines.join("\n")}\n`;
}

function succeeded({ counts, points }: SweepResult, { action, dryRun, detach }: SweepOptions): boolean {
  if (action === "cancel") return true;
  if (dryRun) return points.every(({ id }) => id !== undefined);
  return action === "status" || (detach && action === "run")
    ? counts.failed + counts.interrupted === 0
    : counts.done === points.length;
}

/** What the work on a folder is given. `release` may be called once nothing is left to stop in order. */
interface Attendance {
  readonly display: Display;
  readonly watchers: Required<Pick<SweepOptions, "signal" | "onProgress" | "onNotice">>;
  release(): void;
}

/**
 * Does some work on a sweep folder with its progress shown, until it ends or a signal stops it. `stopped` is said then,
 * and `noun` is what the points are called.
 */
export async function attend(
  { executor, json }: Pick<SweepFlags, "executor" | "json">,
  noun: string,
  stopped: string,
  work: (attendance: Attendance) => Promise<void>,
): Promise<void> {
  const display = new Display(noun);
  const controller = new AbortController();
  const stop = (signal: NodeJS.Signals): void => controller.abort(signal);
  // Only Ctrl-C cancels what is on a cluster. A closed terminal or a login node's time limit must not.
  const signals: NodeJS.Signals[] = executor === "slurm" ? ["SIGINT"] : ["SIGINT", "SIGTERM"];
  for (const signal of signals) process.once(signal, stop);
  const stopListening = (): void => signals.forEach((signal) => process.off(signal, stop));
  try {
    const watchers: Attendance["watchers"] = {
      signal: controller.signal,
      onProgress: (progress) => display.progress(progress),
      onNotice: (message) => display.notice(message),
    };
    await work({ display, watchers, release: stopListening });
  } catch (error) {
    display.close();
    if (!controller.signal.aborted) throw error;
    display.notice(stopped);
    if (json) printJson({ format: 1, error: { kind: "stopped", message: stopped } });
    process.exitCode = 128 + constants.signals[controller.signal.reason as NodeJS.Signals];
  } finally {
    stopListening();
  }
}

/** Runs `optatc sweep`: prints the result and sets the exit status. */
export async function sweepCommand(file: string | undefined, flags: SweepFlags): Promise<void> {
  const options = toOptions(flags);
  const stopped = "The sweep was stopped. Finished points are kept, and the same command does the rest.";
  await attend(flags, "points", stopped, async ({ display, watchers, release }) => {
    const result = await runSweep(file, {
      ...options,
      ...watchers,
      onProgress: (progress) => {
        display.progress(progress);
        // A handler could not run while a large summary is being made.
        if (progress.finished === progress.total) release();
      },
    });
    display.close();
    if (result.scripts)
      display.notice(`${formatCounts(result)} Job arrays to submit: ${result.scripts.length}.`);
    for (const piece of flags.json ? documentPieces(result) : [formatText(result, options)])
      process.stdout.write(piece);
    if (options.action !== "cancel") for (const line of formatProblems(result)) display.notice(line);
    if (!succeeded(result, options)) process.exitCode = 1;
  });
}

export { runTask, serve } from "@optatc/sweep";
