import type { Run, Solution } from "@optatc/core";
import { compile, createDislocation, type Problem } from "@optatc/defects";
import { mat } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { lennardJones } from "@optatc/potential-lj";
import { auto as solver } from "@optatc/solvers";
import { solve, study } from "../../src/index.js";
import { describe, expect, it } from "vitest";
import { effectiveRadius } from "../../../coupling/src/accuracy/estimate.js";
import { meshExterior } from "../../../coupling/src/exterior.js";
import { paper, triangular, triangularVacancy } from "../../../../../tools/testing/problems.js";

/** An estimate holds, and is no more than `most` times the error. */
function expectTight(estimate: number | undefined, error: number, most: number) {
  expect(estimate).toBeGreaterThan(Math.abs(error));
  expect(estimate).toBeLessThan(most * Math.abs(error));
}

const exteriorFor = (problem: Problem, tolerance?: number) =>
  meshExterior(compile(problem), "optimization", { solver, tolerance });

/** The estimates of a solution, had a run of half the size come before it with some other values. */
function after(
  problem: Problem,
  solution: Solution,
  values: Partial<Solution>,
  estimates: Partial<Run> = {},
) {
  const half = {
    ...solution,
    coreRadius: solution.coreRadius / 2,
    atomisticRadius: solution.atomisticRadius / 2,
    ...values,
  };
  return exteriorFor(problem).estimate(solution, [{ solution: half, ...estimates }])!;
}

describe("the estimates", () => {
  it("of the paper's chain lie just above its true errors", async () => {
    const { runs } = await study(paper, { solver, coreRadius: [8, 16, 32, 96] });
    const limit = runs[3].solution.relaxationEnergy!;
    for (const { solution, errors, strainErrorEstimate, energyErrorEstimate } of runs.slice(1, 3)) {
      expectTight(strainErrorEstimate, errors!.energyNorm, 3);
      expectTight(energyErrorEstimate, solution.relaxationEnergy! - limit, 10);
    }
  });

  it.for([2, 3])("of a load with γ = %d hold from the smallest core on", async (gamma) => {
    const crystal = createCrystal({ potential: lennardJones({ cutoff: 1.9 }), lattice: "triangular" });
    const { runs } = await study(
      { crystal, load: { manufactured: { amplitude: 0.03, gamma } } },
      { solver, tolerance: 5e-3 },
    );
    expectTight(runs[1].strainErrorEstimate, runs[1].errors!.energyNorm, 3);
  });

  it("of a vacancy hold against the corrected cell, down to the precision", async () => {
    const truth = (await study(triangularVacancy, { solver, cells: [24, 40] })).runs[1].solution;
    const runs = (await study(triangularVacancy, { solver, coreRadius: [3, 5] })).runs;
    const dipoleError = ({ dipoleTensor }: Solution) =>
      Math.max(...dipoleTensor!.flat().map((entry, k) => Math.abs(entry - truth.dipoleTensor!.flat()[k])));
    const { solution } = runs[1];
    const alone = exteriorFor(triangularVacancy).estimate(solution, [])!;
    expect(runs[0].energyErrorEstimate).toBeUndefined();
    for (const run of [runs[1], alone]) {
      expectTight(run.energyErrorEstimate, solution.formationEnergy! - truth.formationEnergy!, 1000);
      expectTight(run.dipoleTensorErrorEstimate, dipoleError(solution), 300);
      expectTight(
        run.relaxationVolumeErrorEstimate,
        solution.relaxationVolume! - truth.relaxationVolume!,
        1000,
      );
    }
    expectTight(exteriorFor(triangularVacancy).precision(solution), 1e-8, 100);
  });

  it("do not trust two runs that agree by chance", async () => {
    const solution = await solve(triangularVacancy, { solver, coreRadius: 3 });
    const estimate = (latticeCorrection: number) =>
      after(triangularVacancy, Object.assign(solution, { latticeCorrection }), {
        latticeCorrection: 16 * latticeCorrection,
      }).energyErrorEstimate;
    // A dumbbell's correction leaves up to 0.008 of itself, and a weak defect's half as much at most.
    const scale = exteriorFor(triangularVacancy).precision(solution) / 3e-8;
    expectTight(estimate(1e-3 * scale), 0.008 * 1e-3 * scale, 5);
    expectTight(estimate(1e-5 * scale), 0.004 * 1e-5 * scale, 2);
  });

  it("trust a single run only to its whole correction", async () => {
    const solution = Object.assign(await solve(triangularVacancy, { solver, coreRadius: 4 }), {
      latticeCorrection: 1e-3,
    });
    // Distant defects leave 0.7 of it.
    expectTight(exteriorFor(triangularVacancy).estimate(solution, [])!.energyErrorEstimate, 7e-4, 2);
  });

  it("follow a dipole that is still changing", async () => {
    const solution = await solve(triangularVacancy, { solver, coreRadius: 5 });
    // An error of 0.2 that falls like R⁻² was 0.6 larger at half the size.
    const dipoleTensor = mat.of((i, j) => solution.dipoleTensor![i][j] + 0.6);
    expectTight(after(triangularVacancy, solution, { dipoleTensor }).dipoleTensorErrorEstimate, 0.2, 5);
  });

  it("resolve the weak interaction of distant defects", async () => {
    const problem: Problem = {
      crystal: triangular,
      defects: [{ kind: "vacancy" }, { kind: "vacancy", at: [24, 0] }],
    };
    const solution = await solve(problem, { solver, coreRadius: 4 });
    expect(solution.regions).toBe(2);
    expectTight(
      after(problem, solution, {}).interactionEnergyErrorEstimate,
      solution.interactionEnergy! / 100,
      30,
    );
  });

  it("give the energy of distant defects the error of their interaction", async () => {
    const problem: Problem = {
      crystal: triangular,
      defects: [{ kind: "vacancy" }, { kind: "vacancy", at: [24, 0] }],
    };
    const solution = await solve(problem, { solver, coreRadius: 4 });
    // Two vacancies in a copper sheet: the interaction changed by as much as was then left of its error.
    const run = after(problem, solution, { interactionEnergy: solution.interactionEnergy! + 1 });
    expectTight(run.interactionEnergyErrorEstimate, 1.2, 3);
    expectTight(run.energyErrorEstimate, 1.2, 3);
  });

  it("allow for the slow convergence of a core that glides", async () => {
    const crystal = createCrystal({
      potential: lennardJones({ rMin: 1, cutoff: 1.65 }),
      lattice: "triangular",
    });
    const problem = { crystal, dislocation: createDislocation(crystal, { burgers: [1, 0] }) };
    const solution = await solve(problem, { solver, coreRadius: 6 });
    const exterior = meshExterior(compile(problem), "optimization", { solver });
    const { coreRadius, atomisticRadius, relaxationEnergy } = solution;
    // The strain's estimate needs the earlier field, so the earlier run is a real one with other numbers.
    const earlier = Object.assign(await solve(problem, { solver, coreRadius: 5 }), {
      coreRadius: coreRadius / 2,
      atomisticRadius: atomisticRadius / 2,
    });
    const estimate = (change: number, energyErrorEstimate?: number) =>
      exterior.estimate(solution, [
        {
          solution: Object.assign(earlier, { relaxationEnergy: relaxationEnergy! + change }),
          energyErrorEstimate,
        },
      ])!.energyErrorEstimate;
    // Aluminium's screw: its error fell from 3.7e-4 to 7.1e-5 eV as the radius doubled.
    expectTight(estimate(3.7e-4 - 7.1e-5), 7.1e-5, 4);
    // An estimate of four times an error of 1.6e-3, and then no change where theory leaves a sixteenth.
    expectTight(estimate(0, 6.4e-3), 1e-4, 4);
    // Equal energies leave the energy of the strain's error: iron's screw had 0.3 to 0.5 eV for each Å².
    const { strainErrorEstimate } = exterior.estimate(solution, [{ solution: earlier }])!;
    expectTight(estimate(0), 0.5 * strainErrorEstimate! ** 2, 10);
  });
});

