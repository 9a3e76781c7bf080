import type { Solution, Study, Vector3 } from "@optatc/core";
import { errorIndicators, refine } from "@optatc/coupling";
import { createCrystal } from "@optatc/material";
import { morseEam } from "@optatc/potential-eam";
import { auto as solver } from "@optatc/solvers";
import { beforeAll, describe, expect, test } from "vitest";
import { efficiencies, microCrack } from "../../../../../tools/testing/adaptive.js";
import { triangularVacancy } from "../../../../../tools/testing/problems.js";
import { errorBetween, solve, study } from "../../src/index.js";

const rootOfSquares = (values: Float64Array) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0));

describe("the triangular vacancy", () => {
  let [reference, coarse]: Solution[] = [];
  let adapted: Study;
  beforeAll(async () => {
    reference = await solve(triangularVacancy, { solver, coreRadius: 24, overlapRatio: 2 });
    coarse = await solve(triangularVacancy, { solver, coreRadius: 4 });
    adapted = await study(triangularVacancy, { solver, adapt: true, maxDof: 2500, reference });
  });

  test("has indicators near its true error, over a decade of it", () => {
    const errors = adapted.runs.map(({ errors }) => errors?.energyNorm ?? NaN);
    expect(errors[0] / errors[errors.length - 1]).toBeGreaterThan(10);
    for (const ratio of efficiencies(adapted.runs))
      expect(Math.abs(Math.log(ratio))).toBeLessThan(Math.log(1.5));
  });

  test("adapts at the optimal rate, within its nodes and its estimates", () => {
    const { solution, errors, energyErrorEstimate } = adapted.runs[adapted.runs.length - 1];
    expect(adapted.slopes.optimization.energyNorm).toBeLessThan(-0.95);
    expect([solution.dof <= 2500, (errors?.relative ?? NaN) < 7e-3]).toEqual([true, true]);
    expect(Math.abs((solution.relaxationEnergy ?? NaN) + 0.0278821)).toBeLessThan(energyErrorEstimate ?? NaN);
    for (const run of adapted.runs)
      expect(run.errors?.energyNorm).toBeLessThan(run.strainErrorEstimate ?? NaN);
  });

  test("splits its indicators and its true error among the elements", () => {
    const { total, elements, atoms, modelling, errors } = errorIndicators(coarse, reference);
    expect([elements.length, atoms.length]).toEqual([coarse.mesh().zones.length, coarse.atomCount]);
    expect([rootOfSquares(elements) / total, rootOfSquares(atoms) / modelling]).toEqual(
      [1, 1].map((one) => expect.closeTo(one, 2)),
    );
    expect(
      rootOfSquares(errors?.elements ?? elements) / errorBetween(coarse, reference).energyNorm,
    ).toBeCloseTo(1, 1);
  });

  test("gains more from refining the worst elements than from as many of the best", async () => {
    const { elements } = errorIndicators(coarse);
    const ranked = [...elements.keys()]
      .filter((e) => coarse.mesh().zones[e] === 2)
      .sort((a, b) => elements[b] - elements[a]);
    const errorAfter = async (marked: number[]) =>
      errorBetween(
        await solve(triangularVacancy, { solver, ...refine(coarse, { elements: marked }) }),
        reference,
      ).energyNorm;
    const [third, before] = [Math.floor(ranked.length / 3), errorBetween(coarse, reference).energyNorm];
    expect((await errorAfter(ranked.slice(0, third))) / before).toBeLessThan(0.75);
    expect((await errorAfter(ranked.slice(-third))) / before).toBeGreaterThan(0.9);
    expect(() => refine(coarse, { atoms: [-1] })).toThrow(/marked atom -1 does not exist/);
  });

  test("takes a size function and an atomistic region of the user's own", async () => {
    const own = await solve(triangularVacancy, {
      solver,
      coreRadius: 4,
      meshSize: ([x, y]: Vector3) => Math.hypot(x, y) / 8,
      atomisticRegion: [{ centre: [30, 0], radius: 3 }],
    });
    expect(own.regions).toBe(2);
    expect(errorBetween(own, reference).energyNorm).toBeLessThan(
      errorBetween(coarse, reference).energyNorm / 2,
    );
    await expect(solve(triangularVacancy, { solver, coreRadius: 4, meshSize: () => NaN })).rejects.toThrow(
      /meshSize is NaN/,
    );
  });
});

test.for([
  [3, 10, 0.98380467192, 1.03, 8.617058],
  [5, 20, 0.97255298266, 1.02, 16.399156],
])("a micro-crack of %i vacancies adapts to AC2D's energy", async ([length, c, a, stretch, energy]) => {
  const deformation = [
    [1, 0.02],
    [0, stretch],
  ];
  const crystal = createCrystal({ potential: morseEam({ c }), lattice: "triangular", a, deformation });
  const { runs, toleranceMet } = await study(microCrack(length, crystal), {
    solver,
    adapt: true,
    tolerance: 1e-3,
  });
  const { solution, energyErrorEstimate = NaN } = runs[runs.length - 1];
  expect(toleranceMet).toBe(true);
  // AC2D's clamped domains leave 2e-5.
  expect(Math.abs((solution.formationEnergy ?? NaN) - energy)).toBeLessThan(energyErrorEstimate + 2e-5);
});

test.for([
  [{ maxDof: 1000, coreRadius: 4 }, /Add method.adapt/],
  [{ adapt: true, maxDof: 10 }, /max_dof is 10, but the first mesh/],
  [{ adapt: true, meshFactor: 2 }, /Leave out method.mesh_factor/],
  [{ adapt: true, methods: ["clamped"] }, /no mesh for method.adapt/],
] as const)("refuses %j", ([options, message]) =>
  expect(study(triangularVacancy, { solver, ...options })).rejects.toThrow(message),
);
