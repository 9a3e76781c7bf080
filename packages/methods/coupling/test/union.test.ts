import { expect, test } from "vitest";
import { ballsInUnion } from "../src/regions/union.js";

test("the union of two balls has the volume of its closed form", () => {
  const pair = (gap: number) =>
    ballsInUnion(
      [
        [1, 2, 3],
        [1 + gap, 2, 3],
      ],
      1,
      3,
    );
  expect([pair(0), pair(3)]).toEqual([1, 2]);
  expect(pair(1)).toBeCloseTo(1 + 3 / 4 - 1 / 16, 1);
});
