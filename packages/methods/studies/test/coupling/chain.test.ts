import { describe, expect, it } from "vitest";
import { ConvergenceError, InputError } from "@optatc/core";
import { cg, csparse, dense, auto as solver, supernodal } from "@optatc/solvers";
import { referenceText } from "../../../../../tools/testing/crystals.js";
import { discretise, solve, study } from "../../src/index.js";
import { Objective } from "@optatc/coupling";
import { createMonitor } from "@optatc/search";
import { solveOneShot } from "../../../coupling/src/strategies/one-shot.js";
import { paper } from "../../../../../tools/testing/problems.js";

const reference = JSON.parse(referenceText("chain.json"));
const relative = (value: number | undefined, expected: number) => Math.abs((value ?? NaN) / expected - 1);

describe("the paper's experiment", () => {
  it.each(["energy", "max"] as const)("matches the independent table for the %s norm", async (norm) => {
    const { runs, slopes } = await study(paper, {
      solver,
      norm,
      overlapRatio: 2,
      coreRadius: [10, 20, 40, 80, 160],
    });
    runs.forEach(({ solution, errors }, k) => {
      const row = reference[norm][k];
      expect([solution.dof, solution.continuumRadius]).toEqual([row.dof, row.r_continuum]);
      expect(relative(errors?.energyNorm, row.error_energy_norm)).toBeLessThan(1e-5);
      expect(relative(errors?.maxNorm, row.error_max_norm)).toBeLessThan(1e-5);
      expect(relative(solution.mismatch, row.mismatch)).toBeLessThan(1e-5);
    });
    expect(norm === "energy" ? slopes.optimization.energyNorm : slopes.optimization.maxNorm).toBeLessThan(
      norm === "energy" ? -2 : -2.5,
    );
  });

  const routes = [dense, csparse, supernodal, cg].flatMap((backend) =>
    (["one-shot", "reduced"] as const).map((strategy) => ({ backend, strategy })),
  );
  it.each(routes.filter(({ backend, strategy }) => backend !== cg || strategy === "reduced"))(
    "is the same with $backend.name and $strategy",
    async ({ backend, strategy }) => {
      const { runs } = await study(paper, {
        solver: backend,
        strategy,
        overlapRatio: 2,
        coreRadius: [10, 20],
      });
      runs.forEach(({ solution, errors }, k) => {
        expect(relative(errors?.energyNorm, reference.energy[k].error_energy_norm)).toBeLessThan(1e-5);
        expect(relative(solution.mismatch, reference.energy[k].mismatch)).toBeLessThan(1e-5);
      });
    },
  );

  it("converges quadratically from zero by the one-shot method, and meets both mean constraints", async () => {
    const system = discretise(paper, { coreRadius: 10, overlapRatio: 2 });
    const state = system.split(system.prescribed());
    const objective = new Objective(system);
    const monitor = createMonitor({ method: "optimization", coreRadius: 10 });
    expect(
      (await solveOneShot(system, objective, state, { solver, monitor, maxIterations: 20 })).iterations,
    ).toBeLessThanOrEqual(7);
    const steps = monitor.history.map((step) => step.residual).filter((step) => step > 1e-14);
    expect(steps.length).toBeGreaterThan(4);
    steps.slice(1).forEach((step, k) => expect(step).toBeLessThan(50 * steps[k] ** 2));
    expect(
      objective.constraints.map(
        (constraint) => Math.abs(objective.mean(constraint, objective.difference(state), 0)) < 1e-14,
      ),
    ).toEqual([true, true]);
  });
});

describe("refusals", () => {
  it.each([
    [{ coreRadius: 10, atomisticRadius: 13 }, /overlap is too thin.*at least 14,/],
    [{ coreRadius: 10, gamma: 0.5 }, /2 gamma ≤ d.*"max"/],
    [{ coreRadius: 1e7 }, /nodes.*GB.*limit/],
    [{ coreRadius: 10, continuumRadius: 12 }, /r_continuum/],
    [{ coreRadius: 10, solver: cg, strategy: "one-shot" as const }, /indefinite.*"reduced"/],
    [{ coreRadius: 10, method: "bqc" }, /unknown/],
  ])("name the cause and the cure of %j", async (options, message) => {
    const error = await solve(paper, { solver, ...options }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it("give the history when the iteration does not converge", async () => {
    const error = await solve(paper, { solver, coreRadius: 10, maxIterations: 1 }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ConvergenceError);
    expect(error.history.at(-1).stage).toBe("coupling");
  });

  it("stop at an abort signal", async () => {
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error("enough"));
    await expect(
      solve(paper, { solver, coreRadius: 10, signal: controller.signal, onProgress }),
    ).rejects.toThrow("enough");
  });
});
