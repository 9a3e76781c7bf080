import { describe, expect, it } from "vitest";
import { maxAbs } from "@optatc/linalg";
import { createCrystal, GPA } from "@optatc/material";
import type { PointDefect } from "@optatc/defects";
import { auto as solver } from "@optatc/solvers";
import { REFERENCE as reference } from "../../../../../tools/testing/crystals.js";
import { requiresPotentials } from "../../../../../tools/testing/programs.js";
import { solve, study } from "../../src/index.js";
import { nearestNeighbourFcc, triangular, referenceProblem } from "../../../../../tools/testing/problems.js";

const vacancy: PointDefect = { kind: "vacancy" };

describe("point defects in the infinite crystal", () => {
  it.for(Object.keys(reference.defects))("%s has LAMMPS's energy and dipole", async (name, context) => {
    const expected = reference.defects[name];
    if (expected.potential !== "lj") requiresPotentials(context);

    const solution = await solve(referenceProblem(name), {
      solver,
      coreRadius: expected.potential === "lj" ? 5.2 : 12,
    });
    expect(solution.stable).toBe(true);
    expect(Math.abs((solution.formationEnergy ?? 0) - expected.formation_energy)).toBeLessThan(3e-6);
    const p = solution.dipoleTensor ?? [[], [], []];
    const voigt = Float64Array.of(p[0][0], p[1][1], p[2][2], p[1][2], p[0][2], p[0][1]);
    expect(maxAbs(voigt.map((x, k) => x - expected.dipole_voigt[k]))).toBeLessThan(2e-3 * maxAbs(voigt));
    const { c11, c12 } = reference.bulk[expected.potential];
    const volume =
      ((expected.dipole_voigt[0] + expected.dipole_voigt[1] + expected.dipole_voigt[2]) / (c11 + 2 * c12)) *
      (expected.potential === "lj" ? 1 : GPA);
    expect((solution.relaxationVolume ?? 0) / volume).toBeCloseTo(1, 2);
    if (name.endsWith("divacancy")) {
      expect(solution.interactionEnergy).toBeCloseTo(
        expected.formation_energy - 2 * reference.defects.Cu_mishin1_vacancy.formation_energy,
        5,
      );
    }
  });

  for (const tolerance of [1e-3, 1e-4, 1e-5])
    it(
      `the dumbbell is within its estimate, and that within ${tolerance} eV`,
      { tags: tolerance < 1e-4 ? ["long"] : [] },
      async (context) => {
        requiresPotentials(context);
        const problem = referenceProblem("Cu_mishin1_dumbbell100");
        const { runs, toleranceMet } = await study(problem, { solver, tolerance });
        const { solution, energyErrorEstimate = NaN } = runs[runs.length - 1];
        expect(toleranceMet).toBe(true);
        expect(energyErrorEstimate).toBeLessThanOrEqual(tolerance);
        expect(
          Math.abs(
            (solution.formationEnergy ?? 0) - reference.defects.Cu_mishin1_dumbbell100.formation_energy,
          ),
        ).toBeLessThan(energyErrorEstimate);
      },
    );

  it("says when a tolerance is out of reach, and gives its best value", async () => {
    const { runs, toleranceMet } = await study(
      { crystal: triangular, defects: [vacancy] },
      { solver, tolerance: 1e-15 },
    );
    const { solution, energyErrorEstimate = NaN } = runs[runs.length - 1];
    expect(toleranceMet).toBe(false);
    expect(energyErrorEstimate).toBeGreaterThan(1e-15);
    expect(solution.relaxationEnergy).toBeCloseTo(-0.0278821, 6);
  });

  it("has a dipole that is minus the derivative of the formation energy, under prestress too", async () => {
    const at = (strain: number) => {
      const deformation = [
        [1 + strain, 0.02 * (1 + strain)],
        [0, 1.03],
      ];
      const crystal = createCrystal({
        potential: triangular.potential,
        lattice: "triangular",
        a: triangular.lattice.a,
        deformation,
      });
      return solve({ crystal, defects: [vacancy] }, { solver, coreRadius: 8, overlapRatio: 2 });
    };
    const [below, middle, above] = [await at(-1e-4), await at(0), await at(1e-4)];
    expect(middle.dipoleTensor?.[0][0]).toBeCloseTo(
      -((above.formationEnergy ?? 0) - (below.formationEnergy ?? 0)) / 2e-4,
      3,
    );
  });

  it("changes only by rounding with the number of threads", async () => {
    const problem = { crystal: nearestNeighbourFcc, defects: [vacancy] };
    const [one, three] = [
      await solve(problem, { solver, coreRadius: 4 }),
      await solve(problem, { solver, coreRadius: 4, threads: 3 }),
    ];
    expect(three.formationEnergy).toBeCloseTo(one.formationEnergy ?? 0, 9);
    const expected = one.atoms().displacements;
    expect(maxAbs(three.atoms().displacements.map((x, k) => x - expected[k]))).toBeLessThan(1e-10);
  });
});

describe("several defects", () => {
  it("have the same energy in separate regions as in a merged one", async () => {
    const problem = { crystal: triangular, defects: [vacancy, { ...vacancy, at: [24, 0] }] };
    const [apart, merged] = [
      await solve(problem, { solver, coreRadius: 6 }),
      await solve(problem, { solver, coreRadius: 16 }),
    ];
    expect([apart.regions, merged.regions]).toEqual([2, 1]);
    expect(Math.abs(merged.interactionEnergy ?? 0)).toBeGreaterThan(1e-5);
    expect((apart.interactionEnergy ?? 0) / (merged.interactionEnergy ?? 1)).toBeCloseTo(1, 1);
    expect(apart.formationEnergy).toBeCloseTo(merged.formationEnergy ?? 0, 5);
  });
});

describe("stability", () => {
  it(
    "finds copper's ⟨111⟩ dumbbell to be a saddle, and follows it down to the ⟨100⟩ one",
    { tags: "long" },
    async (context) => {
      requiresPotentials(context);
      const problem = {
        ...referenceProblem("Cu_mishin1_vacancy"),
        defects: [{ kind: "dumbbell" as const, direction: [1, 1, 1] }],
      };
      const ground = reference.defects.Cu_mishin1_dumbbell100.formation_energy;
      const saddle = await solve(problem, { solver, coreRadius: 9 });
      expect(saddle.stable).toBe(false);
      expect(saddle.formationEnergy).toBeGreaterThan(ground + 0.05);
      const minimum = await solve(problem, { solver, coreRadius: 9, followSoftMode: true });
      expect(minimum.stable).toBe(true);
      expect(minimum.formationEnergy).toBeCloseTo(ground, 3);
    },
  );
});
