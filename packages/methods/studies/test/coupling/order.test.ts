import { describe, expect, it } from "vitest";
import { createDislocation } from "@optatc/defects";
import { auto as solver } from "@optatc/solvers";
import { solve, study } from "../../src/index.js";
import { createCrystal } from "@optatc/material";
import { lennardJones } from "@optatc/potential-lj";
import { REFERENCE } from "../../../../../tools/testing/crystals.js";
import { box, paper, triangularVacancy, referenceProblem } from "../../../../../tools/testing/problems.js";

describe("quadratic elements", () => {
  it(
    "give the triangular vacancy a slope under −1.3, and 0.001 within 5,000 unknowns",
    { tags: "long" },
    async () => {
      const { runs, slopes, predictedSlopes } = await study(triangularVacancy, {
        solver,
        order: 2,
        overlapRatio: 2,
        coreRadius: [4, 6, 8],
        referenceCoreRadius: 16,
      });
      const { solution, errors } = runs[2];
      expect(predictedSlopes.optimization.energyNorm).toBe(-1.5);
      expect(slopes.optimization.energyNorm).toBeLessThan(-1.3);
      expect(solution.order).toBe(2);
      expect(solution.dof).toBeLessThan(5000);
      expect(errors?.relative).toBeLessThan(1e-3);
      expect(solution.relaxationEnergy).toBeCloseTo(-0.027882, 6);
    },
  );

  it("give LAMMPS's energy in three dimensions", { tags: "long" }, async () => {
    const name =
      Object.keys(REFERENCE.defects).find((key) => REFERENCE.defects[key].potential === "lj") ?? "";
    const solution = await solve(referenceProblem(name), {
      solver,
      order: 2,
      coreRadius: 3.5,
      meshFactor: 4,
      continuumRadius: 100,
    });
    expect(solution.stable).toBe(true);
    expect(Math.abs((solution.formationEnergy ?? 0) - REFERENCE.defects[name].formation_energy)).toBeLessThan(
      1e-5,
    );
  });

  it(
    "serve a dislocation's tolerance on the lattice mesh, unless linear ones are asked for",
    { tags: "long" },
    async () => {
      const crystal = createCrystal({ potential: lennardJones(), lattice: "triangular" });
      const problem = { crystal, dislocation: createDislocation(crystal, { burgers: [1, 0] }) };
      const [quadratic, linear] = [
        (await study(problem, { solver, tolerance: 0.03, mesh: "lattice" })).runs[1],
        (await study(problem, { solver, tolerance: 0.03, order: 1 })).runs[1],
      ];
      expect([quadratic.solution.order, linear.solution.order]).toEqual([2, undefined]);
      expect(Math.abs((quadratic.solution.coreEnergy ?? 0) - (linear.solution.coreEnergy ?? 1))).toBeLessThan(
        (quadratic.coreEnergyErrorEstimate ?? 0) + (linear.coreEnergyErrorEstimate ?? 0),
      );
    },
  );

  it.for([
    ["a chain", paper, {}, /two or three dimensions/],
    ["a body", { ...triangularVacancy, body: { faces: box(2, 30) } }, {}, /infinite crystal/],
    ["a rival", triangularVacancy, { method: "bqcf" }, /optimization alone/],
    ["a third order", triangularVacancy, { order: 3 as 2 }, /1 for linear elements or 2/],
  ] as const)("refuse %s", async ([, problem, options, message]) => {
    await expect(solve(problem, { solver, order: 2, coreRadius: 6, ...options })).rejects.toThrow(message);
  });
});
