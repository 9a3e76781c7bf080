import { expect, it } from "vitest";
import * as optatc from "../../../packages/optatc/src/api.js";
import { expectWithin } from "./command.js";

const { experiment } = optatc.readExperiment("triangular-vacancy");
const crystal = optatc.createCrystal({
  ...experiment.crystal,
  potential: optatc.morseEam({ rho0: experiment.potential.rho0 as number }),
});
const problem: optatc.Problem = { crystal, defects: [{ kind: "vacancy" }] };

it("gives the benchmark's energy with its default solver, as the experiment does", async () => {
  const progress: optatc.Progress[] = [];
  const solution = await optatc.solve(problem, {
    coreRadius: 12,
    overlapRatio: 2,
    onProgress: (step) => progress.push(step),
  });
  expectWithin(solution.relaxationEnergy ?? NaN, -0.0278821, 3e-6);
  expect(progress.map(({ residual }) => residual)).toEqual(solution.history.map(({ residual }) => residual));
  const small = await optatc.solve(problem, { coreRadius: 4, overlapRatio: 2 });
  const { result } = await optatc.runExperiment({ ...experiment, method: { r_core: 4, overlap_ratio: 2 } });
  expectWithin(result.runs[0].relaxation_energy ?? NaN, small.relaxationEnergy ?? NaN, 1e-10);
});

it("stops a run with the signal's reason", async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort(new Error("enough")) };
  await expect(optatc.runExperiment(experiment, options)).rejects.toThrow("enough");
});

it("checks an experiment object as it does a file", async () => {
  const misspelt = { ...experiment, method: { rcore: 4 } } as optatc.Experiment;
  await expect(optatc.runExperiment(misspelt)).rejects.toThrow(/Did you mean "r_core"/);
});

it("names a potential or solver that breaks its contract", async () => {
  const potential = { name: "mine", cutoff: 2, evaluate: () => NaN };
  expect(() => optatc.createCrystal({ potential, lattice: "fcc" })).toThrow(/mine.*NaN/);
  const solver: optatc.LinearSolver = {
    name: "lazy",
    kinds: ["general"],
    factorize: () => ({ solve: () => new Float64Array(1) }),
  };
  await expect(optatc.solve(problem, { coreRadius: 4, solver })).rejects.toThrow(/lazy/);
});

it("raises a stress in steps to the state that one step gives", async () => {
  const loaded = async (steps: number) => {
    const { result } = await optatc.runExperiment({
      potential: { kind: "morse-eam" },
      defect: [{ kind: "dislocation", burgers: [1, 0] }],
      load: { kind: "stress", stress: 1e-3, steps },
      method: { r_core: 6 },
    });
    return result.runs[0].core?.position[0] ?? NaN;
  };
  expectWithin(await loaded(3), await loaded(1), 1e-4);
});

it("takes a narrow Gaussian load for a point force", async () => {
  const furthest = async (load: optatc.LoadTable) => {
    const { solution } = await optatc.runExperiment({
      potential: { kind: "morse-eam" },
      body: { box: [40, 40] },
      load,
      method: { r_core: 6 },
    });
    return Math.max(...solution.atoms().displacements);
  };
  const point = await furthest({ kind: "points", points: [{ at: [0, 0], force: [0.1, 0] }] });
  expect(point).toBeGreaterThan(1e-3);
  expectWithin((await furthest({ kind: "gaussian", width: 0.1, force: [0.1, 0] })) / point, 1, 1e-6);
});
