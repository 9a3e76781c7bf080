import { InputError } from "@optatc/core";

const PAGE = 65536;
const LIMIT = 65535 * PAGE;
const ALIGNMENT = 64;

interface Block {
  start: number;
  end: number;
}

/** Each growth of a memory gives a new buffer over the same bytes. */
const owners = new WeakMap<ArrayBufferLike, Heap>();

/** A WebAssembly memory that all threads share. Views of it stay valid when it grows. */
export class Heap {
  private made?: WebAssembly.Memory;
  /** The unused ranges, in ascending order. */
  private readonly gaps: Block[] = [{ start: PAGE, end: LIMIT }];
  /** Memory past this address has never been used, so it is zero and not yet resident. */
  private untouched = PAGE;

  /** The memory, which reserves its addresses at first use. */
  get memory(): WebAssembly.Memory {
    return (this.made ??= new WebAssembly.Memory({ initial: 16, maximum: 65536, shared: true }));
  }

  /** Takes a zeroed range. */
  allocate(bytes: number): Block {
    const size = Math.ceil(bytes / ALIGNMENT + 1) * ALIGNMENT;
    const gap = this.gaps.find(({ start, end }) => end - start >= size);
    if (!gap) {
      throw new InputError(
        "The calculation needs more than the 4 GiB that WebAssembly can address. Use a smaller r_core, a looser tolerance or the cg backend.",
      );
    }
    const { memory } = this;
    const block = { start: gap.start, end: gap.start + size };
    gap.start = block.end;
    const pages = memory.buffer.byteLength / PAGE;
    const needed = Math.ceil(block.end / PAGE);
    if (needed > pages) memory.grow(Math.min(LIMIT / PAGE, Math.max(needed, 2 * pages)) - pages);
    new Float64Array(memory.buffer, block.start, Math.min(size, this.untouched - block.start) / 8).fill(0);
    this.untouched = Math.max(this.untouched, block.end);
    return block;
  }

  /** Takes the ranges back, and empties their list. */
  release(blocks: Block[]): void {
    const { gaps } = this;
    const sorted = [...gaps.splice(0), ...blocks.splice(0)].sort((a, b) => a.start - b.start);
    for (const block of sorted) {
      const last = gaps.at(-1);
      if (last?.end === block.start) last.end = block.end;
      else gaps.push(block);
    }
  }
}

/** Where arenas lie by default. */
export const mainHeap = new Heap();
/** Another 4 GiB, for data that no kernel reads together with the main heap's. */
export const spareHeap = new Heap();

/** The heap of an array that is, or is part of, one that an {@link Arena} made. */
export function heapOf(array: Float64Array | Int32Array): Heap | undefined {
  return owners.get(array.buffer);
}

/** Whether an array lies in the main heap. */
export function isShared(array: Float64Array): boolean {
  return heapOf(array) === mainHeap;
}

const abandoned = new FinalizationRegistry<[Heap, Block[]]>(([heap, blocks]) => heap.release(blocks));

/**
 * Owns zeroed, 64-byte-aligned arrays in a heap, each followed by at least 64 spare bytes.
 * They are freed by `dispose`, or once the arena is garbage: keep the arena for as long as its arrays.
 */
export class Arena {
  private readonly blocks: Block[] = [];
  private readonly heap: Heap;

  constructor(heap: Heap = mainHeap) {
    this.heap = heap;
    abandoned.register(this, [heap, this.blocks]);
  }

  /** An array of doubles of the given length, or a copy of the given values. */
  doubles(source: number | ArrayLike<number>): Float64Array {
    return this.array(Float64Array, source);
  }

  /** An array of 32-bit integers of the given length, or a copy of the given values. */
  integers(source: number | ArrayLike<number>): Int32Array {
    return this.array(Int32Array, source);
  }

  /** Frees every array. The arena can be used again. */
  dispose(): void {
    this.heap.release(this.blocks);
  }

  private array<T extends Float64Array | Int32Array>(
    type: { new (buffer: ArrayBuffer, offset: number, length: number): T; BYTES_PER_ELEMENT: number },
    source: number | ArrayLike<number>,
  ): T {
    const length = typeof source === "number" ? source : source.length;
    const block = this.heap.allocate(length * type.BYTES_PER_ELEMENT);
    this.blocks.push(block);
    const array = new type(this.heap.memory.buffer, block.start, length);
    owners.set(array.buffer, this.heap);
    if (typeof source !== "number") array.set(source);
    return array;
  }
}
