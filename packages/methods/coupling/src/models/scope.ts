import { Arena } from "@optatc/kernels";

/** Owns memory that the garbage collector does not see, and frees it all at once. */
export class Scope {
  private readonly owned: { dispose?(): void }[] = [];
  private readonly arena = new Arena();

  /** Takes charge of something and returns it. */
  own<T extends { dispose?(): void }>(resource: T): T {
    this.owned.push(resource);
    return resource;
  }

  /** A zeroed array that all threads can work on. @internal */
  doubles(length: number): Float64Array {
    return this.arena.doubles(length);
  }

  /** Integers that all threads can read: so many zeros, or a copy. @internal */
  integers(source: number | ArrayLike<number>): Int32Array {
    return this.arena.integers(source);
  }

  /** Frees everything. The scope can be used again. */
  dispose(): void {
    for (const resource of this.owned.splice(0)) resource.dispose?.();
    this.arena.dispose();
  }
}

/** Runs some work with a scope that ends with it. */
export async function scoped<T>(work: (scope: Scope) => Promise<T>): Promise<T> {
  const scope = new Scope();
  try {
    return await work(scope);
  } finally {
    scope.dispose();
  }
}
