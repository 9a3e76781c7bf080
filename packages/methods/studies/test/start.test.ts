import type { Solution } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { compile, type Problem } from "@optatc/defects";
import { vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { atomsOf, minimise } from "@optatc/search";
import { auto as solver } from "@optatc/solvers";
import { beforeEach, describe, expect, it } from "vitest";
import { hostCrystal, nativePotential } from "../../../../tools/testing/hosts.js";
import { triangular } from "../../../../tools/testing/problems.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { solve } from "../src/index.js";
import { exteriorOf, sizesFor } from "../src/methods.js";

const CELL = { method: "corrected-cell", cells: 5, solver } as const;
const COUPLING = { method: "optimization", coreRadius: 6, solver } as const;

let made: Crystal | undefined;
const nickel = () =>
  (made ??= createCrystal({ potential: nativePotential("NiAlH_jea.eam.alloy"), element: "Ni" }));
const hydrogen = (at: number[]): Problem => ({
  crystal: nickel(),
  defects: [{ kind: "interstitial", element: "H", at }],
});

beforeEach(requiresPotentials);

describe.for([
  ["the coupling, from a corrected cell,", CELL, COUPLING],
  ["the corrected cell, from a coupling,", COUPLING, CELL],
] as const)("%s", ([, first, second]) => {
  it("reaches the same state in fewer steps", async () => {
    const problem: Problem = { crystal: nickel(), defects: [{ kind: "dumbbell", direction: [1, 0, 0] }] };
    const cold = await solve(problem, second);
    const warm = await solve(problem, { ...second, start: { ...(await solve(problem, first)) } });
    expect(warm.formationEnergy).toBeCloseTo(cold.formationEnergy!, 4);
    expect(warm.history.length).toBeLessThan(0.8 * cold.history.length);
  });

  it("keeps hydrogen in the tetrahedral hole that the start had moved it to", async () => {
    const octahedral = hydrogen([0.5, 0, 0]);
    const exterior = exteriorOf(compile(octahedral), first.method, first);
    const coupled = exterior.couple(sizesFor(exterior, first)[0]);
    const field = await coupled.guess();
    field.set(
      vec.scale([-1, 1, 1], octahedral.crystal.lattice.a / 4),
      3 * atomsOf(coupled.equilibrium()).nodes.at(-1)!,
    );
    const start = await coupled.solve(field, minimise).finally(() => coupled.dispose());

    const kept = await solve(octahedral, { ...second, start });
    const [low, high] = [await solve(octahedral, second), await solve(hydrogen([0.25, 0.25, 0.25]), second)];
    expect(high.formationEnergy! - low.formationEnergy!).toBeGreaterThan(0.2);
    expect(kept.formationEnergy).toBeCloseTo(high.formationEnergy!, 2);
    expect(kept.stable).toBe(true);
  });
});

it("takes a start from a crystal with a smaller motif", async () => {
  const defects = [{ kind: "vacancy" }] as const;
  const start = await solve({ crystal: triangular, defects }, { ...COUPLING, coreRadius: 3 });
  const [problem, wide] = [
    { crystal: hostCrystal("graphene"), defects },
    { ...CELL, cells: 16 },
  ];
  const [warm, cold] = [await solve(problem, { ...wide, start }), await solve(problem, wide)];
  expect(warm.formationEnergy).toBeCloseTo(cold.formationEnergy!, 4);
});

it("refuses a start that has lost its state", async () => {
  const problem = hydrogen([0.5, 0, 0]);
  const start = JSON.parse(JSON.stringify(await solve(problem, CELL))) as Solution;
  await expect(solve(problem, { ...COUPLING, start })).rejects.toThrow(/holds no relaxed state/);
});
