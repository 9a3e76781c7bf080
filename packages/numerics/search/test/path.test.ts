import { describe, expect, it } from "vitest";
import type { Equilibrium, LinearMap } from "@optatc/core";
import { maxAbs } from "@optatc/linalg";
import { createMonitor, findPath, minimise } from "../src/index.js";

const monitor = () => createMonitor({ method: "test", coreRadius: 1 });
const euclidean: LinearMap = (vector, out) => out.set(vector);

/** An energy of one node, differentiated numerically. A step of `scale` counts as a strain of 1. */
function surface(energy: (...x: number[]) => number, stiffness: number, scale = 1): Equilibrium {
  const shifted = (field: Float64Array, direction: ArrayLike<number>, step: number) =>
    field.map((x, k) => x + step * direction[k]);
  const gradient = (field: Float64Array) =>
    field.map((_, k) => {
      const axis = [0, 1, 2].map((own) => Number(own === k));
      return (energy(...shifted(field, axis, 1e-5)) - energy(...shifted(field, axis, -1e-5))) / 2e-5;
    });
  return {
    size: 3,
    evaluate: (field, residual) => (residual.set(gradient(field)), energy(...field)),
    linearize: (field) => (direction, out) => {
      const step = 1e-4 / maxAbs(direction);
      const [ahead, behind] = [step, -step].map((length) => gradient(shifted(field, direction, length)));
      out.set(ahead.map((value, k) => (value - behind[k]) / (2 * step)));
    },
    precondition: euclidean,
    stiffness,
    strain: (step) => maxAbs(step) / scale,
  };
}

const between = (problem: Equilibrium, from: number[], to: number[]) =>
  findPath(problem, [Float64Array.from(from), Float64Array.from(to)], euclidean, monitor());

describe("a minimum-energy path", () => {
  it("finds the two saddles and the minimum between them on Müller and Brown's surface", async () => {
    const terms = [
      [-200, -1, 0, -10, 1, 0],
      [-100, -1, 0, -10, 0, 0.5],
      [-170, -6.5, 11, -6.5, -0.5, 1.5],
      [15, 0.7, 0.6, 0.7, -1, 1],
    ];
    const problem = surface(
      (x, y, z) =>
        terms.reduce(
          (sum, [height, a, b, c, u, v]) =>
            sum + height * Math.exp(a * (x - u) ** 2 + b * (x - u) * (y - v) + c * (y - v) ** 2),
          500 * z * z,
        ),
      1500,
      1.5,
    );
    const ends = [Float64Array.of(-0.56, 1.44, 0), Float64Array.of(0.62, 0.03, 0)];
    for (const end of ends) await minimise(problem, end, 1e-7, monitor(), "test");
    const { images, top, stability } = await between(problem, [...ends[0]], [...ends[1]]);
    const stationary = images.filter(({ kind }) => kind);
    expect(stationary.map(({ kind }) => kind).join()).toBe("minimum,saddle,minimum,saddle,minimum");
    [-146.7, -40.665, -80.768, -72.249, -108.167].forEach((energy, k) =>
      expect(stationary[k].energy).toBeCloseTo(energy, 2),
    );
    expect(top).toBe(stationary[1]);
    expect(stability?.kind).toBe("minimum");
  });

  it("leaves the second-order saddle on a mirror line for the first-order one beside it", async () => {
    // On x = 0 the energy is 1 − 2 y² + 8 y⁴, which is least at y² = 1 / 8.
    const problem = surface(
      (x, y, z) => (x * x - 1) ** 2 + (6 * x * x - 2) * y * y + 8 * y ** 4 + 4 * z * z,
      8,
      2,
    );
    const { top, stability } = await between(problem, [-1, 0, 0], [1, 0, 0]);
    expect(top?.energy).toBeCloseTo(7 / 8, 5);
    expect(Math.abs(top?.field[1] ?? 0)).toBeCloseTo(Math.sqrt(1 / 8), 2);
    expect(stability?.kind).toBe("minimum");
  });

  it("gives slopes that match its energies, and a coordinate that rises from 0 to 1", async () => {
    const problem = surface((x, y, z) => Math.sin(Math.PI * x) ** 2 + 10 * (y * y + z * z), 20);
    const { images, coordinates, slopes } = await between(problem, [0, 0, 0], [1, 0, 0]);
    images.forEach(({ field }, k) => {
      expect(coordinates[k]).toBeCloseTo(field[0], 6);
      expect(slopes[k]).toBeCloseTo(Math.PI * Math.sin(2 * Math.PI * field[0]), 3);
    });
    expect(coordinates).toEqual(coordinates.toSorted());
  });
});

describe("a path over a sharp cutoff", () => {
  it("finds the narrow minimum on a hump's top, and the higher side of its rim", async () => {
    const along = (x: number) =>
      5 * (x * x - 1) ** 2 + 0.3 * x * (x * x - 1) ** 2 - 0.2 * Math.exp(-((x / 0.04) ** 2));
    const problem = surface((x, y, z) => along(x) + 20 * (y * y + z * z), 40, 2);
    const { images, top } = await between(problem, [-1, 0, 0], [1, 0, 0]);
    const scan = Array.from({ length: 20_001 }, (_, k) => along(k / 10_000 - 1));
    expect(images.flatMap(({ kind }) => kind ?? []).join()).toBe("minimum,saddle,minimum,saddle,minimum");
    expect(top?.energy).toBeCloseTo(Math.max(...scan), 4);
  });
});
