import { ConvergenceError, InputError } from "@optatc/core";
import { createSlit } from "@optatc/defects";
import { bulkProperties, createCrystal } from "@optatc/material";
import { lennardJones } from "@optatc/potential-lj";
import { auto as solver } from "@optatc/solvers";
import { beforeAll, describe, expect, test } from "vitest";
import { emissionIn, loadingScript } from "../../../../tools/testing/crack-cylinder.js";
import { referenceText } from "../../../../tools/testing/crystals.js";
import { asEngine, nativePotential } from "../../../../tools/testing/hosts.js";
import {
  lammps,
  POTENTIALS,
  requiresLammps,
  requiresPotentials,
} from "../../../../tools/testing/programs.js";
import { crack, type Crack, type CrackOptions, type UnfinishedCrack } from "../src/index.js";

const CRACKS = JSON.parse(referenceText("cracks.json"));
const crystalOf = (file: string) => createCrystal({ potential: nativePotential(file) });

function expectWithin(value = NaN, expected = NaN, error = NaN) {
  expect(Math.abs(value - expected), `${value} against ${expected}`).toBeLessThanOrEqual(error);
}

describe("a crack in a plane of nearest neighbours", () => {
  const potential = lennardJones({ rMin: 1, cutoff: 1.6 });
  const sheet = createCrystal({ potential, lattice: "triangular" });
  const ROW = { plane: [0, 1] };
  const ROUGH: CrackOptions = { solver, coreRadius: [6, 9] };
  let found: Crack;
  beforeAll(async () => void (found = await crack(sheet, ROW, ROUGH)));

  test("has Griffith's K of an isotropic sheet that breaks two bonds an atom", () => {
    const { energyPerAtom, voigt } = bulkProperties(sheet);
    const [c11, c12] = voigt[0];
    const release = (-2 * energyPerAtom) / 3 / sheet.lattice.a;
    expectWithin(found.griffith, Math.sqrt((release * (c11 ** 2 - c12 ** 2)) / c11), 1e-4);
  });

  test("is trapped on either side of it, and opens as the load rises", () => {
    const { kMinus = NaN, griffith = NaN, kPlus = NaN, steps } = found;
    expect([found.event, kMinus <= griffith, griffith <= kPlus]).toEqual(["cleavage", true, true]);
    expect([steps[0].kind, steps.at(-1)?.kind]).toEqual(["healing", "event"]);
    expect(steps.at(-2)?.opening).toBeGreaterThan(steps[1].opening);
  });

  test("is the same on an equivalent plane, through an engine", { tags: "long" }, async () => {
    const crystal = createCrystal({
      potential: { ...asEngine(potential), units: "reduced" },
      lattice: "triangular",
    });
    const other = await crack(crystal, { plane: [1, 1] }, { solver, tolerance: 1e-3 });
    expectWithin(other.kPlus, found.kPlus, found.kPlusErrorEstimate);
    expectWithin(other.kMinus, found.kMinus, found.kMinusErrorEstimate);
  });

  test("rests under a load in that range, and says why it does not under one beyond", async () => {
    const { opening = NaN } = await crack(sheet, { ...ROW, k: found.griffith }, ROUGH);
    expect([opening > found.steps[1].opening, opening < (found.steps.at(-2)?.opening ?? NaN)]).toEqual([
      true,
      true,
    ]);
    const error = await crack(sheet, { ...ROW, k: 1.5 * (found.kPlus ?? NaN) }, ROUGH).catch(
      (thrown) => thrown,
    );
    expect(error).toBeInstanceOf(ConvergenceError);
    expect(error.message).toMatch(/No region can hold the tip.*it cleaves at about/);
  });

  test("keeps its finished steps after a failure", async () => {
    const onRuns = ({ kPlus }: Crack) => {
      if (kPlus) throw new Error("The disk is full.");
    };
    const error: Error & UnfinishedCrack = await crack(sheet, ROW, { ...ROUGH, onRuns }).catch(
      (thrown) => thrown,
    );
    expect([error.message, error.crack?.kPlus]).toEqual(["The disk is full.", found.runs[0].kPlus]);
  });

  test.for([
    [{ plane: [0, 0] }, ROUGH, /plane/],
    [{ ...ROW, front: [1, 0, 0] }, ROUGH, /front is the z axis/],
    [{ ...ROW, blunt: 1.5 }, ROUGH, /whole number of planes/],
    [{ ...ROW, k: -1 }, ROUGH, /positive stress intensity/],
    [ROW, { solver, coreRadius: 2 }, /cannot hold a crack's tip/],
    [ROW, { ...ROUGH, methods: ["bqcf"] }, /cannot be computed by bqcf/],
  ] as const)("refuses %j with %j", async ([request, options, message]) => {
    const refusal = crack(sheet, request, options);
    await expect(refusal).rejects.toThrow(InputError);
    await expect(refusal).rejects.toThrow(message);
  });
});

test.for(Object.keys(CRACKS))(
  "%s has the reference's loads, coupled and clamped",
  { tags: "long" },
  async (name, context) => {
    requiresPotentials(context);
    const { potential, plane, front, blunt, test_to: allowed, clamped, ...known } = CRACKS[name];
    const found = await crack(crystalOf(potential), { plane, front, blunt }, { solver, tolerance: 1e-3 });
    expect([found.event, found.toleranceMet]).toEqual([known.event, true]);
    expectWithin(found.griffith, known.griffith, 1e-5);
    expectWithin(
      found.kPlus,
      known.k_plus,
      Math.min(allowed * known.k_plus, found.kPlusErrorEstimate ?? NaN),
    );
    if (known.k_minus)
      expectWithin(
        found.kMinus,
        known.k_minus,
        Math.min(allowed * known.k_minus, found.kMinusErrorEstimate ?? NaN),
      );
    else
      expect([found.plane, found.burgers?.map((index) => Math.round(6 * index))]).toEqual([
        [1, 1, -1],
        [1, 1, 2],
      ]);
    const options = { solver, methods: ["clamped"], coreRadius: clamped.radii[0] };
    const rival = await crack(crystalOf(potential), { plane, front, blunt }, options);
    expectWithin((rival.kPlus ?? NaN) / known.griffith, clamped.k_plus_over_griffith[0], allowed);
  },
);

test("iron's (111)[11-2] crack emits where LAMMPS's cylinder does", { tags: "long" }, async (context) => {
  requiresLammps(context);
  const [iron, geometry, radius, step] = [
    crystalOf("Fe_mm.eam.fs"),
    { plane: [1, 1, 1], front: [1, 1, -2] },
    40,
    0.005,
  ];
  const found = await crack(iron, geometry, { solver, methods: ["clamped"], coreRadius: radius });
  expect([found.event, found.burgers]).toEqual(["emission", [0.5, 0.5, 0.5]]);
  // A published cylinder of 220 Å gives these two.
  expectWithin(found.griffith, 0.981, 1e-3);
  expectWithin(found.rice, 1.21, 5e-3);
  const pair = `pair_style eam/fs\npair_coeff * * ${POTENTIALS}/Fe_mm.eam.fs Fe`;
  const { script, files } = loadingScript(createSlit(iron, geometry), {
    pair,
    radius,
    first: 1.1,
    step,
    count: 60,
  });
  expectWithin(found.kPlus, emissionIn(lammps(script, files).log) - step / 2, step / 2);
});

test("a table with a kink is named as the cause", { tags: "long" }, async (context) => {
  requiresPotentials(context);
  const nickel = createCrystal({ potential: nativePotential("CuNi.eam.alloy"), element: "Ni" });
  const stalled = crack(nickel, { plane: [1, 0, 0], front: [0, 0, 1] }, { solver, tolerance: 1e-3 });
  await expect(stalled).rejects.toThrow(/forces seem to jump/);
});

test("a sharp crack that heals before it emits names the cure", { tags: "long" }, async (context) => {
  requiresPotentials(context);
  const sharp = { plane: [1, 1, 1], front: [1, -1, 0] };
  await expect(crack(crystalOf("Cu_mishin1.eam.alloy"), sharp, { solver, tolerance: 1e-3 })).rejects.toThrow(
    /heals before it emits.*--blunt 2/,
  );
});
