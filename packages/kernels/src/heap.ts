import { InputError } from "@optatc/core";

const PAGE = 65536;
const LIMIT = 65535 * PAGE;
const ALIGNMENT = 64;

interface Block {
  start: number;
  end: number;
}

let memory: WebAssembly.Memory | undefined;
/** The unused ranges, in ascending order. */
const gaps: Block[] = [{ start: PAGE, end: LIMIT }];
/** Memory past this address has never been used, so it is zero and not yet resident. */
let untouched = PAGE;

/** The one memory that all kernels and threads share. Views of it stay valid when it grows. */
export function sharedMemory(): WebAssembly.Memory {
  return (memory ??= new WebAssembly.Memory({ initial: 16, maximum: 65536, shared: true }));
}

function allocate(bytes: number): Block {
  const size = Math.ceil(bytes / ALIGNMENT + 1) * ALIGNMENT;
  const gap = gaps.find(({ start, end }) => end - start >= size);
  if (!gap) {
    throw new InputError(
      "The calculation needs more than the 4 GiB that WebAssembly can address. Use a smaller r_core, a looser tolerance or the cg backend.",
    );
  }
  const block = { start: gap.start, end: gap.start + size };
  gap.start = block.end;
  const pages = sharedMemory().buffer.byteLength / PAGE;
  const needed = Math.ceil(block.end / PAGE);
  if (needed > pages) sharedMemory().grow(Math.min(LIMIT / PAGE, Math.max(needed, 2 * pages)) - pages);
  new Float64Array(sharedMemory().buffer, block.start, Math.min(size, untouched - block.start) / 8).fill(0);
  untouched = Math.max(untouched, block.end);
  return block;
}

function release(blocks: Block[]): void {
  const sorted = [...gaps.splice(0), ...blocks.splice(0)].sort((a, b) => a.start - b.start);
  for (const block of sorted) {
    const last = gaps.at(-1);
    if (last?.end === block.start) last.end = block.end;
    else gaps.push(block);
  }
}

/** Each growth of the memory gives a new buffer over the same bytes. */
const buffers = new WeakSet<ArrayBufferLike>();

/** Whether an array is, or is part of, one that an {@link Arena} made. */
export function isShared(array: Float64Array): boolean {
  return buffers.has(array.buffer);
}

const abandoned = new FinalizationRegistry(release);

/**
 * Owns zeroed, 64-byte-aligned arrays in the shared memory, each followed by at least 64 spare bytes.
 * They are freed by `dispose`, or once the arena is garbage: keep the arena for as long as its arrays.
 */
export class Arena {
  private readonly blocks: Block[] = [];

  constructor() {
    abandoned.register(this, this.blocks);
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
    release(this.blocks);
  }

  private array<T extends Float64Array | Int32Array>(
    type: { new (buffer: ArrayBuffer, offset: number, length: number): T; BYTES_PER_ELEMENT: number },
    source: number | ArrayLike<number>,
  ): T {
    const length = typeof source === "number" ? source : source.length;
    const block = allocate(length * type.BYTES_PER_ELEMENT);
    this.blocks.push(block);
    const array = new type(sharedMemory().buffer, block.start, length);
    buffers.add(array.buffer);
    if (typeof source !== "number") array.set(source);
    return array;
  }
}
