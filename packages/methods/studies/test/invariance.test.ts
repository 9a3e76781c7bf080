import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { SitePotential, Solution } from "@optatc/core";
import type { PointDefect, Problem } from "@optatc/defects";
import { maxAbs } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { morseEam } from "@optatc/potential-eam";
import { auto, cg, supernodal } from "@optatc/solvers";
import { solve, type SolveOptions } from "../src/index.js";

const potential = morseEam({ alpha: 4, beta: 3, c: 10, rho0: 0.40323307643849854, shells: 1 });
const crystal = createCrystal({ potential, lattice: "triangular" });
const run = (problem: Partial<Problem>, options: Partial<SolveOptions> = {}) =>
  solve({ crystal, ...problem }, { solver: auto, coreRadius: 5, ...options });
const plainRuns = new Map<string, Promise<Solution>>();
/** The solution with these vacancies and no option, which several properties compare with. */
function plainRun(sites: number[][]) {
  if (!plainRuns.has(String(sites))) plainRuns.set(String(sites), run({ defects: vacancies(sites) }));
  return plainRuns.get(String(sites)) as Promise<Solution>;
}
const holds = <T>(cases: fc.Arbitrary<T>, property: (input: T) => Promise<void>) =>
  fc.assert(fc.asyncProperty(cases, property), { seed: 11, numRuns: 3 });

const site = (reach: number) =>
  fc.tuple(fc.integer({ min: -reach, max: reach }), fc.integer({ min: -reach, max: reach }));
const clusters = fc.uniqueArray(site(2), { minLength: 2, maxLength: 3, selector: String });
const vacancies = (sites: number[][]): PointDefect[] => sites.map((at) => ({ kind: "vacancy", at }));
const energy = ({ formationEnergy = NaN }: Solution) => formationEnergy;
const trace = ({ dipoleTensor: p }: Solution) => (p ? p[0][0] + p[1][1] : NaN);

/** The mesh has less symmetry than the lattice, so two images agree only to the run's error, a small part of its correction. */
function expectAlike(one: Solution, other: Solution) {
  expect(Math.abs(energy(one) - energy(other))).toBeLessThan(0.2 * Math.abs(one.latticeCorrection ?? 0));
  expect(trace(other) / trace(one)).toBeCloseTo(1, 1.5);
}

describe("a whole solve", () => {
  it("does not change when the defects move by a lattice vector", () =>
    holds(fc.tuple(clusters, site(500)), async ([sites, [di, dj]]) =>
      expectAlike(
        await plainRun(sites),
        await run({ defects: vacancies(sites.map(([i, j]) => [i + di, j + dj])) }),
      ),
    ));

  it("does not change when the point group turns the defects", () =>
    holds(
      fc.tuple(clusters, fc.integer({ min: 1, max: 5 }), fc.boolean()),
      async ([sites, turns, mirror]) => {
        let images = sites.map(([i, j]) => (mirror ? [j, i] : [i, j]));
        for (let k = 0; k < turns; k++) images = images.map(([i, j]) => [-j, i + j]);
        expectAlike(await plainRun(sites), await run({ defects: vacancies(images) }));
      },
    ));

  it("does not depend on the order of the defects", () =>
    holds(clusters, async (sites) => {
      const options = { continuumRadius: 300 };
      const [forth, back] = [
        await run({ defects: vacancies(sites) }, options),
        await run({ defects: vacancies(sites.toReversed()) }, options),
      ];
      expect(energy(back)).toBeCloseTo(energy(forth), 9);
      expect(back.interactionEnergy).toBeCloseTo(forth.interactionEnergy ?? NaN, 7);
    }));

  it("scales with the potential's units of energy and length", () =>
    holds(fc.tuple(fc.constantFrom(1e-3, 0.3, 40), fc.constantFrom(0.25, 2.7, 10)), async ([e, l]) => {
      const scaled: SitePotential = {
        name: "scaled",
        cutoff: l * potential.cutoff,
        shells: 1,
        units: "reduced",
        evaluate(atom, gradient) {
          const value = potential.evaluate({ ...atom, bonds: atom.bonds.map((x) => x / l) }, gradient);
          for (let k = 0; k < 3 * atom.count; k++) gradient[k] *= e / l;
          return e * value;
        },
      };
      const defects = vacancies([[0, 0]]);
      const plain = await plainRun([[0, 0]]);
      const other = await run(
        {
          crystal: createCrystal({ potential: scaled, lattice: "triangular", a: l * crystal.lattice.a }),
          defects,
        },
        { coreRadius: 5 * l },
      );
      expect(energy(other) / e).toBeCloseTo(energy(plain), 7);
      expect(trace(other) / e).toBeCloseTo(trace(plain), 4);
    }));

  it("is the same under a zero load as under none", () =>
    holds(clusters, async (sites) => {
      const defects = vacancies(sites);
      const [bare, idle] = [await plainRun(sites), await run({ defects, load: { force: () => [0, 0] } })];
      expect(energy(idle)).toBeCloseTo(energy(bare), 11);
      expect(trace(idle)).toBeCloseTo(trace(bare), 9);
    }));

  it("does not depend on the solver or the strategy", () =>
    holds(
      fc.tuple(
        clusters,
        fc.constantFrom<Partial<SolveOptions>>(
          { solver: cg },
          { solver: supernodal },
          { solver: supernodal, strategy: "one-shot" },
        ),
      ),
      async ([sites, options]) => {
        const defects = vacancies(sites);
        const [usual, other] = [await plainRun(sites), await run({ defects }, options)];
        expect(energy(other)).toBeCloseTo(energy(usual), 7);
        const expected = usual.atoms().displacements;
        expect(maxAbs(other.atoms().displacements.map((x, k) => x - expected[k]))).toBeLessThan(1e-6);
      },
    ));
});
