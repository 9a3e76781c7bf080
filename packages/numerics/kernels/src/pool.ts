import { MessageChannel, Worker, type MessagePort } from "node:worker_threads";

/** The most parts that a job is split into. */
export const MAX_THREADS = 16;

// A job is a kernel, its arguments and a number of parts. Threads claim parts from one counter, so a worker
// that is still starting, or has no free core, delays nothing: the main thread takes its part.
// The main thread takes parts from the front and workers from the back, so that data stay in one core's cache.
const UNCLAIMED = 0;
const BACK = 1;
const UNFINISHED = 16;
const FAILED = 17;
const SLEEPERS = 32;
const [KERNEL, PARTS, ARITY, ARGUMENTS] = [0, 1, 2, 3];
const flags = new Int32Array(new SharedArrayBuffer(256));
const job = new Float64Array(new SharedArrayBuffer(512));

/** An idle worker watches for this long before it sleeps, because waking it takes longer than most jobs. */
const SPIN_MILLISECONDS = 5;

// Source text, so that no bundler or installer has a second file to find.
const WORKER = `
import("node:worker_threads").then(({ workerData, receiveMessageOnPort }) => {
  const { flags, job, port } = workerData;
  const kernels = [];
  for (let idle = 0, since = 0; ; idle++) {
    const left = Atomics.load(flags, ${UNCLAIMED});
    if (left === 0) {
      if (idle === 0) since = performance.now();
      if (idle % 4096 || performance.now() - since < ${SPIN_MILLISECONDS}) continue;
      Atomics.add(flags, ${SLEEPERS}, 1);
      Atomics.wait(flags, ${UNCLAIMED}, 0);
      Atomics.sub(flags, ${SLEEPERS}, 1);
    } else if (Atomics.compareExchange(flags, ${UNCLAIMED}, left, left - 1) === left) {
      try {
        while (kernels.length <= job[${KERNEL}]) {
          const { module, name, memory } = receiveMessageOnPort(port).message;
          kernels.push(new WebAssembly.Instance(module, { env: { memory } }).exports[name]);
        }
        const values = job.subarray(${ARGUMENTS}, ${ARGUMENTS} + job[${ARITY}]);
        kernels[job[${KERNEL}]](Atomics.sub(flags, ${BACK}, 1) - 1, job[${PARTS}], ...values);
      } catch {
        Atomics.store(flags, ${FAILED}, 1);
      }
      Atomics.sub(flags, ${UNFINISHED}, 1);
    }
    idle = -1;
  }
});`;

/** A WebAssembly function that takes and returns numbers. */
export type KernelFunction = (...values: number[]) => number;

interface Kernel {
  readonly module: WebAssembly.Module;
  readonly name: string;
  readonly memory: WebAssembly.Memory;
}

const registered: Kernel[] = [];
const workers: { worker: Worker; port: MessagePort }[] = [];
let threads = 1;

/** The number of threads that kernels run on, the main one included. */
export function threadCount(): number {
  return threads;
}

/** Sets the number of threads for the whole process. Workers never keep the process alive. */
export function setThreadCount(count: number): void {
  threads = Math.max(1, Math.min(MAX_THREADS, Math.floor(count)));
}

function startWorkers(count: number): void {
  while (workers.length < count) {
    const { port1: port, port2 } = new MessageChannel();
    for (const kernel of registered) port.postMessage(kernel);
    const workerData = { flags, job, port: port2 };
    const worker = new Worker(WORKER, { eval: true, execArgv: [], workerData, transferList: [port2] });
    worker.unref();
    port.unref();
    workers.push({ worker, port });
  }
}

/** Makes a kernel known to the workers and returns its number. */
export function register(kernel: Kernel): number {
  for (const { port } of workers) port.postMessage(kernel);
  return registered.push(kernel) - 1;
}

/** Runs `kernel(part, parts, ...values)` once for each part, on all threads, and waits for the end. */
export function runParts(id: number, kernel: KernelFunction, parts: number, values: number[]): void {
  startWorkers(Math.min(parts, threads) - 1);
  job[KERNEL] = id;
  job[PARTS] = parts;
  job[ARITY] = values.length;
  job.set(values, ARGUMENTS);
  Atomics.store(flags, UNFINISHED, parts);
  Atomics.store(flags, BACK, parts);
  Atomics.store(flags, UNCLAIMED, parts);
  if (Atomics.load(flags, SLEEPERS) > 0) Atomics.notify(flags, UNCLAIMED, threads - 1);
  for (let front = 0; Atomics.load(flags, UNFINISHED) > 0;) {
    const left = Atomics.load(flags, UNCLAIMED);
    if (left === 0 || Atomics.compareExchange(flags, UNCLAIMED, left, left - 1) !== left) continue;
    try {
      kernel(front++, parts, ...values);
    } catch {
      Atomics.store(flags, FAILED, 1);
    }
    Atomics.sub(flags, UNFINISHED, 1);
  }
  if (Atomics.exchange(flags, FAILED, 0)) throw new Error(`The kernel ${registered[id].name} failed.`);
}
