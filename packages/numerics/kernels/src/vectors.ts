import { binary, type Name } from "./generated/vectors.js";
import { Arena, heapOf } from "./heap.js";
import { KernelModule, partsFor } from "./module.js";
import { MAX_THREADS } from "./pool.js";

/** The functions of `assembly/vectors.ts`. */
export const kernels = new KernelModule<Name>(binary);
let partials: { arena: Arena; sums: Float64Array } | undefined;

/** Operations on {@link Arena} arrays, on all threads. */
export const threaded = {
  /** The inner product. */
  dot(a: Float64Array, b: Float64Array): number {
    if (!partials) {
      const arena = new Arena();
      partials = { arena, sums: arena.doubles(MAX_THREADS) };
    }
    const parts = partsFor(a.length);
    kernels.parallel("dot", parts, a.length, a, b, partials.sums);
    let sum = 0;
    for (let part = 0; part < parts; part++) sum += partials.sums[part];
    return sum;
  },

  /** Overwrites `target` with x · `target` + y · `other`. */
  combine(x: number, target: Float64Array, y: number, other: Float64Array): void {
    kernels.parallel("combine", partsFor(target.length), target.length, x, target, y, other, target);
  },

  /** Overwrites `out`, by default `source` itself, with x · `source`. */
  scale(x: number, source: Float64Array, out: Float64Array = source): void {
    kernels.parallel("combine", partsFor(out.length), out.length, x, source, 0, source, out);
  },

  /** Overwrites `out`, which may be any array, with the sum of the first `count` runs of its length in `arrays`. */
  sum(count: number, arrays: Float64Array, out: Float64Array): void {
    const target = heapOf(out) === heapOf(arrays) ? out : arrays;
    if (count > 1 || target.byteOffset !== arrays.byteOffset)
      kernels.parallel("sum", partsFor(out.length), out.length, count, arrays, target);
    if (target !== out) out.set(arrays.subarray(0, out.length));
  },

  /** Copies between any two arrays of one length. */
  copy(source: Float64Array, target: Float64Array): void {
    if (heapOf(source)) threaded.sum(1, source, target);
    else target.set(source);
  },

  /** Zeroes the listed entries. */
  clear(entries: Int32Array, target: Float64Array): void {
    kernels.parallel("clear", partsFor(entries.length), entries.length, entries, target);
  },

  /** Copies the 3-vector at `places[k]` of `source` to place k of `out`, or zero where the place is negative. */
  pick(source: Float64Array, places: Int32Array, out: Float64Array): void {
    kernels.parallel("pick", partsFor(out.length), places.length, places, source, out);
  },
};
