import { expect, test } from "vitest";
import type { SitePotential } from "@optatc/core";
import { eamPotential, pairPotential } from "../src/index.js";

/** The energy of an atom with one neighbour, and its first two derivatives by their distance. */
function dimer(potential: SitePotential, r: number, species = 0, other = 0) {
  const site = { species, count: 1, bonds: Float64Array.of(r, 0, 0), neighbourSpecies: Int32Array.of(other) };
  const [gradient, hessian] = [new Float64Array(3), new Float64Array(9)];
  const energy = potential.evaluate(site, gradient);
  potential.hessian!(site, hessian);
  return [energy, gradient[0], hessian[0]];
}

test.for([1e-10, 1, 3.4, 1e4])(
  "derivatives are accurate up to the cutoff with the length unit %s",
  (unit) => {
    const cutoff = 2.5 * unit;
    const energy = (r: number) => (r < cutoff ? 2 * (r / unit) ** -12 : NaN);
    const tabulated = pairPotential({ cutoff, energy });
    expect(tabulated.tables!.pair[0][0].coefficients.every(Number.isFinite)).toBe(true);
    for (const potential of [tabulated, pairPotential({ shells: 1, energy: (r) => 2 * (r / unit) ** -12 })])
      for (const x of [0.60003, 0.9, 1.12345, 1.77777, 2.4997, 2.4999999]) {
        const [value, slope, curvature] = dimer(potential, x * unit);
        expect(Math.abs(value / x ** -12 - 1)).toBeLessThan(1e-12);
        expect(Math.abs((slope * unit) / (-12 * x ** -13) - 1)).toBeLessThan(1e-9);
        expect(Math.abs((curvature * unit * unit) / (156 * x ** -14) - 1)).toBeLessThan(2e-6);
      }
  },
);

test("steep singularities and hard walls leave the tables finite and repulsive", () => {
  for (const energy of [
    (r: number) => r ** -300 - r ** -200,
    (r: number) => (r < 0.5 ? Infinity : (2 - r) ** 4),
  ]) {
    const potential = pairPotential({ cutoff: 2, energy });
    expect(potential.tables!.pair[0][0].coefficients.every(Number.isFinite)).toBe(true);
    expect(dimer(potential, 0.001)[1]).toBeLessThan(0);
  }
});

test.for([1e-12, 1, 1e12])("a square root is differentiated at densities near %s, and at zero", (size) => {
  const potential = eamPotential({
    cutoff: 3,
    pair: () => 0,
    density: (r) => size * (3 - r) ** 6,
    embedding: (density) => -Math.sqrt(density / size),
  });
  const [value, slope, curvature] = dimer(potential, 1.7531);
  expect(value).toBeCloseTo(-(1.2469 ** 3), 12);
  expect(slope).toBeCloseTo(3 * 1.2469 ** 2, 9);
  expect(curvature).toBeCloseTo(-6 * 1.2469, 5);
  for (let k = 0; k < 100; k++) expect(Math.abs(dimer(potential, 3 - k * 3e-6)[1])).toBeLessThan(1e-4);
});

test("ρ ln ρ takes its limit for a lone atom, and negative densities reach the function", () => {
  const common = { cutoff: 2, pair: () => 0 };
  const entropy = eamPotential({
    ...common,
    density: (r) => (2 - r) ** 3,
    embedding: (x) => x * Math.log(x),
  });
  expect(dimer(entropy, 2)[0]).toBeCloseTo(0, 50);
  const signed = eamPotential({ ...common, density: (r) => (r - 2) ** 3, embedding: (x) => x * x });
  expect(dimer(signed, 1)[1]).toBeCloseTo(-6, 9);
});

test("the functions of an alloy get the elements in the documented order", () => {
  const weight: Record<string, number> = { A: 2, B: 3 };
  const potential = eamPotential({
    cutoff: 2,
    species: ["A", "B"],
    pair: (r, first, second) => weight[first] * weight[second] * (2 - r) ** 3,
    density: (r, source, host) => (10 * weight[source] + weight[host]) * (2 - r) ** 3,
    embedding: (density, element) => 100 * weight[element] * density,
  });
  expect(dimer(potential, 1, 0, 1)[0]).toBeCloseTo(3 + 200 * 32, 8);
  expect(dimer(potential, 1, 1, 0)[0]).toBeCloseTo(3 + 300 * 23, 8);
});

test("mistakes are reported with the name and the input", () => {
  const mine = { name: "mine", cutoff: 2 };
  const fail = (): number => {
    throw new Error("no table");
  };
  expect(() => pairPotential({ ...mine, energy: (r) => Math.sqrt(r - 1) })).toThrow(
    /mine: energy\(0\.9999\d*\) returned NaN/,
  );
  expect(() => pairPotential({ ...mine, energy: (r) => (r < 1.5 ? Infinity : 0) })).toThrow(
    /returned Infinity/,
  );
  expect(() => pairPotential({ ...mine, species: ["Ar"], energy: fail })).toThrow(
    /"Ar", "Ar"\) threw: no table/,
  );
  expect(() =>
    pairPotential({ ...mine, species: ["A", "B"], energy: (r, first) => (first === "A" ? r : 0) }),
  ).toThrow(/swapped/);
  expect(() => pairPotential({ cutof: 2, energy: fail } as never)).toThrow(/Did you mean "cutoff"/);
  expect(() => pairPotential({ energy: fail })).toThrow(/give a cutoff/);
  expect(() => eamPotential({ ...mine, pair: fail, density: fail } as never)).toThrow(
    /embedding must be a function/,
  );
  const late = eamPotential({
    ...mine,
    pair: () => 0,
    density: (r) => 2 - r,
    embedding: (x) => Math.log(x - 5),
  });
  expect(() => dimer(late, 1)).toThrow(/mine: embedding\([\d.]+\) returned NaN/);
});
