import { AsyncLocalStorage } from "node:async_hooks";
import { WorkerProcess } from "./worker-process.js";
import type { Job, Reply } from "./worker.js";

/** Workers go on while results wait for the disk, up to this many. */
const MOST_UNSTORED = 8;

const sharedWorkers = new AsyncLocalStorage<WorkerProcess[]>();

/** Does some work whose pools, one after another and with equal threads, hand their workers on. A new worker takes a second to reach its full speed. */
export async function sharingWorkers<T>(work: () => Promise<T>): Promise<T> {
  const idle: WorkerProcess[] = [];
  try {
    return await sharedWorkers.run(idle, work);
  } finally {
    await Promise.all(idle.map((worker) => worker.kill()));
  }
}

/** What a pool computes, and with what. */
export interface PoolOptions<Item> {
  /** The most workers at a time. */
  readonly workers: number;
  /** The threads of each. */
  readonly threads: number;
  /** The bytes that they may hold together. */
  readonly budget: number;
  /** Describes an item to a worker. */
  readonly job: (item: Item) => Job;
  /** Stores a reply. If it rejects, the pool stops and rejects likewise. */
  readonly store: (item: Item, reply: Reply) => Promise<void>;
  /** Told when memory holds the sweep back. */
  readonly onNotice?: (message: string) => void;
  /** Kills the workers. Replies that have come are still stored. */
  readonly signal?: AbortSignal;
}

/**
 * Computes every item on persistent workers. A point starts only if there is room for it to grow as large as the
 * worker of any recent point. If the workers outgrow the budget even so, the youngest point goes back into the queue
 * and waits for the oldest, which is never stopped: so the sweep always advances.
 */
export async function runPool<Item>(items: readonly Item[], options: PoolOptions<Item>): Promise<void> {
  const { budget, signal } = options;
  const queue = items.toReversed();
  const shared = sharedWorkers.getStore();
  const idle = shared ?? [];
  const busy = new Map<WorkerProcess, Item>();
  const chores = new Set<Promise<void>>();
  const recentPeaks: number[] = [];
  const noticed = new Set<string>();
  const failures: unknown[] = [];
  let unstored = 0;
  let blocker: WorkerProcess | undefined;
  let wake = (): void => undefined;
  const nudge = (): void => wake();

  function notice(message: string): void {
    if (!noticed.has(message)) options.onNotice?.(message);
    noticed.add(message);
  }

  function track(chore: Promise<void>): void {
    const tracked = chore
      .catch((error: unknown) => void failures.push(error))
      .finally(() => {
        chores.delete(tracked);
        wake();
      });
    chores.add(tracked);
  }

  async function compute(worker: WorkerProcess, item: Item): Promise<void> {
    busy.set(worker, item);
    const reply = await worker.compute(options.job(item));
    recentPeaks.unshift(worker.peak);
    recentPeaks.length = Math.min(recentPeaks.length, 2 * options.workers);
    if (!busy.delete(worker)) return;
    if (blocker === worker) blocker = undefined;
    if (reply.reusable) idle.push(worker);
    else track(worker.kill());
    unstored++;
    dispatch();
    await options.store(item, reply).finally(() => unstored--);
  }

  function shed(): void {
    const held = (): number => [...idle, ...busy.keys()].reduce((sum, worker) => sum + worker.memory, 0);
    while (held() > budget && idle.length > 0 && idle.length + busy.size > 1) track(idle.shift()!.kill());
    while (held() > budget && busy.size > 1) {
      const workers = [...busy.keys()];
      const [oldest, youngest] = [workers[0], workers[workers.length - 1]];
      queue.push(busy.get(youngest)!);
      busy.delete(youngest);
      track(youngest.kill());
      blocker = oldest;
      notice("Fewer points run at a time, to stay within the memory budget.");
    }
    if (busy.size === 1 && held() > budget)
      notice("One point needs more than the memory budget. Such points run alone.");
  }

  function hasRoom(): boolean {
    if (unstored > MOST_UNSTORED || failures.length > 0) return false;
    if (busy.size === 0) return true;
    if (busy.size >= options.workers || blocker) return false;
    const expected = Math.max(0, ...recentPeaks);
    return (
      [...busy.keys()].reduce((sum, worker) => sum + Math.max(worker.memory, expected), expected) <= budget
    );
  }

  function dispatch(): void {
    shed();
    while (queue.length > 0 && hasRoom()) {
      const worker = idle.pop() ?? new WorkerProcess(options.threads);
      worker.onMemory = nudge;
      if (worker.usable) track(compute(worker, queue.pop()!));
    }
    // With nothing left to start, an idle worker only holds memory.
    if (queue.length === 0 && !shared) for (const worker of idle.splice(0)) track(worker.kill());
  }

  signal?.addEventListener("abort", nudge);
  try {
    while (queue.length + busy.size > 0 && failures.length === 0 && !signal?.aborted) {
      dispatch();
      await new Promise<void>((resolve) => (wake = resolve));
    }
  } finally {
    signal?.removeEventListener("abort", nudge);
    const workers = [...(shared ? [] : idle), ...busy.keys()];
    busy.clear();
    await Promise.all([...workers.map((worker) => worker.kill()), ...chores]);
  }
  if (failures.length > 0) throw failures[0];
  signal?.throwIfAborted();
}
