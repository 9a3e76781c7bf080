export { optionsForLimit } from "./address-space.js";
export { Arena, isShared, spareHeap, withArena } from "./heap.js";
export { KernelModule, partsFor, type KernelArgument } from "./module.js";
export { MAX_THREADS, setThreadCount, threadCount, type KernelFunction } from "./pool.js";
export { threaded } from "./vectors.js";
export { packTables } from "./tables.js";
