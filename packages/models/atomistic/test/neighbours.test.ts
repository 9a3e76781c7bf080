import type { Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Neighbours } from "../src/neighbours.js";

const cell = mat.from([
  [3, 1, 0],
  [0, 2.5, -0.7],
  [0.2, 0, 0.9],
]);
const steps = Array.from({ length: 7 ** 3 }, (_, code) =>
  vec.from([1, 7, 49].map((unit) => (Math.floor(code / unit) % 7) - 3)),
);

/** The sorted distances under 1 that a list holds, and those of a search through all pairs and images. */
function distances(fractions: Vector3[], wraps: Vector3[], periodic: boolean[], half: boolean): number[][] {
  const count = fractions.length;
  const whole = wraps.map((wrap) => vec.from(wrap.map((cells, axis) => (periodic[axis] ? cells : 0))));
  const shifts = Float64Array.from(
    fractions.flatMap((fraction, i) => mat.apply(cell, vec.add(fraction, whole[i]))),
  );
  const atoms = { cell, shifts, periodic, sites: new Int32Array(3 * count), species: new Int32Array(count) };
  const { start, others, offsets, vectors } = new Neighbours(
    atoms,
    1,
    new Float64Array(count).fill(1),
    half,
  ).at(shifts);
  const listed = fractions.flatMap((_, i) =>
    Array.from(others.subarray(start[i], start[i + 1]), (j, k) =>
      vec.norm(
        vec.add(vec.at(vectors, offsets[start[i] + k]), vec.sub(vec.at(shifts, j), vec.at(shifts, i))),
      ),
    ),
  );
  const images = steps.filter((step) => step.every((cells, axis) => periodic[axis] || cells === 0));
  const all = fractions.flatMap((from, i) =>
    fractions.flatMap((to, j) =>
      images
        .filter((step) => i !== j || vec.norm(step) > 0)
        .map((step) => vec.norm(mat.apply(cell, vec.add(vec.sub(to, from), step))))
        .filter((distance) => distance < 1),
    ),
  );
  return [half ? [...listed, ...listed] : listed, all].map((found) =>
    found.filter((distance) => distance < 1).sort((a, b) => a - b),
  );
}

function expectSame([listed, all]: number[][]): void {
  expect(listed).toHaveLength(all.length);
  expect(Math.max(0, ...listed.map((distance, k) => Math.abs(distance - all[k])))).toBeLessThan(1e-9);
}

test("a list holds each pair in range once, in any periodicity and however far atoms have wandered", () => {
  const triple = (each: fc.Arbitrary<number>) => fc.tuple(each, each, each);
  const atom = fc.tuple(
    triple(fc.integer({ min: 0, max: 996 }).map((n) => n / 997)),
    triple(fc.integer({ min: -999, max: 999 })),
  );
  const periodic = fc.array(fc.boolean(), { minLength: 3, maxLength: 3 });
  const property = fc.property(
    fc.array(atom, { minLength: 1, maxLength: 12 }),
    periodic,
    fc.boolean(),
    (atoms, axes, half) =>
      expectSame(
        distances(
          atoms.map(([fraction]) => fraction),
          atoms.map(([, wrap]) => wrap),
          axes,
          half,
        ),
      ),
  );
  fc.assert(property, { seed: 3, numRuns: 40 });
});

test("it makes room for thousands of distinct lattice vectors", () => {
  const scattered = (scale: (x: number) => number) =>
    Array.from({ length: 100 }, (_, i) =>
      vec.from([1, 2, 3].map((c) => scale(Math.abs(Math.sin(c * i * i + c))))),
    );
  const found = distances(
    scattered((x) => x),
    scattered((x) => Math.round(1000 * x)),
    [true, false, true],
    false,
  );
  expect(found[1].length).toBeGreaterThan(3000);
  expectSame(found);
});
