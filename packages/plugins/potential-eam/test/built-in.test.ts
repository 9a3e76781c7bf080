import type { SitePotential } from "@optatc/core";
import { clusterForces } from "../../../../tools/testing/clusters.js";
import { gupta, morseEam } from "../src/index.js";
import { expect, test } from "vitest";

type Energy = (bonds: number[][]) => number;

const energyOf =
  (potential: SitePotential): Energy =>
  (all) => {
    const bonds = Float64Array.from(all.filter((bond) => Math.hypot(...bond) < potential.cutoff).flat());
    const count = bonds.length / 3;
    const site = { species: 0, count, bonds, neighbourSpecies: new Int32Array(count) };
    return potential.evaluate(site, new Float64Array(bonds.length));
  };

/** The lattice constant, energy and elastic constants in GPa of an fcc crystal, summed over `shells` shells. */
function bulk(energy: Energy, guess: number, shells: number) {
  const range = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
  const sites = range
    .flatMap((i) => range.flatMap((j) => range.map((k) => [i, j, k])))
    .filter(([i, j, k]) => (i + j + k) % 2 === 0 && (i || j || k) && i * i + j * j + k * k <= 2 * shells);
  const strained = (a: number, xx = 0, yy = 0, xy = 0) =>
    energy(sites.map(([x, y, z]) => [x + xx * x + xy * y, y + yy * y, z].map((value) => (a * value) / 2)));
  const h = 1e-4;
  let a = guess;
  for (let step = 0; step < 5; step++) {
    const [below, at, above] = [a - h, a, a + h].map((length) => strained(length));
    a -= (h * (above - below)) / (2 * (above - 2 * at + below));
  }
  const modulus = (xx: number, yy: number, xy: number) =>
    ((strained(a, h * xx, h * yy, h * xy) - 2 * strained(a) + strained(a, -h * xx, -h * yy, -h * xy)) *
      160.21766) /
    ((h * h * a ** 3) / 4);
  const c11 = modulus(1, 0, 0);
  return { a, energy: strained(a), c11, c12: modulus(1, 1, 0) / 2 - c11, c44: modulus(0, 0, 1) };
}

test.for<[string, number, number, number, number, number]>([
  ["Cu", 0.0855, 1.224, 10.96, 2.278, 2.556],
  ["Ni", 0.0376, 1.07, 16.999, 1.189, 2.4916],
  ["Ag", 0.1028, 1.178, 10.928, 3.139, 2.889],
  ["Au", 0.2061, 1.79, 10.229, 4.036, 2.884],
])("tapered %s stays near the untapered sum over five shells", ([element, A, xi, p, q, r0]) => {
  const sum = (bonds: number[][], rate: number) =>
    bonds.reduce((total, bond) => total + Math.exp(-rate * (Math.hypot(...bond) / r0 - 1)), 0);
  const published = bulk(
    (bonds) => A * sum(bonds, p) - xi * Math.sqrt(sum(bonds, 2 * q)),
    Math.SQRT2 * r0,
    5,
  );
  const ours = bulk(energyOf(gupta({ element })), Math.SQRT2 * r0, 8);
  expect(Math.abs(ours.a / published.a - 1)).toBeLessThan(0.002);
  expect(Math.abs(ours.energy / published.energy - 1)).toBeLessThan(0.005);
  for (const key of ["c11", "c12", "c44"] as const)
    expect(Math.abs(ours[key] / published[key] - 1)).toBeLessThan(0.03);
});

test("unlike metals mix by geometric means of energies and arithmetic means of the rest", () => {
  const potential = gupta({ element: "cu", elements: ["NI", "Cu"] });
  expect(potential.species).toEqual(["Cu", "Ni"]);
  const stretch = 2.4 / ((2.556 + 2.4916) / 2) - 1;
  const perAtom =
    Math.sqrt(0.0855 * 0.0376) * Math.exp((-(10.96 + 16.999) / 2) * stretch) -
    Math.sqrt(1.224 * 1.07) * Math.exp((-(2.278 + 1.189) / 2) * stretch);
  const positions = [0, 2.4].map((x) => [x, 0, 0]);
  expect(clusterForces(potential, { species: [0, 1], positions }).energy).toBeCloseTo(2 * perAtom, 12);
});

test("a solute leaves the host's own energy alone", () => {
  const [alone, alloyed] = [gupta(), gupta({ elements: ["Cu", "Au"] })].map((p) => bulk(energyOf(p), 3.6, 8));
  expect(alloyed.energy).toBeCloseTo(alone.energy, 11);
});

test("gupta takes parameters for any element, and refuses what it cannot use", () => {
  const own = gupta({ element: "Pd", A: 0.2, xi: 1.7, p: 11, q: 3.7, r0: 2.75, cutoff: 5 });
  expect(energyOf(own)([[2.75, 0, 0]])).toBeCloseTo(0.2 - 1.7, 12);
  expect(() => gupta({ element: "Pd", A: 0.2 })).toThrow(/no element "Pd".*Cu, Ni, Ag, Au.*xi, p, q, r0/);
  expect(() => gupta({ cutoff: 5, taper: 6 })).toThrow(/before the cutoff/);
  expect(() => gupta({ r0: -1 })).toThrow(/r0 must be a positive number/);
});

test("the benchmark's triangular crystal is free of stress under morse-eam", () => {
  const hexagon = (a: number) =>
    [0, 1, 2, 3, 4, 5].map((k) => [Math.cos, Math.sin, () => 0].map((f) => a * f((k * Math.PI) / 3)));
  const energy = energyOf(morseEam());
  const a = 0.9838046664;
  expect(Math.abs(energy(hexagon(a + 1e-6)) - energy(hexagon(a - 1e-6))) / 2e-6).toBeLessThan(2e-8);
  const t = 6 * Math.exp(-3) - 0.40323307643849854;
  expect(energy(hexagon(1))).toBeCloseTo(-3 + 10 * (t ** 2 + t ** 4), 14);
  expect(energyOf(morseEam({ cutoff: 1.5 }))(hexagon(1))).toBeCloseTo(energy(hexagon(1)), 12);
});
