import { expect, test } from "vitest";
import { interpolateSamples } from "../src/cubic-table.js";
import { stepsOf } from "../src/embedding-table.js";

const STEP = 0.01;

function stepsIn(flaw: (density: number) => number) {
  const samples = Float64Array.from({ length: 1000 }, (_, k) => -Math.sqrt(k * STEP) + flaw(k * STEP));
  return stepsOf(interpolateSamples(samples, STEP));
}

test("a jump of the embedding function is found, with its place and size", () => {
  expect(stepsIn((density) => (density > 4.203 ? -2e-3 : 0))).toEqual([
    { density: expect.closeTo(4.205, 6), size: expect.closeTo(2e-3, 6) },
  ]);
});

test.for<[string, (density: number) => number]>([
  ["a smooth function", () => 0],
  ["a kink", (density) => 0.1 * Math.max(0, density - 4.2)],
  ["rounding", (density) => 1e-4 * Math.sin(1e5 * density ** 2)],
])("%s is no jump", ([, flaw]) => expect(stepsIn(flaw)).toEqual([]));
