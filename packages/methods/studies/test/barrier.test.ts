import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { InputError } from "@optatc/core";
import type { PointDefect } from "@optatc/defects";
import { createCrystal } from "@optatc/material";
import { lennardJones } from "@optatc/potential-lj";
import { auto as solver } from "@optatc/solvers";
import { barrier, solve, type Barrier, type BarrierOptions } from "../src/index.js";

const SEEDED = { seed: 1, numRuns: 2 };

const triangular = (epsilon = 1, sigma = 1) =>
  createCrystal({ potential: lennardJones({ epsilon, sigma }), lattice: "triangular" });
const crystal = triangular();
const vacancies = (...sites: number[][]): PointDefect[] => sites.map((at) => ({ kind: "vacancy", at }));

const hop = (from: number[][], to: number[][], options: Partial<BarrierOptions>, host = crystal) =>
  barrier({ crystal: host, defects: vacancies(...from) }, { solver, final: vacancies(...to), ...options });

describe("a vacancy's hop", () => {
  let plain: Barrier;
  beforeAll(async () => void (plain = await hop([[0, 0]], [[1, 0]], { coreRadius: 5 })));

  it("rises from rest over its highest saddle, and is its own mirror image", () => {
    const { path, energy, reverse } = plain;
    const [first, last] = [path[0], path[path.length - 1]];
    const top = path.reduce((one, other) => (other.energy > one.energy ? other : one));
    expect([first.kind, top.kind, last.kind]).toEqual(["minimum", "saddle", "minimum"]);
    expect([first.coordinate, last.coordinate]).toEqual([0, 1]);
    expect(path.every(({ coordinate }, k) => k === 0 || coordinate > path[k - 1].coordinate)).toBe(true);
    expect(top.energy).toBeCloseTo(energy, 10);
    expect(top.coordinate).toBeCloseTo(0.5, 2);
    for (const value of [first.energy, last.energy, reverse - energy]) expect(value).toBeCloseTo(0, 8);
  });

  it("has one barrier from any site in any direction", async () => {
    const place = fc.integer({ min: -3, max: 3 });
    const steps = fc.constantFrom([0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]);
    const property = fc.asyncProperty(place, place, steps, async (i, j, [di, dj]) => {
      const { energy } = await hop([[i, j]], [[i + di, j + dj]], { coreRadius: 5 });
      // The mesh has fewer symmetries than the crystal.
      expect(energy / plain.energy).toBeCloseTo(1, 3);
    });
    await fc.assert(property, SEEDED);
  });

  it("scales with the potential's energy, and not with its length", async () => {
    const factors = fc.integer({ min: 2, max: 40 }).map((tenths) => tenths / 10);
    const property = fc.asyncProperty(factors, factors, async (epsilon, sigma) => {
      const { energy } = await hop([[0, 0]], [[1, 0]], { coreRadius: 5 * sigma }, triangular(epsilon, sigma));
      expect(energy / (epsilon * plain.energy)).toBeCloseTo(1, 6);
    });
    await fc.assert(property, SEEDED);
  });

  it("meets a tolerance with an estimate that covers the distance to a much larger size", async () => {
    const found = await hop([[0, 0]], [[1, 0]], { tolerance: 1e-3 });
    const { energy } = await hop([[0, 0]], [[1, 0]], { coreRadius: [6, 24] });
    expect(found.toleranceMet).toBe(true);
    expect(found.runs[found.runs.length - 1].saddle.solution.coreRadius).toBeLessThan(18);
    expect(found.errorEstimate).toBeLessThanOrEqual(1e-3);
    expect(Math.abs(found.energy - energy)).toBeLessThan(found.errorEstimate as number);
  });
});

it("between unlike states, the two barriers differ by the states' energies, and swap with them", async () => {
  const [bound, apart] = [
    [
      [0, 0],
      [1, 0],
    ],
    [
      [0, 0],
      [2, 0],
    ],
  ];
  const size = { coreRadius: 7 };
  const [there, back] = [await hop(bound, apart, size), await hop(apart, bound, size)];
  const energyOf = async (sites: number[][]) =>
    (await solve({ crystal, defects: vacancies(...sites) }, { solver, ...size })).formationEnergy as number;
  const binding = (await energyOf(apart)) - (await energyOf(bound));
  expect(binding).toBeGreaterThan(0.5);
  expect(there.energy - there.reverse).toBeCloseTo(binding, 3);
  expect(back.energy).toBeCloseTo(there.reverse, 3);
  expect(back.reverse).toBeCloseTo(there.energy, 3);
});

it.each<[string, number[][], Partial<BarrierOptions>]>([
  ["the same state twice", [[0, 0]], {}],
  [
    "states with different atoms",
    [
      [1, 0],
      [2, 0],
    ],
    {},
  ],
  ["a hop that is sent backward", [[1, 0]], { backward: true }],
])("refuses %s", (_, to, options) =>
  expect(hop([[0, 0]], to, { coreRadius: 5, ...options })).rejects.toThrow(InputError),
);
