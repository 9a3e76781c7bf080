import type { Run, Solution } from "@optatc/core";
import { describe, expect, test } from "vitest";
import {
  barrierCells,
  budgetText,
  componentCells,
  estimateColumn,
  limitSentence,
  quantitiesOf,
  quantityKeys,
  runColumns,
  runResult,
  targetOf,
  valueStatements,
  verdictStatements,
  withEstimate,
  type Findings,
} from "../src/index.js";

const units = { length: "Å", energy: "eV", stress: "GPa" };
const dislocation = { frame: [], burgers: [0, 0, 1] as const };
const resultOf = (
  values: Partial<Solution>,
  estimates: Omit<Run, "solution">,
  rest: Partial<Findings> = {},
): Findings => {
  const solution = {
    method: "optimization",
    coreRadius: 8,
    stable: true,
    regions: 1,
    history: [],
    ...values,
  } as Solution;
  return { units, runs: [runResult({ solution, ...estimates }, 2)], warnings: [], ...rest };
};
const lines = (result: Findings) =>
  [...valueStatements(result, result.runs[0]), ...verdictStatements(result, result.runs[0])].map(
    ({ label, text }) => `${label}: ${text}`,
  );

describe("a vacancy in a plane", () => {
  const energy = [
    { name: "noise", size: 1e-5 },
    { name: "region", size: 2e-4, rate: -3 },
  ];
  const dipoleTensor = [
    [1, 2, 0],
    [2, 3, 0],
    [0, 0, 0],
  ] as const;
  const result = resultOf(
    { formationEnergy: 1.23456, excessEnergy: 4, dipoleTensor, relaxationVolume: -3 },
    {
      energyErrorEstimate: 2.1e-4,
      dipoleTensorErrorEstimate: 0.1,
      errorBudget: { energy, dipoleTensor: [{ name: "mesh", size: 0.1 }] },
    },
    { tolerance: 1e-4, tolerance_met: false, limited_by: "region" },
  );
  const [run] = result.runs;

  test("has a budget for each estimate, and for each energy that shares one", () => {
    const terms = [
      { name: "noise", size: 1e-5 },
      { name: "region", size: 2e-4 },
    ];
    expect(run.error_budget).toEqual({
      energy: terms,
      formation_energy: terms,
      excess_energy: terms,
      dipole_tensor: [{ name: "mesh", size: 0.1 }],
    });
    expect(budgetText(targetOf(result)?.budget)).toBe("region 2.0e-4, noise 1.0e-5");
  });

  test("is told with the digits that its estimates earn, and with what stopped its tolerance", () => {
    expect(lines(result)).toEqual([
      "Formation energy: 1.23456 ± 0.00021 eV",
      "Elastic dipole tensor: each ± 1.0e-1 eV",
      "Relaxation volume: -3.000 Å² (no error estimate)",
      "State: a local minimum",
      "Tolerance: 1e-4 eV, NOT MET, because of the finite size of the atomistic region: the above is the best value reached",
    ]);
    expect(runColumns(result).answers.map(({ short, cells }) => [short, ...cells])).toEqual([
      ["formation", "1.23456"],
      ["± energy", "2.1e-4"],
    ]);
  });

  test("has a column for each distinct entry of its tensor", () => {
    expect(componentCells("run", run)).toEqual([
      ["dipole_xx", 1],
      ["dipole_xy", 2],
      ["dipole_yy", 3],
    ]);
  });
});

test("a tolerance bounds a line's strain or core energy, and the binding of a point defect to it", () => {
  const line = (rest: Partial<Findings>) =>
    resultOf(
      { coreEnergy: 0.2, relaxationEnergy: -1 },
      { coreEnergyErrorEstimate: 1e-3, strainErrorEstimate: 2e-3 },
      { dislocation, ...rest },
    );
  const bound = resultOf({ excessEnergy: 1, bindingEnergy: 0.3 }, {}, { dislocation });
  expect(
    [line({}), line({ target: "energy" }), bound].map((result) => targetOf(result)?.quantity.key),
  ).toEqual(["strain", "core_energy", "binding_energy"]);
  expect(lines(line({}))[0]).toBe("Core energy: 0.2000 ± 0.0010 eV per period, with r₀ = |b|");
  expect(lines(bound)[0]).toBe("Binding energy: 0.3000 eV (no error estimate)");
});

test("a barrier has its budget and its columns", () => {
  const terms = [{ name: "region", size: 1e-3 }];
  const keys = quantityKeys(
    "barrier",
    { energy: 0.7, errorEstimate: 1e-3, reverse: 0.6, errorBudget: { energy: terms } },
    3,
  );
  expect(keys).toEqual({ energy: 0.7, error_estimate: 1e-3, reverse: 0.6, error_budget: { energy: terms } });
  const own = { ...keys, energy: 0.7, reverse: 0.6 };
  expect(Object.fromEntries(barrierCells({ ...own, path: [], moved: [], runs: [own] }, 0))).toEqual({
    barrier: 0.7,
    barrier_error_estimate: 1e-3,
    reverse_barrier: 0.6,
  });
});

test("a column finds that of its estimate", () => {
  expect(
    ["formation_energy", "binding_energy", "dipole_xy", "barrier", "dof", "barrier_error_estimate"].map(
      estimateColumn,
    ),
  ).toEqual([
    "energy_error_estimate",
    "binding_energy_error_estimate",
    "dipole_tensor_error_estimate",
    "barrier_error_estimate",
    undefined,
    undefined,
  ]);
});

test("every quantity has a column of its own, and a label that fits the terminal", () => {
  const all = [...quantitiesOf("run"), ...quantitiesOf("barrier")];
  expect(new Set(all.map(({ column }) => column)).size).toBe(all.length);
  expect(all.filter(({ label, short = label }) => short.length >= 20)).toEqual([]);
});

test("an estimate is never rounded down, and an unknown term is still named", () => {
  expect(withEstimate(1, 1e-17)).toBe("1.000000000000000 ± 0.000000000000001");
  expect(limitSentence("images")).toBe('It is limited by the error term "images".');
});
