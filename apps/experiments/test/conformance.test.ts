import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText, type LinearSolver, type SitePotential } from "@optatc/core";
import { isAdp, parseAdp } from "@optatc/potential-adp";
import { gupta, morseEam, parseEam } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { cholmod } from "@optatc/solver-cholmod";
import { auto, cg, csparse, dense, supernodal } from "@optatc/solvers";
import { checkPotential, checkSolver, type ConformanceReport } from "@optatc/testing";
import { fuzz } from "../../../tools/fuzz/mutate.js";
import { potentialFiles } from "../../../tools/fuzz/potentials.js";
import { POTENTIALS, requires, requiresPotentials } from "../../../tools/testing/programs.js";
import { expect, test } from "vitest";

function expectConforming({ name, properties }: ConformanceReport) {
  expect(properties.length).toBeGreaterThan(4);
  expect(
    properties.filter(({ passed }) => !passed),
    name,
  ).toEqual([]);
}

test.for<[string, () => SitePotential]>([
  ["lj", () => lennardJones()],
  ["lj for argon", () => lennardJones({ epsilon: 0.0104, sigma: 3.4, units: "metal" })],
  ["lj with shells", () => lennardJones({ rMin: 1, shells: 2 })],
  ["gupta", () => gupta({ elements: ["Cu", "Ni", "Ag", "Au"] })],
  ["morse-eam", () => morseEam()],
  ["morse-eam with a cutoff", () => morseEam({ cutoff: 2.3 })],
])("the potential %s conforms", async ([, make]) => expectConforming(await checkPotential(make())));

test("every EAM and ADP file of lammps-data conforms", async (context) => {
  requiresPotentials(context);
  for (const file of readdirSync(POTENTIALS).filter((name) => /\.(eam|eam\.alloy|eam\.fs|adp)$/.test(name))) {
    const text = decodeText(readFileSync(join(POTENTIALS, file)));
    expectConforming(await checkPotential((isAdp(text) ? parseAdp : parseEam)(text, file)));
  }
});

test.for(Object.entries<LinearSolver>({ dense, csparse, supernodal, cg, auto }))(
  "the solver %s conforms",
  async ([, solver]) => expectConforming(await checkSolver(solver)),
);

test("the solver cholmod conforms", async (context) => {
  const one = {
    size: 1,
    rowStart: Int32Array.of(0, 1),
    columns: Int32Array.of(0),
    values: Float64Array.of(1),
  };
  let installed = true;
  try {
    (await cholmod.factorize(one, "positive-definite")).dispose?.();
  } catch (error) {
    if (!/install/i.test(String(error))) throw error;
    installed = false;
  }
  requires(context, "koffi and CHOLMOD", installed);
  expectConforming(await checkSolver(cholmod));
});

test("a mutated potential file gives finite forces or a message that names it", () => {
  const { accepted, refused, faults } = fuzz(potentialFiles, 3000);
  expect(faults).toEqual([]);
  expect(Math.min(accepted, refused)).toBeGreaterThan(300);
});
