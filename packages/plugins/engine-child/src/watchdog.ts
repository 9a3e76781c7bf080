import { Worker } from "node:worker_threads";

/** The watchdog's period in ms. It counts ticks, not the clock, so a suspended run does not time out on waking. */
const TICK = 250;
/** The shared slots: the process group that is waited for (0 for none), the ticks left, and whether it was ended. */
const [GROUP, TICKS, FIRED] = [0, 1, 2];

const SOURCE = `
import("node:worker_threads").then(({ workerData: slots }) => setInterval(() => {
  const group = Atomics.load(slots, ${GROUP});
  if (group === 0 || Atomics.sub(slots, ${TICKS}, 1) !== 0) return;
  Atomics.store(slots, ${FIRED}, 1);
  try { process.kill(-group, "SIGKILL"); } catch {}
}, ${TICK}));`;

let shared: Int32Array | undefined;

/** A blocking read holds the main thread, so another thread keeps the time. */
function slots(): Int32Array {
  if (!shared) {
    shared = new Int32Array(new SharedArrayBuffer(12));
    new Worker(SOURCE, { eval: true, execArgv: [], env: {}, workerData: shared }).unref();
  }
  return shared;
}

/** Kills a process group after this many seconds, unless {@link disarm} comes first. */
export function arm(group: number, seconds: number): void {
  Atomics.store(slots(), FIRED, 0);
  Atomics.store(slots(), TICKS, Math.min(2 ** 30, Math.ceil((1000 * seconds) / TICK)));
  Atomics.store(slots(), GROUP, group);
}

/** Stops the countdown, and tells whether it had run out. */
export function disarm(): boolean {
  Atomics.store(slots(), GROUP, 0);
  return Atomics.load(slots(), FIRED) === 1;
}