describe("a tolerance", () => {
  const tolerance = 1e-5;

  it("grows the regions as the known rate asks, by a fifth at least and to double at most", async () => {
    const exterior = exteriorFor(triangularVacancy, tolerance);
    const solution = await solve(triangularVacancy, { solver, coreRadius: 20, continuumRadius: 60 });
    const earlier = { solution: { ...solution, coreRadius: 10, atomisticRadius: 13 } };
    const growth = (size: number) =>
      exterior.nextSize([
        earlier,
        { solution, errorBudget: { energy: [{ name: "region", size, rate: 4 }] } },
      ])! / 20;
    expect(effectiveRadius(solution)).toBeCloseTo(23, 6);
    expect(growth(1.01 * tolerance)).toBeCloseTo(1.2, 2);
    expect(growth(1e6 * tolerance)).toBeCloseTo(2, 2);
    expectTight(tolerance, (5 * tolerance) / growth(5 * tolerance) ** 4, 1.5);
  });

  it("solves only as far as the mesh deserves", async () => {
    const { solution } = (await study(triangularVacancy, { solver, tolerance: 0.1 })).runs.at(-1)!;
    const exact = await solve(triangularVacancy, { solver, coreRadius: solution.coreRadius });
    expect(solution.iterations).toBeLessThanOrEqual(2);
    expect(Math.abs(solution.formationEnergy! - exact.formationEnergy!)).toBeLessThan(1e-6);
    const descent = solution.history.findLast(({ stage }) => stage === "predictor")!.residual;
    expect(descent).toBeLessThan(1e-4);
  });
});
