import { Arena, KernelModule, MAX_THREADS } from "@optatc/kernels";
import { binary, type Name } from "../generated/fronts.js";

/** The kernels of `assembly/fronts.ts`. */
export const kernels = new KernelModule<Name>(binary);

/** Hands out consecutive addresses from an arena, in further chunks when delayed pivots outgrow the plan. */
export class Tape {
  /** The next free address. */
  address: number;
  private end: number;
  private readonly arena: Arena;
  private readonly chunk: number;

  /** @param length - The doubles expected. */
  constructor(arena: Arena, length: number) {
    this.arena = arena;
    this.chunk = Math.ceil(length / 8);
    this.address = arena.doubles(length).byteOffset;
    this.end = this.address + 8 * length;
  }

  /** Makes sure of room for `length` doubles at the address, and returns that. */
  reserve(length: number): number {
    if (this.address + 8 * length > this.end) {
      this.address = this.arena.doubles(length + this.chunk).byteOffset;
      this.end = this.address + 8 * (length + this.chunk);
    }
    return this.address;
  }
}

/** An array that can be lengthened, keeping its values. */
export class Growing<T extends Int32Array | Float64Array> {
  array: T;
  /** The address of the array. */
  address: number;
  private arena = new Arena();
  private readonly allocate: (arena: Arena, length: number) => T;

  constructor(length: number, allocate: (arena: Arena, length: number) => T) {
    this.allocate = allocate;
    this.array = allocate(this.arena, length);
    this.address = this.array.byteOffset;
  }

  /** Makes sure that it has at least the given length. */
  reserve(length: number): void {
    if (length <= this.array.length) return;
    const arena = new Arena();
    const array = this.allocate(arena, Math.ceil(1.25 * length));
    array.set(this.array);
    this.arena.dispose();
    [this.arena, this.array, this.address] = [arena, array, array.byteOffset];
  }

  dispose(): void {
    this.arena.dispose();
  }
}

/** The addresses of scratch space for fronts of up to `capacity` variables. */
export interface Workspace {
  readonly capacity: number;
  /** The panels of L and of L D. */
  readonly left: number;
  readonly right: number;
  /** Two columns. */
  readonly first: number;
  readonly second: number;
  readonly tiles: number;
}

/** Allocates scratch space. */
export function workspace(arena: Arena, capacity: number): Workspace {
  const panel = kernels.functions.panelLength(capacity);
  const [left, right, first, second, tiles] = [
    panel,
    panel,
    capacity + 8,
    capacity + 8,
    32 * MAX_THREADS,
  ].map((length) => arena.doubles(length).byteOffset);
  return { capacity, left, right, first, second, tiles };
}
