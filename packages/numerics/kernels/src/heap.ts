import { InputError } from "@optatc/core";
import { addressRoom } from "./address-space.js";

const PAGE = 65536;
const LIMIT = 65535 * PAGE;
const ALIGNMENT = 64;

interface Block {
  start: number;
  end: number;
}

/** Where a heap's bytes lie: in a WebAssembly memory, or else in a plain buffer that has its full size from the start. */
export type Memory = WebAssembly.Memory | { readonly buffer: ArrayBuffer };

/** Reserves a heap's addresses. They cost no memory until they are used. */
function reserve(bytes: number): Memory {
  try {
    return new WebAssembly.Memory({ initial: 16, maximum: bytes / PAGE, shared: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    process.emitWarning(
      "The address space is too small for WebAssembly (ulimit -v), so optatc computes in JavaScript, on one thread. " +
        "For full speed, set NODE_OPTIONS=--disable-wasm-trap-handler (Node 20.15 or later).",
    );
    return { buffer: new ArrayBuffer(bytes) };
  }
}

/** Each growth of a memory gives a new buffer over the same bytes. */
const owners = new WeakMap<ArrayBufferLike, Heap>();

/** A WebAssembly memory that all threads share. Views of it stay valid when it grows. */
export class Heap {
  private made?: Memory;
  private capacity = LIMIT;
  /** The unused ranges, in ascending order. */
  private readonly gaps: Block[] = [];
  /** Memory past this address has never been used, so it is zero and not yet resident. */
  private untouched = PAGE;

  /** The memory, which reserves its addresses at first use: at most half of those left, as JavaScript needs the rest. */
  get memory(): Memory {
    if (!this.made) {
      this.capacity = Math.min(LIMIT, Math.max(16, Math.floor(addressRoom() / 2 / PAGE)) * PAGE);
      this.made = reserve(this.capacity);
      this.gaps.push({ start: PAGE, end: this.capacity });
    }
    return this.made;
  }

  /** Takes a zeroed range. */
  allocate(bytes: number): Block {
    const { memory, capacity } = this;
    const size = Math.ceil(bytes / ALIGNMENT + 1) * ALIGNMENT;
    const gap = this.gaps.find(({ start, end }) => end - start >= size);
    if (!gap) {
      const most =
        capacity < LIMIT
          ? `${(capacity / 2 ** 30).toFixed(1)} GiB that ulimit -v leaves for it`
          : "4 GiB that WebAssembly can address";
      throw new InputError(
        `The calculation needs more than the ${most}. Use a smaller r_core, a looser tolerance or the cg backend.`,
      );
    }
    const block = { start: gap.start, end: gap.start + size };
    gap.start = block.end;
    const pages = memory.buffer.byteLength / PAGE;
    const needed = Math.ceil(block.end / PAGE);
    if (needed > pages && "grow" in memory)
      memory.grow(Math.min(capacity / PAGE, Math.max(needed, 2 * pages)) - pages);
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

  constructor(private readonly heap: Heap = mainHeap) {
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

/** Does some work with an arena, whose arrays are freed when it ends. */
export function withArena<T>(work: (arena: Arena) => T): T {
  const arena = new Arena();
  try {
    return work(arena);
  } finally {
    arena.dispose();
  }
}
