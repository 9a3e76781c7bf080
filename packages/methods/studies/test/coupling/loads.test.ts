import { describe, expect, it } from "vitest";
import type { Crystal } from "@optatc/lattice";
import { maxAbs } from "@optatc/linalg";
import { bulkProperties, createCrystal } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { solve, study } from "../../src/index.js";
import { type Problem } from "@optatc/defects";
import { box, chain, nearestNeighbourFcc, triangular } from "../../../../../tools/testing/problems.js";

/** What two dimensions show quickly takes many seconds in three. */
const longIn3D = ({ lattice }: Crystal) => ({ tags: lattice.dimension === 3 ? ["long"] : [] });

describe("manufactured solutions", () => {
  for (const { crystal, gamma, radii, error } of [
    { crystal: triangular, gamma: 1.5, radii: [4, 6, 9], error: 0.03 },
    { crystal: triangular, gamma: 2.5, radii: [4, 6, 9], error: 0.003 },
    { crystal: nearestNeighbourFcc, gamma: 2.25, radii: [3, 4, 5.5], error: 0.05 },
    { crystal: nearestNeighbourFcc, gamma: 3, radii: [3, 4, 5.5], error: 0.015 },
  ])
    it(
      `converge at the paper's rate in the ${crystal.lattice.name} lattice with γ = ${gamma}`,
      longIn3D(crystal),
      async () => {
        const d = crystal.lattice.dimension;
        const { runs, slopes } = await study(
          { crystal, load: { manufactured: { amplitude: 0.02, gamma } } },
          { solver, overlapRatio: 2, coreRadius: radii },
        );
        expect(Math.abs((slopes.optimization.energyNorm ?? 0) - (d - 2 - 2 * gamma) / (2 * d))).toBeLessThan(
          0.12,
        );
        expect(runs.at(-1)?.errors?.relative).toBeLessThan(error);
      },
    );
});

describe("finite bodies", () => {
  it("give a chain under a uniform force the parabola of linear elasticity", async () => {
    const second = (r: number) => 156 / r ** 14 - 84 / r ** 8;
    const [stiffness, force, half] = [second(1) + 4 * second(2), 1e-6, 400];
    const solution = await solve(
      { crystal: chain, body: { faces: box(1, half) }, load: { force: () => [force] } },
      { solver, coreRadius: 20 },
    );
    const { positions, displacements } = solution.mesh();
    const peak = (force * half ** 2) / (2 * stiffness);
    expect(
      maxAbs(
        displacements.map((u, k) => (k % 3 ? 0 : u - peak * Math.max(0, 1 - (positions[k] / half) ** 2))),
      ),
    ).toBeLessThan(1e-4 * peak);
  });

  it("carry a prescribed uniform strain through a triangle without disturbing it", async () => {
    const faces = [0, 1, 2].map((k) => ({
      normal: [Math.cos(0.3 + 2.1 * k), Math.sin(0.3 + 2.1 * k)],
      offset: 150,
    }));
    const displacement = ([x, y]: readonly number[]) => [0.01 * x - 0.02 * y, 0.005 * x];
    const { positions, displacements } = (
      await solve({ crystal: triangular, body: { faces, displacement } }, { solver, coreRadius: 5 })
    ).atoms();
    expect(
      maxAbs(
        displacements.map(
          (u, k) => u - (displacement([...positions.subarray(k - (k % 3))].slice(0, 2))[k % 3] ?? 0),
        ),
      ),
    ).toBeLessThan(1e-8);
  });

  for (const { crystal, half, radii, error } of [
    { crystal: triangular, half: 30, radii: [3, 6, 12], error: 3e-3 },
    { crystal: nearestNeighbourFcc, half: 7, radii: [1.5, 3, 5.5], error: 8e-3 },
  ])
    it(
      `converge to the solution of atoms alone in the ${crystal.lattice.name} lattice`,
      longIn3D(crystal),
      async () => {
        const { dimension } = crystal.lattice;
        const problem: Problem = {
          crystal,
          defects: [{ kind: "vacancy" }],
          body: { faces: box(dimension, half), displacement: ([x]) => [0.01 * x, 0, 0] },
          load: { force: ([x]) => [0, (0.05 / half) * Math.cos(x / half), 0] },
        };
        const { runs, slopes } = await study(problem, {
          solver,
          coreRadius: radii,
          referenceCoreRadius: 2 * half,
        });
        expect(slopes.optimization.energyNorm).toBeLessThan(-0.6);
        expect(runs.at(-1)?.errors?.relative).toBeLessThan(error);
      },
    );

  it("give a vacancy under a prescribed strain the energy that it has in the infinite crystal so strained", async () => {
    const defects = [{ kind: "vacancy" as const }];
    const body = { faces: box(2, 3000), displacement: ([x]: readonly number[]) => [0.02 * x, 0] };
    const strained = createCrystal({
      potential: triangular.potential,
      lattice: "triangular",
      a: triangular.lattice.a,
      deformation: [
        [1.02, 0.0204],
        [0, 1.03],
      ],
    });
    const [finite, infinite] = [
      await solve({ crystal: triangular, defects, body }, { solver, coreRadius: 8 }),
      await solve({ crystal: strained, defects }, { solver, coreRadius: 8 }),
    ];
    // In the body the missing atom's share of the strain energy counts as the defect's.
    const missing = bulkProperties(strained).energyPerAtom - bulkProperties(triangular).energyPerAtom;
    expect((finite.formationEnergy ?? 0) + missing).toBeCloseTo(infinite.formationEnergy ?? 0, 4);
  });

  it.each<[Partial<Problem>, RegExp]>([
    [
      { body: { faces: box(2, 20) }, defects: [{ kind: "vacancy", at: [30, 0] }] },
      /Defect 1 lies outside the body/,
    ],
    [{ body: { faces: box(2, 20).slice(1) } }, /body is open/],
    [{ body: { faces: box(2, -1) } }, /body is empty/],
    [{ body: { faces: box(2, 20), displacement: () => [NaN, 0] } }, /displacement is \[NaN,0\]/],
    [{ load: { points: [{ at: [0.5, 0], force: [0, 0] }] } }, /Point force 1.*is not a site/],
  ])("refuse %j", (parts, message) =>
    expect(solve({ crystal: triangular, ...parts }, { solver, coreRadius: 4 })).rejects.toThrow(message),
  );
});
