import { sharedMemory } from "./heap.js";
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

/** The functions of one compiled AssemblyScript file. It is instantiated at first use. */
export class KernelModule<Name extends string> {
  private readonly binary: string;
  private loaded?: { module: WebAssembly.Module; functions: Record<Name, KernelFunction> };
  private readonly ids = new Map<Name, number>();

  /** @param binary - The module in base 64, as `tools/build-kernels.mjs` writes it. */
  constructor(binary: string) {
    this.binary = binary;
  }

  /** The raw exports, for callers that pass addresses themselves. */
  get functions(): Record<Name, KernelFunction> {
    return this.load().functions;
  }

  /** Calls a function on this thread. */
  call(name: Name, ...values: KernelArgument[]): number {
    return this.functions[name](...values.map(toNumber));
  }

  /** Calls `name(part, parts, ...values)` for each part, spread over the threads. */
  parallel(name: Name, parts: number, ...values: KernelArgument[]): void {
    if (parts === 1) return void this.call(name, 0, 1, ...values);
    const id = this.ids.get(name) ?? register(this.load().module, name);
    this.ids.set(name, id);
    runParts(id, this.functions[name], parts, values.map(toNumber));
  }

  private load(): { module: WebAssembly.Module; functions: Record<Name, KernelFunction> } {
    if (!this.loaded) {
      const module = new WebAssembly.Module(Buffer.from(this.binary, "base64"));
      const { exports } = new WebAssembly.Instance(module, { env: { memory: sharedMemory() } });
      this.loaded = { module, functions: exports as Record<Name, KernelFunction> };
    }
    return this.loaded;
  }
}
