import type { SweepOptions, SweepStatus } from "@optatc/sweep";
import { attend, sweepCommand, toOptions, type SweepFlags } from "./sweep.js";

/** The options of a command that keeps its experiments in a folder, if it is given one. */
export type FolderFlags = Omit<SweepFlags, "out"> & { readonly out?: string };

/** How a command speaks of its work. */
interface Words {
  /** The whole, such as `survey`. */
  readonly study: string;
  /** What the progress line counts. */
  readonly points: string;
  /** What a folder keeps. */
  readonly kept: string;
}

/** How such a study is run. */
type Execution = Omit<SweepOptions, "out" | "set" | "action"> & {
  readonly out?: string;
  readonly action?: Exclude<SweepOptions["action"], "cancel">;
};

/** Checks a request, and returns what runs it. */
export type Plan<Result> = () => (options: Execution) => Promise<Result>;

/** Whether a row or a site should have had an answer by now, and has none. */
export function isFault({ status, dryRun, detach }: FolderFlags, state: SweepStatus): boolean {
  return status || dryRun || detach ? state === "failed" || state === "interrupted" : state !== "done";
}

/** Runs a study of many experiments with its progress shown, and then shows its result. With `--cancel` it only cancels the folder's jobs. */
export async function inFolder<Result>(
  flags: FolderFlags,
  { study, points, kept }: Words,
  plan: Plan<Result>,
  show: (result: Result) => void,
): Promise<void> {
  const { out } = flags;
  const { action, set: _set, ...execution } = toOptions({ ...flags, out: out ?? "" });
  if (action === "cancel") return sweepCommand(undefined, { ...flags, set: undefined, out: execution.out });
  const run = plan();
  const next =
    out === undefined
      ? `With --out it would keep its finished ${kept}.`
      : `Finished ${kept} are kept, and the same command does the rest.`;
  await attend(flags, points, `The ${study} was stopped. ${next}`, async ({ display, watchers }) => {
    const result = await run({ ...execution, action, out, ...watchers });
    display.close();
    show(result);
  });
}
