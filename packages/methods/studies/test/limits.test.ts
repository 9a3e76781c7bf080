import { totalOf } from "@optatc/estimates";
import { expect, test } from "vitest";
import { limitOf } from "../src/heat/sums.js";

const SITES = [108, 256, 500, 864, 1372];

function limitFor(valueAt: (sites: number) => number, count: number, wander?: number) {
  const sites = SITES.slice(0, count);
  const { value, budget } = limitOf({ sites, values: sites.map(valueAt), doubt: 0, wander });
  return { value, estimate: totalOf(budget) };
}

test.for([3, 4, 5])(
  "the limit of %i cells covers what is left beyond 1 / N, within a factor of ten",
  (count) => {
    const { value, estimate } = limitFor((n) => 2 - 5 / n + 300 / n ** (5 / 3), count);
    expect(estimate).toBeGreaterThan(Math.abs(value - 2));
    expect(estimate).toBeLessThan(10 * Math.abs(value - 2));
  },
);

test("two limits that agree by chance do not pass for converged", () => {
  // The two higher terms cancel in the last change.
  const higher = (share: number) => (n: number) => 2 + 300 / n ** (5 / 3) - share / n ** 3;
  const change = (share: number) => limitFor(higher(share), 5).value - limitFor(higher(share), 4).value;
  const { value, estimate } = limitFor(higher(change(0) / (change(0) - change(1))), 5);
  expect(Math.abs(value - 2)).toBeGreaterThan(1e-4);
  expect(estimate).toBeGreaterThan(Math.abs(value - 2));
});

test("no limit is claimed to less than its values wander", () => {
  expect(limitFor(() => 2, 4, 0.07)).toEqual({ value: 2, estimate: 0.07 });
});
