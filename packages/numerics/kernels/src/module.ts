import { heapOf, mainHeap, type Heap, type Memory } from "./heap.js";
import { translate } from "./portable/translate.js";
import { register, runParts, threadCount, type KernelFunction } from "./pool.js";

/** A number, or an {@link Arena} array, which the kernel receives as its address. */
export type KernelArgument = number | Float64Array | Int32Array;

/** Below this many multiplications or so, handing work to another thread costs more than it saves. */
const WORK_PER_PART = 20_000;

/** How many parts to split a job into, given roughly how many multiplications it takes. */
export function partsFor(work: number): number {
  return Math.max(1, Math.min(threadCount(), Math.floor(work / WORK_PER_PART)));
}

function toNumber(value: KernelArgument): number {
  return typeof value === "number" ? value : value.byteOffset;
}

/** The heap that a call's arrays lie in. */
function heapFor(values: KernelArgument[]): Heap {
  for (const value of values) if (typeof value !== "number") return heapOf(value) ?? mainHeap;
  return mainHeap;
}

interface Instance<Name extends string> {
  /** What other threads need to run it. Absent where it runs as JavaScript, on this thread alone. */
  readonly shared?: { readonly module: WebAssembly.Module; readonly memory: WebAssembly.Memory };
  readonly functions: Record<Name, KernelFunction>;
  /** The functions' numbers among the workers. */
  readonly ids: Map<Name, number>;
}

function instantiate<Name extends string>(binary: Buffer<ArrayBuffer>, memory: Memory): Instance<Name> {
  type Functions = Instance<Name>["functions"];
  if (!("grow" in memory))
    return { functions: translate(binary, memory.buffer) as Functions, ids: new Map() };
  const module = new WebAssembly.Module(binary);
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  return { shared: { module, memory }, functions: exports as Functions, ids: new Map() };
}

/** The functions of one compiled AssemblyScript file. It is instantiated at first use on each heap. */
export class KernelModule<Name extends string> {
  private readonly instances = new Map<Heap, Instance<Name>>();

  /** @param binary - The module in base 64, as `tools/build-kernels.mjs` writes it. */
  constructor(private readonly binary: string) {}

  /** The raw exports, for callers that pass addresses in the main heap themselves. */
  get functions(): Record<Name, KernelFunction> {
    return this.on(mainHeap).functions;
  }

  /** Calls a function on this thread. Its arrays must lie in one heap. */
  call(name: Name, ...values: KernelArgument[]): number {
    return this.on(heapFor(values)).functions[name](...values.map(toNumber));
  }

  /** Calls `name(part, parts, ...values)` for each part, spread over the threads. */
  parallel(name: Name, parts: number, ...values: KernelArgument[]): void {
    if (parts === 1) return void this.call(name, 0, 1, ...values);
    const { shared, functions, ids } = this.on(heapFor(values));
    if (!shared) {
      for (let part = 0; part < parts; part++) this.call(name, part, parts, ...values);
      return;
    }
    const id = ids.get(name) ?? register({ ...shared, name });
    ids.set(name, id);
    runParts(id, functions[name], parts, values.map(toNumber));
  }

  private on(heap: Heap): Instance<Name> {
    let instance = this.instances.get(heap);
    if (!instance) {
      instance = instantiate(Buffer.from(this.binary, "base64"), heap.memory);
      this.instances.set(heap, instance);
    }
    return instance;
  }
}
