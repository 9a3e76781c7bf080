import { describe, expect, it } from "vitest";
import type { Progress } from "@optatc/core";
import type { PointDefect } from "@optatc/defects";
import { createCrystal } from "@optatc/material";
import { lennardJones } from "@optatc/potential-lj";
import { auto as solver } from "@optatc/solvers";
import { nativePotential } from "../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { barrier, type Barrier, type BarrierOptions, type UnfinishedBarrier } from "../src/index.js";

const triangular = createCrystal({ potential: lennardJones(), lattice: "triangular" });
const vacancies = (...sites: number[][]): PointDefect[] => sites.map((at) => ({ kind: "vacancy", at }));
const hop = (from: number[][], to: number[][], options: Partial<BarrierOptions>) =>
  barrier(
    { crystal: triangular, defects: vacancies(...from) },
    { solver, final: vacancies(...to), ...options },
  );

describe("the steps of a path", () => {
  it("are one for a single hop, which is the barrier itself", async () => {
    const { steps, path, energy, errorEstimate, warnings } = await hop([[0, 0]], [[1, 0]], {
      coreRadius: [5, 7],
    });
    expect(steps).toMatchObject([{ energy, errorEstimate, endsIn: "first state moved" }]);
    expect(steps[0].points.map((k) => path[k].kind)).toEqual(["minimum", "saddle", "minimum"]);
    expect(warnings).toEqual([]);
  });

  it("between unlike minima are the barriers that each hop has alone, within their estimates", async () => {
    const states = [
      [1, 0],
      [1, 1],
      [2, 1],
    ].map((second) => [[0, 0], second]);
    const { steps, warnings } = await hop(states[0], states[2], { tolerance: 1e-3 });
    expect(steps.map(({ endsIn }) => endsIn)).toEqual([undefined, undefined]);
    expect(warnings).toEqual([]);
    for (const [k, step] of steps.entries()) {
      const alone = await hop(states[k], states[k + 1], { tolerance: 1e-4 });
      expect(Math.abs(step.energy - alone.energy)).toBeLessThan(
        Number(step.errorEstimate) + Number(alone.errorEstimate),
      );
      expect(Math.abs(step.reverse - alone.reverse)).toBeLessThan(
        Number(step.reverseErrorEstimate) + Number(alone.reverseErrorEstimate),
      );
      expect(step.errorEstimate).toBeLessThan(2e-3);
    }
  });

  it("are all found on iron's way of two sites, which is its own mirror image", async (context) => {
    requiresPotentials(context);
    const crystal = createCrystal({ potential: nativePotential("Fe_mm.eam.fs") });
    const options = { solver, final: vacancies([1, 1, 1]), method: "corrected-cell", cells: 7 };
    const { steps } = await barrier({ crystal, defects: vacancies([0, 0, 0]) }, options);
    expect(steps).toHaveLength(4);
    steps.forEach(({ energy }, k) => expect(energy).toBeCloseTo(steps[3 - k].reverse, 6));
  });

  it("show that iron's dumbbell turns in place by two hops", async (context) => {
    requiresPotentials(context);
    const crystal = createCrystal({ potential: nativePotential("Fe_mm.eam.fs") });
    const dumbbell = (direction: number[], at = [0, 0, 0]): PointDefect[] => [
      { kind: "dumbbell", direction, at },
    ];
    const to = (final: PointDefect[]) =>
      barrier(
        { crystal, defects: dumbbell([1, 1, 0]) },
        { solver, final, method: "corrected-cell", cells: 6 },
      );
    const [turn, single] = [await to(dumbbell([0, 1, 1])), await to(dumbbell([0, 1, 1], [0.5, 0.5, 0.5]))];
    expect(turn.steps.map(({ endsIn }) => endsIn)).toEqual([
      "first state moved and turned",
      "first state turned",
    ]);
    expect(turn.warnings).toEqual([
      expect.stringMatching(/step 1 of 2 ends in the first state moved and turned/),
    ]);
    for (const { energy, reverse } of turn.steps)
      for (const value of [energy, reverse]) expect(value).toBeCloseTo(single.energy, 3);
  });
});

describe("a barrier that is cut short", () => {
  const sizes = { coreRadius: [5, 6, 7] };

  it("tells of each finished size before the next starts", async () => {
    const told: Barrier[] = [];
    const whole = await hop([[0, 0]], [[1, 0]], { ...sizes, onRuns: (soFar) => void told.push(soFar) });
    expect(told.map(({ runs }) => runs.length)).toEqual([1, 2]);
    expect(told.map(({ energy }) => energy)).toEqual(whole.runs.slice(0, 2).map(({ energy }) => energy));
  });

  it("leaves the finished sizes on its error", async () => {
    const onProgress = ({ coreRadius }: Progress) => {
      if (coreRadius === 7) throw new Error("The engine died.");
    };
    const error: UnfinishedBarrier = await hop([[0, 0]], [[1, 0]], { ...sizes, onProgress }).catch(
      (own) => own,
    );
    expect(error.barrier?.runs.map(({ saddle }) => saddle.solution.coreRadius)).toEqual([5, 6]);
  });
});

describe("a vacancy under Tersoff's sharp cutoff", () => {
  const QUARTER = [0.25, 0.25, 0.25];
  const search = (file: string, host: object, [from, to]: number[][], options: Partial<BarrierOptions>) =>
    barrier(
      { crystal: createCrystal({ potential: nativePotential(file), ...host }), defects: vacancies(from) },
      { solver, final: vacancies(to), method: "corrected-cell", ...options },
    );

  it("hops on the carbon sites of SiC, through a narrow minimum at the top", async (context) => {
    requiresPotentials(context);
    const host = { lattice: "zincblende", elements: ["Si", "C"] };
    const { energy, steps } = await search("SiC_Erhart-Albe.tersoff", host, [QUARTER, [0.75, 0.75, 0.25]], {
      cells: 3,
    });
    // In a periodic cell of 999 atoms, LAMMPS finds this saddle 5.363 eV above the vacancy.
    expect(energy).toBeCloseTo(5.36, 2);
    expect(steps.map(({ endsIn }) => endsIn)).toEqual([undefined, "first state moved"]);
  });

  it("is refused in silicon as soon as the path meets the far lower split vacancy", async (context) => {
    requiresPotentials(context);
    let count = 0;
    const options = { cells: 3, onProgress: () => void count++ };
    const attempt = search("Si.tersoff", { lattice: "diamond" }, [[0, 0, 0], QUARTER], options);
    await expect(attempt).rejects.toThrow(/finds a deeper state, at least 1\.[234]\d eV below/);
    expect(count).toBeLessThan(500);
  });
});
