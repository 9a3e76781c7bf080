import { constants } from "node:os";
import { InputError } from "@optatc/core";
import { documentPieces, runSweep, type SweepOptions, type SweepResult } from "@optatc/sweep";
import { Display, formatCounts, formatProblems, formatTable } from "./sweep-display.js";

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

function toOptions(flags: SweepFlags): SweepOptions {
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

/** Runs `optatc sweep`: prints the result and sets the exit status. */
export async function sweepCommand(file: string | undefined, flags: SweepFlags): Promise<void> {
  const options = toOptions(flags);
  const display = new Display();
  const controller = new AbortController();
  const stop = (signal: NodeJS.Signals): void => controller.abort(signal);
  // Only Ctrl-C cancels what is on a cluster. A closed terminal or a login node's time limit must not.
  const signals: NodeJS.Signals[] = options.executor === "slurm" ? ["SIGINT"] : ["SIGINT", "SIGTERM"];
  for (const signal of signals) process.once(signal, stop);
  const stopListening = (): void => signals.forEach((signal) => process.off(signal, stop));
  try {
    const result = await runSweep(file, {
      ...options,
      signal: controller.signal,
      onProgress: (progress) => {
        display.progress(progress);
        // Nothing is left to stop in order, and a handler could not run while a large summary is being made.
        if (progress.finished === progress.total) stopListening();
      },
      onNotice: (message) => display.notice(message),
    });
    display.close();
    if (options.action !== "cancel") for (const line of formatProblems(result)) display.notice(line);
    if (result.scripts)
      display.notice(`${formatCounts(result)} Job arrays to submit: ${result.scripts.length}.`);
    for (const piece of flags.json ? documentPieces(result) : [formatText(result, options)])
      process.stdout.write(piece);
    if (!succeeded(result, options)) process.exitCode = 1;
  } catch (error) {
    display.close();
    if (!controller.signal.aborted) throw error;
    const message = "The sweep was stopped. Finished points are kept, and the same command does the rest.";
    display.notice(message);
    if (flags.json)
      process.stdout.write(`${JSON.stringify({ format: 1, error: { kind: "stopped", message } })}\n`);
    process.exitCode = 128 + constants.signals[controller.signal.reason as NodeJS.Signals];
  } finally {
    stopListening();
  }
}

export { runTask, serve } from "@optatc/sweep";
