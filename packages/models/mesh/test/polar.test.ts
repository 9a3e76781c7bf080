import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Vector3 } from "@optatc/core";
import { createLattice, type Seam } from "@optatc/lattice";
import { dot, mat, multiply, vec } from "@optatc/linalg";
import { PolarMesh, Rings } from "../src/index.js";

const SEEDED = { seed: 1, numRuns: 30 };
const lattice = createLattice({ lattice: "square" });
const between = (low: number, high: number) =>
  fc.integer({ min: 0, max: 1000 }).map((k) => low + ((high - low) * k) / 1000);

const seamOf = (edge: number): Seam => ({
  origin: [0, 0, 0],
  span: [0, Infinity],
  faces: "joined",
  jump: [edge, 0, 0],
  slip: edge,
});
/** Rings around two partials that lie `split` apart, of a line with this edge component. */
const ringsOf = (split: number, edge: number) =>
  new Rings(
    [-split / 2, split / 2].map((x): Vector3 => [x, 0, 0]),
    seamOf(edge),
  );
const rings = fc.tuple(between(0, 20), between(-1, 1)).map(([split, edge]) => ringsOf(split, edge));
const places = fc.record({ radius: between(3, 40), angle: between(0.01, 6.27) });

const sampled = ({ vertices }: PolarMesh, value: (position: Vector3) => number) =>
  Float64Array.from(vertices.positions.flatMap((position) => [value(position), 0, 0]));
const annulus = (sectors: number, layers: number, outer = 16) =>
  new PolarMesh(
    lattice,
    ringsOf(0, 0),
    Array.from({ length: layers + 1 }, (_, k) => 4 * (outer / 4) ** (k / layers)),
    sectors,
  );

describe("the rings around a line", () => {
  it("locate the points that they place", () =>
    fc.assert(
      fc.property(rings, places, (own, place) => {
        const { radius, angle } = own.locate(own.place(place).position);
        expect(radius).toBeCloseTo(place.radius, 8);
        expect(angle).toBeCloseTo(place.angle, 8);
      }),
      SEEDED,
    ));

  it("give the derivatives of a point's position", () =>
    fc.assert(
      fc.property(rings, places, (own, { radius, angle }) => {
        const step = 1e-5;
        const slope = (outward: number, around: number) => {
          const [ahead, behind] = [step, -step].map(
            (t) => own.place({ radius: radius * Math.exp(t * outward), angle: angle + t * around }).position,
          );
          return vec.scale(vec.sub(ahead, behind), 1 / (2 * step));
        };
        const { outward, around } = own.place({ radius, angle });
        expect(vec.norm(vec.sub(outward, slope(1, 0)))).toBeLessThan(1e-6);
        expect(vec.norm(vec.sub(around, slope(0, 1)))).toBeLessThan(1e-6);
      }),
      SEEDED,
    ));

  it("close across the seam, whose sides have slipped by the edge component", () => {
    const own = ringsOf(0, 0.8);
    const [above, below] = [1e-9, 2 * Math.PI - 1e-9].map(
      (angle) => own.place({ radius: 5, angle }).position,
    );
    expect(above[0] - below[0]).toBeCloseTo(0.8, 7);
  });
});

describe("polar elements", () => {
  /** A harmonic function, as a dipole's corrector is. */
  const dipole = ([x, y]: Vector3) => x / (x * x + y * y);

  it("interpolate a dipole's field to the fifth order", () => {
    const errors = [1, 2].map((fineness) => {
      const mesh = annulus(8 * fineness, 2 * fineness);
      const field = sampled(mesh, dipole);
      const gaps = Array.from({ length: 400 }, (_, k) => {
        const place = { radius: 4 * 4 ** ((0.618 * k) % 1), angle: (2 * Math.PI * (k + 0.5)) / 400 };
        const { vertices, values } = mesh.shapesAt(place);
        const value = vertices.reduce((sum, vertex, n) => sum + values[n] * field[3 * vertex], 0);
        return value - dipole(mesh.rings.place(place).position);
      });
      return Math.hypot(...gaps) / 20;
    });
    expect(errors[1]).toBeLessThan(3e-8);
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(4.7);
  });

  it("integrate its squared gradient, which is π (1/a² − 1/b²) between the radii a and b", () => {
    const mesh = annulus(12, 4);
    const field = sampled(mesh, dipole);
    const exact = Math.PI * (1 / 4 ** 2 - 1 / 16 ** 2);
    const image = new Float64Array(field.length);
    multiply(mesh.laplacian(), field, image, 3);
    expect(dot(field, image)).toBeCloseTo(exact, 8);
    expect(mesh.gradientSquared(field, mat.identity, 0)).toBeCloseTo(exact, 8);
  });

  it("leave no force inside under a uniform stress", () => {
    const mesh = new PolarMesh(lattice, ringsOf(10, 0), [4, 6, 10, 20], 16);
    const stress = [1, 0.3, 0, 0.3, -2, 0, 0.5, 0.7, 0];
    const forces = mesh.divergence(Float64Array.from(mesh.vertices.positions.flatMap(() => stress)));
    const largest = (part: Float64Array) => Math.max(...part.map(Math.abs));
    expect(largest(forces.subarray(3 * mesh.width, -3 * mesh.width))).toBeLessThan(1e-4);
    expect(largest(forces.subarray(0, 3 * mesh.width))).toBeGreaterThan(1);
  });
});
