import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { maxAbs } from "@optatc/linalg";
import { cg, csparse, auto as solver, supernodal } from "@optatc/solvers";
import { crystals } from "../../../../../tools/testing/crystals.js";
import { discretise, METHOD_NAMES, solve, study } from "../../src/index.js";
import {
  chain,
  nearestNeighbourFcc,
  triangular,
  triangularVacancy,
} from "../../../../../tools/testing/problems.js";

describe("the triangular vacancy", () => {
  it("converges at each method's rate", { tags: "long" }, async () => {
    const { runs, slopes } = await study(triangularVacancy, {
      solver,
      methods: METHOD_NAMES,
      overlapRatio: 2,
      coreRadius: [4, 6, 8, 12],
      referenceCoreRadius: 32,
    });
    const rates = { optimization: -1, clamped: -0.5, bqce: -0.5, bqcf: -1, bgfc: -1 };
    const sizes = { optimization: 0.005, clamped: 0.1, bqce: 0.1, bqcf: 0.01, bgfc: 0.01 };
    for (const [method, rate] of Object.entries(rates)) {
      const last = runs.findLast((run) => run.solution.method === method);
      expect(Math.abs((slopes[method].energyNorm ?? 0) - rate), method).toBeLessThan(0.15);
      expect(last?.errors?.relative, method).toBeLessThan(sizes[method as keyof typeof sizes]);
    }
    const { solution } = runs[3];
    expect(solution.dof).toBeLessThan(5000);
    expect(Math.abs((solution.relaxationEnergy ?? 0) + 0.0278821)).toBeLessThan(1e-7);
    for (const { errors } of runs.slice(0, 4)) expect(errors?.boundRatio).toBeLessThan(1);
  });

  it("is the same with every backend and both strategies", async () => {
    const routes = [
      [supernodal, "one-shot"],
      [supernodal, "reduced"],
      [csparse, "reduced"],
      [cg, "reduced"],
    ] as const;
    const solutions = [];
    for (const [backend, strategy] of routes)
      solutions.push(
        await solve(triangularVacancy, { solver: backend, strategy, coreRadius: 3, overlapRatio: 2 }),
      );
    const expected = solutions[0].atoms().displacements;
    for (const solution of solutions.slice(1)) {
      expect(maxAbs(solution.atoms().displacements.map((x, k) => x - expected[k]))).toBeLessThan(1e-8);
      expect((solution.mismatch ?? 0) / (solutions[0].mismatch ?? 1)).toBeCloseTo(1, 5);
    }
  });
});

describe("a uniformly strained perfect crystal", () => {
  it("feels no force in either model, on any lattice under any potential", () => {
    fc.assert(
      fc.property(crystals, (crystal) => {
        const system = discretise({ crystal }, { coreRadius: 2.2, continuumRadius: 30 });
        for (const problem of [system.atomistic, system.continuum])
          expect(maxAbs(problem.residual(new Float64Array(problem.size)))).toBeLessThan(1e-10);
        system.resources.dispose();
      }),
      { seed: 9, numRuns: 15 },
    );
  });

  const squeezed = {
    ...nearestNeighbourFcc,
    lattice: {
      ...nearestNeighbourFcc.lattice,
      deformation: [
        [1.01, 0.01, 0],
        [0, 1, 0],
        [0, 0, 0.98],
      ] as const,
    },
  };
  it.each([chain, triangular, squeezed])(
    "moves under the ghost forces of bqce alone in the $lattice.name lattice",
    async (crystal) => {
      for (const method of METHOD_NAMES) {
        const solution = await solve({ crystal }, { solver, method, coreRadius: 3, overlapRatio: 2.5 });
        const largest = maxAbs(solution.atoms().displacements);
        if (method === "bqce") expect(largest).toBeGreaterThan(1e-6);
        else expect(Math.max(largest, solution.mismatch ?? 0), method).toBeLessThan(1e-11);
      }
    },
  );
});
