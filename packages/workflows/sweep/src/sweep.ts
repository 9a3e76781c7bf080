import { InputError } from "@optatc/core";
import { checkKind, kindOfPlan, lockFolder, type Lock, type Table } from "@optatc/experiment";
import { describe, parametersAt } from "./grid.js";
import { computePoints } from "./local.js";
import { checkOptions } from "./options.js";
import { distinctPoints, draftOf, makePlan, type Draft, type Plan } from "./plan.js";
import { Tally } from "./progress.js";
import { NoSlurmError } from "./slurm/scheduler.js";
import { askStates, listSubmissions, openTasks } from "./slurm/submissions.js";
import { cancelSubmissions, draft, scriptsOf, send } from "./slurm/submit.js";
import { waitForTasks } from "./slurm/wait.js";
import { Store } from "./store.js";
import { GRID_SUMMARY, type Summary } from "./summary.js";
import { readState, type SweepState, type TaskStates } from "./state.js";
import type { SweepOptions, SweepResult, SweepSource } from "./types.js";

/** One call of a sweep. */
interface Call {
  readonly plan: Plan;
  readonly store: Store;
  readonly options: SweepOptions;
  readonly summary: Summary;
}

/** Experiments that need have nothing in common, to be run as the points of a sweep. */
export interface ExperimentList {
  /** What messages call the list. */
  readonly title: string;
  /** Where potential and plugin files are looked for first, as an absolute path. */
  readonly folder: string;
  /** Each experiment by its label, in the order in which they start. */
  readonly experiments: ReadonlyMap<string, Table>;
  /** What is written in place of the sweep's own summary. */
  readonly summary: Summary;
}

async function locked<T>(
  { store, options }: Call,
  action: (lock: Lock) => Promise<T>,
  attempts?: number,
): Promise<T> {
  const lock = await lockFolder(store.folder, { ...options, attempts });
  try {
    return await action(lock);
  } finally {
    lock.release();
  }
}

/** How the points stand. Slurm is asked only about those that were submitted and have left no record. */
async function look({ plan, store, options }: Call): Promise<SweepState> {
  let tasks: TaskStates = new Map();
  try {
    tasks = await askStates(openTasks(plan, store), options.signal);
  } catch (error) {
    // Silence from Slurm must not lead to a second submission. A folder that has left its cluster stays usable.
    const submits = options.executor === "slurm" && (options.action ?? "run") === "run" && !options.dryRun;
    const asks = options.action === "status" && !(error instanceof NoSlurmError);
    if (!(error instanceof InputError) || submits || asks) throw error;
    options.onNotice?.(`Points that were submitted to Slurm count as missing, because ${error.message}`);
  }
  return readState(plan, store, tasks, options.signal);
}

function withResult({ points }: SweepState): number {
  return points.filter(({ runs }) => runs.length > 0).length;
}

/** The points to start now: those with no result and no live task. */
function outstanding(plan: Plan, { points }: SweepState): number[] {
  const open = points.filter(
    ({ runs, status }) => runs.length === 0 && status !== "queued" && status !== "running",
  );
  const ids = new Set(open.map(({ id }) => id));
  return distinctPoints(plan, (id) => ids.has(id));
}

function announce({ plan, options }: Call, before: SweepState): void {
  const invalid = plan.points.flatMap(({ error }, index) => (error ? [index] : []));
  if (invalid.length > 0) {
    const first = `${describe(parametersAt(plan.grid, invalid[0]))}: ${plan.points[invalid[0]].error}`;
    options.onNotice?.(`${invalid.length} of ${plan.points.length} points cannot run. With ${first}`);
  }
  const earlier = before.points.filter(({ version }) => version !== undefined && version !== plan.version);
  if (earlier.length > 0) {
    options.onNotice?.(
      `Points kept from optatc ${earlier[0].version}: ${earlier.length}. ` +
        `To compute them with ${plan.version} and its corrections, give another --out.`,
    );
  }
  const cut = before.points.filter(({ status }) => status === "interrupted");
  if (cut.length > 0) {
    options.onNotice?.(
      `Interrupted points to redo: ${cut.length}. With ${describe(cut[0].parameters)}: ${cut[0].error}`,
    );
  }
}

async function conclude(
  { store, options, summary }: Call,
  after: SweepState,
  lock: Lock,
): Promise<SweepState> {
  lock.verify();
  await summary.write(store.folder, after, options.signal);
  return after;
}

function runLocally(call: Call): Promise<SweepResult> {
  const { plan, store, options } = call;
  return locked(call, async (lock) => {
    const before = await look(call);
    const alive = before.counts.queued + before.counts.running;
    if (alive > 0) {
      throw new InputError(
        `Slurm still has ${alive} points of this sweep. Wait with --executor slurm, or use --cancel.`,
      );
    }
    const indices = outstanding(plan, before);
    store.begin(plan, indices);
    announce(call, before);
    const tally = new Tally(before, options.onProgress);
    tally.show();
    // A fault in loading shows again when the summary is written, and must not stop the points.
    void call.summary.prepare?.().catch(() => undefined);
    await computePoints(plan, indices, store, options, (index, { error }) => {
      lock.verify();
      tally.finish(plan.points[index].id as string, error !== undefined);
    });
    const after = await readState(plan, store, new Map(), options.signal);
    return { ...(await conclude(call, after, lock)), reused: withResult(before) };
  });
}

