import { describe, expect, test } from "vitest";
import { createDislocation, type DislocationOptions, type Problem } from "@optatc/defects";
import { vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { auto as solver, dense } from "@optatc/solvers";
import { referenceText } from "../../../../tools/testing/crystals.js";
import { nativePotential } from "../../../../tools/testing/hosts.js";
import { strainRate } from "../../../../tools/testing/polar.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { solve, study, type StudyOptions } from "../src/index.js";

const SCREW = { burgers: [0.5, 0.5, 0.5] };
const LONG = { tags: ["long"] };

function lineOf(file: string, element: string, options: DislocationOptions): Problem {
  const crystal = createCrystal({
    potential: nativePotential(file),
    element,
    lattice: element === "Cu" ? "fcc" : "bcc",
  });
  return { crystal, dislocation: createDislocation(crystal, options) };
}

async function answer(problem: Problem, options: Partial<StudyOptions> = {}) {
  const { runs, toleranceMet } = await study(problem, { solver, tolerance: 3e-3, ...options });
  expect(toleranceMet).toBe(true);
  expect(runs[runs.length - 1].solution.stable).toBe(true);
  return runs[runs.length - 1];
}

describe("a line on polar elements", () => {
  test("has the core energy of LAMMPS's cylinders", async (context) => {
    requiresPotentials(context);
    const { values } = JSON.parse(referenceText("lines.json"));
    const { value, test_to } = values.find(
      ({ quantity }: { quantity: string }) => quantity === "core_energy",
    );
    const run = await answer(lineOf("VFe_mm.eam.fs", "Fe", SCREW), { target: "energy", tolerance: 3e-4 });
    expect(Math.abs((run.solution.coreEnergy ?? NaN) - value)).toBeLessThan(test_to);
    expect(run.solution.continuumRadius).toBeGreaterThan(1e5);
  });

  test("has a mesh whose triangles hold no jump of the displacement", async (context) => {
    requiresPotentials(context);
    const mixed = lineOf("Fe_mm.eam.fs", "Fe", { ...SCREW, line: [1, 1, -1] });
    const solution = await solve(mixed, { solver, mesh: "polar", coreRadius: 10 });
    const { elements, displacements, parents = [] } = solution.mesh();
    const steps = Array.from(elements, (vertex, k) =>
      vec.norm(vec.sub(vec.at(displacements, vertex), vec.at(displacements, elements[k - (k % 3)]))),
    );
    // The Burgers vector is 2.5 Å long.
    expect(Math.max(...steps)).toBeLessThan(0.5);
    expect(parents).toHaveLength(32 * new Set(parents).size);
  });

  test("is factored by the solver that was chosen", LONG, async (context) => {
    requiresPotentials(context);
    const kinds: string[] = [];
    const spy = {
      ...solver,
      name: "spy",
      factorize: (...system: Parameters<typeof dense.factorize>) => (
        kinds.push(system[1]),
        solver.factorize(...system)
      ),
    };
    await study(lineOf("Fe_mm.eam.fs", "Fe", SCREW), { solver: spy, mesh: "polar", coreRadius: 10 });
    expect(kinds).toContain("positive-definite");
  });

  test("gains a power of R from the lattice's dispersion", LONG, async (context) => {
    requiresPotentials(context);
    const screw = lineOf("CuTa.eam.alloy", "Ta", SCREW);
    const [better, plain] = [
      await strainRate(screw, [12, 24], 55, true),
      await strainRate(screw, [12, 24], 55, false),
    ];
    expect(better.rate).toBeGreaterThan(2.7);
    expect(better.errors[1]).toBeLessThan(2e-4);
    expect(plain.rate).toBeGreaterThan(1.7);
    expect(plain.rate).toBeLessThan(2.3);
  });

  test("is followed as it splits, from wherever it starts", LONG, async (context) => {
    requiresPotentials(context);
    const energies = [];
    for (const split of [5, 40]) {
      const screw = lineOf("Cu_mishin1.eam.alloy", "Cu", { burgers: [0.5, 0.5, 0], split });
      const { solution, coreEnergyErrorEstimate = NaN } = await answer(screw);
      const [left, right] = solution.core?.partials ?? [];
      // LAMMPS finds no force on the partials 14.3 Å apart.
      expect(Math.abs(right[0] - left[0] - 14.3)).toBeLessThan(0.5);
      energies.push([solution.coreEnergy ?? NaN, coreEnergyErrorEstimate]);
    }
    expect(Math.abs(energies[0][0] - energies[1][0])).toBeLessThan(energies[0][1] + energies[1][1]);
  });
});
