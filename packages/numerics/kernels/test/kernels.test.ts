import fc from "fast-check";
import { afterEach, describe, expect, it } from "vitest";
import { InputError } from "@optatc/core";
import { binary } from "../src/generated/vectors.js";
import { Heap } from "../src/heap.js";
import { Arena, isShared, partsFor, setThreadCount, threaded } from "../src/index.js";
import { translate } from "../src/portable/translate.js";

const SEEDED = { seed: 1, numRuns: 10 };

afterEach(() => setThreadCount(1));

/** Irregular whole numbers, whose sums are exact in any order. */
const numbers = (length: number, seed: number) =>
  new Float64Array(length).map((_, k) => 1 + Math.round(50 + 50 * Math.sin(seed + 0.7 * k * k)));
const firstDifference = (a: Float64Array, b: Float64Array) => a.findIndex((x, k) => x !== b[k]);

describe("a heap", () => {
  it("gives zeroed, aligned arrays that keep their values while others come and go", () => {
    const heap = new Heap();
    const steps = fc.array(fc.tuple(fc.nat(2), fc.option(fc.nat(50_000), { freq: 3 })), { minLength: 20 });
    const property = fc.property(steps, (list) => {
      const owners = [0, 1, 2].map(() => ({
        arena: new Arena(heap),
        arrays: new Map<Float64Array, number>(),
      }));
      list.forEach(([owner, length], step) => {
        const { arena, arrays } = owners[owner];
        if (length === null) {
          arena.dispose();
          return arrays.clear();
        }
        const array = arena.doubles(length);
        expect([array.length, array.byteOffset % 64, array.some((x) => x !== 0)]).toEqual([length, 0, false]);
        arrays.set(array.fill(step + 1), step + 1);
      });
      for (const { arrays } of owners)
        for (const [array, value] of arrays) expect(array.every((x) => x === value)).toBe(true);
      for (const { arena } of owners) arena.dispose();
    });
    fc.assert(property, SEEDED);
  });

  it("joins what is freed, so that a larger array fits where smaller ones were", () => {
    const heap = new Heap();
    const arenas = [0, 1, 2].map(() => new Arena(heap));
    const [first] = arenas.map((arena) => arena.doubles(1000));
    for (const k of [1, 2, 0]) arenas[k].dispose();
    expect(arenas[0].doubles(3000).byteOffset).toBe(first.byteOffset);
  });

  it("refuses more than it can address, and stays usable", () => {
    const arena = new Arena();
    expect(() => arena.doubles(2 ** 29)).toThrow(InputError);
    expect([arena.doubles([1, 2]), Float64Array.of(1, 2)].map(isShared)).toEqual([true, false]);
  });
});

describe.each([1, 3])("vectors on %i threads", (threads) => {
  // Short ones leave every remainder of the vector instructions, and long ones are split among the threads.
  const lengths = fc.oneof(fc.nat(9), fc.integer({ min: 60_000, max: 60_020 }));
  const check = (expectOn: (arena: Arena, a: Float64Array, b: Float64Array) => void) => {
    setThreadCount(threads);
    expect(partsFor(60_000)).toBe(threads);
    const property = fc.property(lengths, fc.nat(100), (length, seed) => {
      const arena = new Arena();
      expectOn(arena, numbers(length, seed), numbers(length, seed + 1));
      arena.dispose();
    });
    fc.assert(property, SEEDED);
  };

  it("are multiplied, combined and summed as in a plain loop", () =>
    check((arena, a, b) => {
      const [x, y] = [arena.doubles(a), arena.doubles(b)];
      expect(threaded.dot(x, y)).toBe(a.reduce((sum, value, k) => sum + value * b[k], 0));
      threaded.combine(2, x, -3, y);
      expect(
        firstDifference(
          x,
          a.map((value, k) => 2 * value - 3 * b[k]),
        ),
      ).toBe(-1);
      for (const out of [arena.doubles(a.length), new Float64Array(a.length)]) {
        threaded.sum(2, arena.doubles([...a, ...b]), out);
        expect(
          firstDifference(
            out,
            a.map((value, k) => value + b[k]),
          ),
        ).toBe(-1);
      }
    }));

  it("are picked from and cleared at the listed places alone", () =>
    check((arena, a, b) => {
      const count = Math.floor(a.length / 3);
      const places = arena.integers(b.subarray(0, count).map((value, k) => ((value + k) % (count + 1)) - 1));
      const [source, out] = [arena.doubles(a), arena.doubles(b.subarray(0, 3 * count))];
      threaded.pick(source, places, out);
      expect(
        firstDifference(
          out,
          out.map((_, k) => a[3 * places[Math.floor(k / 3)] + (k % 3)] ?? 0),
        ),
      ).toBe(-1);
      const listed = new Set(places.filter((place) => place >= 0));
      threaded.clear(arena.integers([...listed]), source);
      expect(
        firstDifference(
          source,
          a.map((value, k) => (listed.has(k) ? 0 : value)),
        ),
      ).toBe(-1);
    }));
});

it("a kernel that is translated to JavaScript computes the same", () => {
  const memory = new Float64Array(1024);
  const { dot } = translate(Buffer.from(binary, "base64"), memory.buffer);
  const property = fc.property(fc.nat(100), fc.nat(100), (length, seed) => {
    const [a, b] = [numbers(length, seed), numbers(length, seed + 1)];
    memory.set(a, 256);
    memory.set(b, 512);
    for (const part of [0, 1]) dot(part, 2, length, 8 * 256, 8 * 512, 8 * 768);
    expect(memory[768] + memory[769]).toBe(a.reduce((sum, value, k) => sum + value * b[k], 0));
  });
  fc.assert(property, SEEDED);
});