/** The lock is held to submit and to write the summary. In between, the sweep can be collected or cancelled. */
async function runOnSlurm(call: Call): Promise<SweepResult> {
  const { plan, store, options } = call;
  const submitted: string[] = [];
  try {
    const { before, jobs } = await locked(call, async () => {
      const before = await look(call);
      const indices = outstanding(plan, before);
      const prepared = indices.length > 0 ? await draft(plan, indices, store, options) : undefined;
      store.begin(plan, indices);
      announce(call, before);
      if (!prepared) return { before, jobs: [] };
      submitted.push(prepared.context.folder);
      const jobs = await send(prepared);
      options.onNotice?.(`Points submitted: ${indices.length}. Slurm jobs: ${jobs.join(", ")}.`);
      return { before, jobs };
    });
    const reused = withResult(before);
    const tally = new Tally(before, options.onProgress);
    if (options.detach && tally.awaited.size > 0) return { ...(await look(call)), reused, jobs };
    tally.show();
    const after = await readState(
      plan,
      store,
      await waitForTasks(plan, store, tally, options),
      options.signal,
    );
    // Another command that waited for the same tasks may be writing the summary just now.
    return { ...(await locked(call, (lock) => conclude(call, after, lock), 500)), reused, jobs };
  } catch (error) {
    if (options.signal?.aborted) {
      const complain = (): void =>
        options.onNotice?.("Slurm did not answer, so the tasks may go on. Use --cancel.");
      await cancelSubmissions(submitted, AbortSignal.timeout(1500)).catch(complain);
    }
    throw error;
  }
}

async function rehearse(call: Call): Promise<SweepResult> {
  const { plan, store, options } = call;
  const now = await look(call);
  announce(call, now);
  if (options.executor !== "slurm") return { ...now, reused: withResult(now) };
  const scripts = scriptsOf(await draft(plan, outstanding(plan, now), store, options));
  return { ...now, reused: withResult(now), scripts };
}

async function perform(
  makeDraft: (() => Draft) | undefined,
  summary: Summary,
  options: SweepOptions,
): Promise<SweepResult> {
  checkOptions(options);
  const { action = "run" } = options;
  if (!makeDraft && (action === "run" || options.set?.length)) {
    throw new InputError(
      "Give the experiment file. Only --status, --collect and --cancel, with no --set, do without.",
    );
  }
  const store = new Store(options.out);
  // Cancelling comes first, as it must work even if the experiment file no longer does.
  const jobs =
    action === "cancel" ? await cancelSubmissions(listSubmissions(store).folders, options.signal) : undefined;
  const plan =
    !makeDraft || jobs
      ? store.readPlan()
      : await makePlan(makeDraft(), options, (id) => store.result(id) !== undefined);
  const call = { plan, store, options, summary };
  if (action === "status" || action === "cancel") {
    const now = await look(call);
    return { ...now, reused: withResult(now), jobs };
  }
  if (plan.grid.experiments && !makeDraft)
    throw new InputError(
      `${options.out} holds a ${kindOfPlan(plan)}. Add --collect to the command that started it.`,
    );
  checkKind(options.out, kindOfPlan(plan));
  store.check(summary.files);
  if (action === "collect") {
    store.readPlan();
    const now = await locked(call, async (lock) => conclude(call, await look(call), lock));
    return { ...now, reused: withResult(now) };
  }
  if (options.dryRun) return rehearse(call);
  return options.executor === "slurm" ? runOnSlurm(call) : runLocally(call);
}

async function stoppable({ signal }: SweepOptions, work: () => Promise<SweepResult>): Promise<SweepResult> {
  try {
    signal?.throwIfAborted();
    return await work();
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  }
}

/** Runs a sweep, or acts on one, as `options.action` says. */
export function runSweep(source: SweepSource, options: SweepOptions): Promise<SweepResult> {
  const makeDraft = source === undefined ? undefined : (): Draft => draftOf(source, options);
  return stoppable(options, () => perform(makeDraft, GRID_SUMMARY, options));
}

/** Like {@link runSweep}, for a list of experiments. A point's label is its parameter `row`. */
export function runList(
  { title, folder, experiments, summary }: ExperimentList,
  options: SweepOptions,
): Promise<SweepResult> {
  const axes = [["row", [...experiments.keys()]] as const];
  const grid = { base: {}, axes, experiments: [...experiments.values()] };
  return stoppable(options, () => perform(() => ({ name: title, title, folder, grid }), summary, options));
}
