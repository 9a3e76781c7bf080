import type { Run } from "@optatc/core";
import { createCrystal } from "@optatc/material";
import { gupta, morseEam } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { auto as solver } from "@optatc/solvers";
import { describe, expect, it } from "vitest";
import { asEngine } from "../../../../tools/testing/hosts.js";
import { barrier, study } from "../src/index.js";

const vacancy = [{ kind: "vacancy" }] as const;
const sheet = (potential = morseEam()) => createCrystal({ potential, lattice: "triangular" });
const pair = { crystal: sheet(), defects: [...vacancy, { kind: "vacancy", at: [3, 0] } as const] };
const sum = (terms: readonly { size: number }[] = []) => terms.reduce((total, { size }) => total + size, 0);
const termOf = ({ errorBudget }: Run, name: string) =>
  sum(errorBudget?.energy.filter((term) => term.name === name));

describe.for(["optimization", "corrected-cell"])("with %s", (method) => {
  const to = (tolerance: number) => study(pair, { solver, methods: [method], tolerance });

  it("every estimate is the sum of its terms", async () => {
    const { errorBudget, ...run } = (await to(1e-5)).runs.at(-1)!;
    const estimates = Object.entries(run).filter(([key]) => key.endsWith("ErrorEstimate"));
    expect(estimates.length).toBe(5);
    for (const [key, estimate] of estimates)
      expect(sum(errorBudget![key.replace("ErrorEstimate", "")])).toBe(estimate);
  });

  it("a run has the same budget whatever the tolerance", async () => {
    // The two series agree in their first sizes, and the loose one ends there.
    const [loose, tight] = [await to(1), await to(method === "optimization" ? 1e-7 : 1e-5)];
    const last = loose.runs.length - 1;
    expect(tight.runs.length).toBeGreaterThan(last + 1);
    expect(loose.runs[last].energyErrorEstimate).toBeLessThan(0.01);
    expect(tight.runs[last].errorBudget).toEqual(loose.runs[last].errorBudget);
  });

  it("a tolerance below the precision names the rounding", async () => {
    const weak = { crystal: sheet(lennardJones({ cutoff: 1.9 })), defects: vacancy };
    const { toleranceMet, limitedBy } = await study(weak, { solver, methods: [method], tolerance: 1e-10 });
    expect([toleranceMet, limitedBy]).toEqual([false, "rounding"]);
  });

  it("a smooth engine is no rougher than the potential itself, and a noisy one names its noise", async () => {
    const through = (potential = gupta({ element: "Cu" })) =>
      study({ crystal: sheet(potential), defects: vacancy }, { solver, methods: [method], tolerance: 1e-5 });
    const [native, smooth] = [await through(), await through(asEngine(gupta({ element: "Cu" })))].map(
      ({ runs }) => runs.at(-1)!,
    );
    expect(termOf(smooth, "roughness") / termOf(native, "roughness")).toBeCloseTo(1, 0);
    expect(termOf(smooth, "roughness")).toBeLessThan(termOf(smooth, "region"));
    const noisy = await through(
      asEngine(gupta({ element: "Cu" }), (given) => ({ ...given, energy: Math.fround(given.energy) }), {
        noise: 1e-6,
      }),
    );
    expect([noisy.toleranceMet, noisy.limitedBy]).toEqual([false, "noise"]);
    const { solution, energyErrorEstimate } = noisy.runs.at(-1)!;
    expect(Math.abs(solution.formationEnergy! - native.solution.formationEnergy!)).toBeLessThan(
      energyErrorEstimate!,
    );
  });
});

it("an engine sees no second cell when the first meets the tolerance", async () => {
  const sizes = new Set<number>();
  const counted = asEngine(gupta({ element: "Cu" }), (given) => (sizes.add(given.forces.length / 3), given));
  const copper = (potential = counted) => ({
    crystal: createCrystal({ potential, lattice: "fcc" }),
    defects: vacancy,
  });
  const { runs, toleranceMet } = await study(copper(), { solver, tolerance: 1e-2 });
  const cells = [4, 5, 6, 7, 8].filter((count) => sizes.has(4 * count ** 3 - 1));
  expect([runs.length, toleranceMet, cells]).toEqual([1, true, [4]]);
  const [{ solution, energyErrorEstimate, relaxationVolumeErrorEstimate }] = runs;
  const limit = (await study(copper(gupta({ element: "Cu" })), { solver, cells: [6, 8] })).runs[1].solution;
  expect(Math.abs(solution.formationEnergy! - limit.formationEnergy!)).toBeLessThan(energyErrorEstimate!);
  expect(Math.abs(solution.relaxationVolume! - limit.relaxationVolume!)).toBeLessThan(
    relaxationVolumeErrorEstimate!,
  );
});

it("a barrier's budget is that of its two states, and names what stops it", async () => {
  const problem = { crystal: sheet(gupta({ element: "Cu" })), defects: vacancy };
  const final = [{ kind: "vacancy", at: [1, 0] } as const];
  const found = await barrier(problem, { solver, final, method: "corrected-cell", tolerance: 1e-3 });
  const { initial, saddle } = found.runs.at(-1)!;
  expect(sum(found.errorBudget!.energy)).toBe(found.errorEstimate);
  expect(sum(found.errorBudget!.reverse)).toBe(found.reverseErrorEstimate);
  expect(found.errorEstimate).toBeCloseTo(initial.energyErrorEstimate! + saddle.energyErrorEstimate!, 12);
  expect([found.toleranceMet, found.limitedBy]).toEqual([true, undefined]);
  const single = asEngine(gupta({ element: "Cu" }), undefined, { noise: 1e-7 });
  const noisy = await barrier({ ...problem, crystal: sheet(single) }, { solver, final, tolerance: 1e-5 });
  expect([noisy.toleranceMet, noisy.limitedBy]).toEqual([false, "noise"]);
});
