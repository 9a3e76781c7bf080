import type { SparseMatrix } from "@optatc/core";
import { addScaled, dot, maxAbs, multiply, rescale, Triplets } from "@optatc/linalg";
import { setThreadCount } from "@optatc/kernels";
import { Multigrid, SparseOperator } from "../src/index.js";
import { gradedLaplacian, noise } from "./laplacians.js";
import fc from "fast-check";
import { afterEach, expect, it } from "vitest";

afterEach(() => setThreadCount(1));

function image(map: Multigrid | SparseOperator, vector: Float64Array) {
  const out = new Float64Array(vector.length);
  map.apply(vector, out);
  return out;
}

const difference = (a: Float64Array, b: Float64Array) =>
  maxAbs(a.map((value, k) => value - b[k])) / maxAbs(b);

/** The steps that preconditioned conjugate gradients take to gain eight digits. */
function iterations(matrix: SparseMatrix) {
  const cycle = new Multigrid(matrix, 1);
  const residual = noise(matrix.size);
  const direction = image(cycle, residual);
  const work = new Float64Array(matrix.size);
  const initial = dot(residual, direction);
  let steps = 0;
  for (let current = initial; !(current < 1e-16 * initial) && steps < 100; steps++) {
    multiply(matrix, direction, work);
    addScaled(residual, -current / dot(direction, work), work);
    cycle.apply(residual, work);
    addScaled(rescale(direction, dot(residual, work) / current), 1, work);
    current = dot(residual, work);
  }
  cycle.dispose();
  return steps;
}

const meshes = fc
  .tuple(
    fc.integer({ min: 1, max: 3 }),
    fc.integer({ min: 27, max: 1200 }),
    fc.constantFrom(undefined, 1e-6, 10),
  )
  .map(([dimension, size, shift]) => gradedLaplacian(dimension, Math.round(size ** (1 / dimension)), shift));

it("is symmetric and positive, and treats three right-hand sides as it does one", () => {
  const property = fc.property(meshes, fc.nat(), (matrix, seed) => {
    const [single, triple] = [new Multigrid(matrix, 1), new Multigrid(matrix, 3)];
    const [a, b] = [noise(3 * matrix.size, seed), noise(3 * matrix.size, seed + 1)];
    const [ofA, ofB] = [image(triple, a), image(triple, b)];
    expect(Math.min(dot(a, ofA), dot(b, ofB))).toBeGreaterThan(0);
    expect(Math.abs(dot(a, ofB) - dot(b, ofA))).toBeLessThan(1e-12 * Math.sqrt(dot(a, ofA) * dot(b, ofB)));
    for (const component of [0, 1, 2]) {
      const pick = (vector: Float64Array) => vector.filter((_, k) => k % 3 === component);
      expect(difference(pick(ofA), image(single, pick(a)))).toBeLessThan(1e-11);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 20 });
});

it.each([
  [1, 500, 30_000],
  [2, 25, 160],
  [3, 12, 26],
])("takes a number of steps that hardly depends on size in %iD", (dimension, small, large) => {
  const [few, many] = [small, large].map((side) => iterations(gradedLaplacian(dimension, side)));
  expect(many).toBeLessThanOrEqual(22);
  expect(many - few).toBeLessThanOrEqual(5);
});

it("takes disconnected, nearly singular pieces and rows with only a diagonal", () => {
  const pieces = [gradedLaplacian(2, 30, 1e-10), gradedLaplacian(3, 8, 1e-10), gradedLaplacian(1, 3, 1e-10)];
  const triplets = new Triplets(pieces.reduce((sum, piece) => sum + piece.size, 200));
  let offset = 0;
  for (; offset < 200; offset++) triplets.add(offset, offset, 1.1 ** offset);
  for (const { size, rowStart, columns, values } of pieces) {
    for (let row = 0; row < size; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
        triplets.add(offset + row, offset + columns[k], values[k]);
    }
    offset += size;
  }
  expect(iterations(triplets.build())).toBeLessThanOrEqual(22);
});

it.each([0, 1, 500])("inverts a diagonal matrix of size %i", (size) => {
  const triplets = new Triplets(size);
  for (let row = 0; row < size; row++) triplets.add(row, row, row + 2);
  const solution = image(new Multigrid(triplets.build(), 3), new Float64Array(3 * size).fill(1));
  expect(maxAbs(solution.map((value, k) => value * (Math.floor(k / 3) + 2) - 1))).toBeLessThan(1e-14);
});

it.each([1, 3] as const)("gives the same cycle and product of width %i on any number of threads", (width) => {
  const matrix = gradedLaplacian(2, 100);
  const vector = noise(width * matrix.size);
  const product = new Float64Array(vector.length);
  multiply(matrix, vector, product, width);
  const serial = image(new Multigrid(matrix, width), vector);
  for (const threads of [1, 3]) {
    setThreadCount(threads);
    expect(difference(image(new Multigrid(matrix, width), vector), serial)).toBe(0);
    expect(difference(image(new SparseOperator(matrix, width), vector), product)).toBeLessThan(1e-15);
  }
});
