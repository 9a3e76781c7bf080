import { InputError, MatrixError } from "@optatc/core";
import { maxAbs, multiply, Triplets } from "@optatc/linalg";
import { requires } from "../../../../tools/testing/programs.js";
import { cholmod } from "../src/index.js";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";

/** The Laplacian of a ring with chords, plus `shift` on the diagonal: its lowest eigenvalue is `shift`. */
function ring(size: number, chords: number, shift: number) {
  const triplets = new Triplets(size);
  for (let row = 0; row < size; row++) {
    triplets.add(row, row, shift);
    for (let chord = 1; chord <= chords; chord++) {
      const [other, weight] = [(row + chord ** 3) % size, 1.1 + Math.sin(row * chord)];
      for (const [i, j] of [
        [row, other],
        [other, row],
      ]) {
        triplets.add(i, i, weight);
        triplets.add(i, j, -weight);
      }
    }
  }
  return triplets.build();
}

const absent = await Promise.resolve(cholmod.factorize(ring(0, 0, 1), "positive-definite")).then(
  () => false,
  (error) => error instanceof InputError,
);

describe("with the library", () => {
  beforeEach((context) => requires(context, "CHOLMOD and koffi", !absent));

  it("solves positive definite systems twice from one factorisation", async () => {
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 400 }), fc.nat(8), async (size, chords) => {
      const matrix = ring(size, chords, 0.1);
      const factorization = await cholmod.factorize(matrix, "positive-definite");
      for (const frequency of [1, 2]) {
        const expected = new Float64Array(size).map((_, k) => Math.cos(frequency * k));
        const rhs = new Float64Array(size);
        multiply(matrix, expected, rhs);
        expect(maxAbs(factorization.solve(rhs).map((value, k) => value - expected[k]))).toBeLessThan(1e-12);
      }
      factorization.dispose!();
      expect(() => factorization.solve(new Float64Array(size))).toThrow(/after dispose/);
    });
    await fc.assert(property, { seed: 5, numRuns: 25 });
  });

  it.each([0, -0.05, NaN])("refuses matrices whose lowest eigenvalue is %f", async (shift) => {
    for (const size of [2, 3, 7, 30, 31, 400, 401]) {
      for (const chords of [1, 8])
        await expect(cholmod.factorize(ring(size, chords, shift), "positive-definite")).rejects.toThrow(
          MatrixError,
        );
    }
  });

  it("says what to install if the library is elsewhere", async () => {
    vi.stubEnv("OPTATC_CHOLMOD", "/nowhere/libcholmod.so");
    await expect(freshFactorization()).rejects.toThrow(/not at \/nowhere.*apt install/);
  });
});

async function freshFactorization() {
  vi.resetModules();
  return (await import("../src/index.js")).cholmod.factorize(ring(3, 1, 1), "positive-definite");
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.doUnmock("koffi");
});

it("says what to install if koffi is missing", async () => {
  vi.doMock("koffi", () => {
    throw new Error("Cannot find package");
  });
  await expect(freshFactorization()).rejects.toThrow(/npm install koffi/);
});

it("refuses other kinds and too many unknowns", async () => {
  await expect(cholmod.factorize(ring(3, 1, 1), "general")).rejects.toThrow(InputError);
  await expect(cholmod.factorize({ ...ring(0, 0, 1), size: 2e7 }, "positive-definite")).rejects.toThrow(
    /at most/,
  );
});
