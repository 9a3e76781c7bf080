import { describe, expect, it } from "vitest";
import type { Equilibrium } from "@optatc/core";
import { maxAbs } from "@optatc/linalg";
import {
  Anderson,
  createMonitor,
  hasSettled,
  minimise,
  nudge,
  stabilityOf,
  verdictOf,
} from "../src/index.js";

const monitor = () => createMonitor({ method: "test", coreRadius: 1 });

/** Σ f(xₖ), from f and its first two derivatives. */
function separable(size: number, terms: (x: number, k: number) => [number, number, number]): Equilibrium {
  return {
    size,
    evaluate: (field, residual) =>
      field.reduce((sum, x, k) => ((residual[k] = terms(x, k)[1]), sum + terms(x, k)[0]), 0),
    linearize: (field) => (direction, out) =>
      out.set(direction.map((value, k) => value * terms(field[k], k)[2])),
    precondition: (residual, out) => out.set(residual),
    stiffness: 1,
    strain: maxAbs,
  };
}

const quadratic = (size: number, curvature: (k: number) => number) =>
  separable(size, (x, k) => [(curvature(k) * x * x) / 2, curvature(k) * x, curvature(k)]);
const verdict = (problem: Equilibrium) =>
  stabilityOf(
    problem,
    new Float64Array(problem.size),
    new Int32Array(problem.size / 3).map((_, k) => k),
    monitor(),
  );

describe("the test of stability", () => {
  it("finds one weak negative mode among hundreds", async () => {
    expect(await verdict(quadratic(600, (k) => 1 + k))).toMatchObject({ kind: "minimum" });
    expect((await verdict(quadratic(600, (k) => (k === 77 ? -1e-3 : 1 + k)))).kind).toBe("saddle");
  });

  it("finds one that holds a hundredth of its load", async () => {
    expect((await verdict(quadratic(9000, (k) => (k === 77 ? -1e-3 : 1)))).kind).toBe("saddle");
  });

  it("says that it does not know, and why, when it runs out of steps", async () => {
    const stability = await verdict(quadratic(1200, (k) => 10 ** (-k / 120)));
    expect(verdictOf(stability)).toEqual({
      stable: false,
      stabilityUnknown: expect.stringMatching(/not converged after \d+ steps/),
    });
  });

  it("does not call a state stable whose Hessian is not a number", async () => {
    expect(verdictOf(await verdict(quadratic(6, () => NaN))).stabilityUnknown).toMatch(/not finite/);
  });
});

describe("a descent", () => {
  const wave = 2 * Math.PI * 4;
  const washboard = separable(3, (x) => [
    -Math.cos(wave * x),
    wave * Math.sin(wave * x),
    wave ** 2 * Math.cos(wave * x),
  ]);

  it("stays in the basin that it starts in, however steep the slope", async () => {
    const field = Float64Array.of(0.1, 0.35, -0.6);
    expect(await minimise(washboard, field, 1e-9, monitor(), "test")).toBeCloseTo(-3, 12);
    [0, 0.25, -0.5].forEach((bottom, k) => expect(field[k]).toBeCloseTo(bottom, 7));
  });

  it("leaves a saddle on its lower side, and passes no barrier in doing so", () => {
    const tilted = separable(3, (x) => [-x * x + x ** 3, 0, 0]);
    const field = new Float64Array(3);
    nudge(tilted, field, Float64Array.of(7, 0, 0));
    expect(field[0]).toBeLessThan(-0.01);
    expect(field[0]).toBeGreaterThan(-0.1);
  });

  it("gives up, with its history, on an energy without a floor", async () => {
    const slope = separable(3, (x) => [x, 1, 0]);
    await expect(minimise(slope, new Float64Array(3), 1e-6, monitor(), "test")).rejects.toMatchObject({
      name: "ConvergenceError",
      history: expect.arrayContaining([{ stage: "test", residual: 1 }]),
    });
  });
});

it.each([
  ["a large step, even after a far larger one", 5e-3, 1, 1e-2, false],
  ["a small step that shrinks fast", 1e-8, 1e-3, 1e-12, true],
  ["a small step that hardly shrinks", 1e-7, 1.1e-7, 1e-12, false],
  ["rounding noise", 1e-10, 1.1e-10, 1e-12, true],
])("an iteration has or has not settled after %s", (_, step, previous, target, settled) => {
  expect(hasSettled(step, previous, target)).toBe(settled);
});

it("a descent takes no step that raises the energy, even where the slope still falls", async () => {
  const ledge = separable(3, (x) => [10 + x + (x < -0.01 ? 0.5 : 0), 1, 0]);
  expect(await minimise(ledge, new Float64Array(3), 1e-6, monitor(), "test")).toBeLessThanOrEqual(30);
});

it("Anderson's mixing solves a linear problem, a saddle included, in as many steps as it has modes", () => {
  const curvatures = [0.1, 0.4, -0.7, 1, 1.9, 3];
  const anderson = new Anderson((step, out) => out.set(step));
  let x = new Float64Array(curvatures.length).fill(1);
  for (let count = 0; count <= curvatures.length; count++) {
    const step = anderson.accelerate(
      x,
      x.map((value, k) => -curvatures[k] * value),
    );
    x = x.map((value, k) => value + step[k]);
  }
  expect(maxAbs(x)).toBeLessThan(1e-8);
});
