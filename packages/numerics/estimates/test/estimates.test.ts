import type { ErrorBudget, Solution } from "@optatc/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { extrapolated, growthFor, judge, seriesTerm, sumOf, totalOf, withBudgets } from "../src/index.js";

const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
const budgets: fc.Arbitrary<ErrorBudget> = fc.array(
  fc.record({
    name: fc.constantFrom("region", "mesh", "noise"),
    size: between(1e-9, 1),
    rate: fc.option(between(1, 6), { nil: undefined }),
  }),
  { maxLength: 4 },
);
const after = (budget: ErrorBudget, growth: number) =>
  budget.map((term) => ({ ...term, size: term.size / growth ** (term.rate ?? 0) }));
const seeded = { seed: 1, numRuns: 200 };

describe("budgets", () => {
  it("add up term by term, and their sum never falls faster than they do", () => {
    const property = fc.property(budgets, budgets, (one, other) => {
      const sum = sumOf(one, other);
      expect(new Set(sum.map(({ name }) => name)).size).toBe(sum.length);
      expect(totalOf(sum)).toBeCloseTo(totalOf(one) + totalOf(other), 12);
      expect(totalOf(after(sum, 2)) + 1e-12).toBeGreaterThan(totalOf(after([...one, ...other], 2)));
    });
    fc.assert(property, seeded);
  });

  it("give a run its estimates, unless a term is unknown", () => {
    const energy = [
      { name: "region", size: 3, rate: 2 },
      { name: "noise", size: 1 },
    ];
    const run = withBudgets(
      { solution: {} as Solution },
      { energy, strain: [{ name: "region", size: NaN }] },
    );
    expect(run).toEqual({ solution: {}, energyErrorEstimate: 4, errorBudget: { energy } });
  });
});

describe("extrapolation", () => {
  it("finds the limit of a power law", () => {
    const property = fc.property(between(-9, 9), between(1.1, 3), between(1, 6), (factor, growth, rate) => {
      expect(extrapolated(5 + factor / growth ** rate, 5 + factor, growth, rate)).toBeCloseTo(5, 10);
    });
    fc.assert(property, seeded);
  });

  const termOf = (sizes: number[], error: (size: number) => number) =>
    seriesTerm(
      "region",
      sizes.map((size, k) => ({ size, change: error(size) - error(sizes[k - 1]) })),
      4,
    ).size;

  it("covers a series that falls a power more slowly than it should", () => {
    const ratio = termOf([4, 6, 9], (size) => size ** -3) / 9 ** -3;
    expect(ratio).toBeGreaterThan(1.5);
    expect(ratio).toBeLessThan(3);
  });

  it("does not trust two sizes that agree by chance, or one alone", () => {
    expect(termOf([1, 2, 4], (size) => (size === 1 ? 16 : 1))).toBeCloseTo(1 / 16, 12);
    expect(termOf([1], () => 1)).toBe(Infinity);
  });
});

describe("a tolerance", () => {
  it("is met at the size that is chosen for it, and not at a much smaller one", () => {
    const property = fc.property(budgets, between(1e-6, 1), (budget, tolerance) => {
      fc.pre(totalOf(after(budget, Infinity)) < tolerance / 2);
      const growth = growthFor(budget, tolerance);
      expect(growth === undefined).toBe(judge([budget], tolerance).toleranceMet);
      if (growth === undefined) return;
      expect(totalOf(after(budget, growth))).toBeLessThan(tolerance);
      expect(totalOf(after(budget, growth / 1.5))).toBeGreaterThan(tolerance);
    });
    fc.assert(property, seeded);
  });

  const region = (size: number) => ({ name: "region", size, rate: 2 });

  it("is chased under noise only while that gains something, and names the noise", () => {
    const noise = { name: "noise", size: 5 };
    expect(growthFor([region(6), noise], 1)).toBeCloseTo(Math.sqrt(5), 1);
    expect(growthFor([region(1), noise], 1)).toBeUndefined();
    expect(judge([[region(0.1)], [region(1), noise]], 1)).toEqual({
      toleranceMet: false,
      limitedBy: "noise",
    });
    expect(judge([undefined], 1)).toEqual({ toleranceMet: false, limitedBy: "region" });
  });

  it("makes room for the smoothing of a table if it can, and else is judged without it", () => {
    const smoothed = (size: number) => [region(0.9), { name: "table smoothing", size }];
    expect(growthFor(smoothed(0.5), 1)).toBeGreaterThan(1.3);
    expect(growthFor(smoothed(2), 1)).toBeUndefined();
    expect(judge([smoothed(2)], 1)).toEqual({ toleranceMet: true, limitedBy: "table smoothing" });
  });
});
