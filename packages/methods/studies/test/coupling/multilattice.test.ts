import { beforeEach, describe, expect, it } from "vitest";
import type { Solution, Vector3 } from "@optatc/core";
import { createDislocation, type PointDefect, type Problem } from "@optatc/defects";
import { sitePosition, nearestSite, type Crystal } from "@optatc/lattice";
import { mat, maxAbs, vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { auto as solver, supernodal } from "@optatc/solvers";
import { solve, study } from "../../src/index.js";
import cells from "../../../../../reference/cells.json" with { type: "json" };
import { hostCrystal, HOSTS, nativePotential } from "../../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../../tools/testing/programs.js";
import { box, triangular } from "../../../../../tools/testing/problems.js";

beforeEach(requiresPotentials);

/** A carbon sheet under the deformation I + `strain`. */
function sheet(strain?: number[][]): Crystal {
  const { file, ...options } = HOSTS.graphene;
  const deformation = strain?.map((row, i) => row.map((value, j) => value + Number(i === j)));
  return createCrystal({ ...options, potential: nativePotential(file), deformation });
}

/** It sits on the second site of the motif, which is no vertex of the mesh. */
const VACANCY: PointDefect[] = [{ kind: "vacancy", at: [1 / 3, 1 / 3] }];

function largestGap(one: Solution, other: Solution): number {
  const expected = other.atoms().displacements;
  return maxAbs(one.atoms().displacements.map((x, k) => x - expected[k]));
}

it.for([
  ["Mg", "vacancy", 7, 2e-6],
  ["Si_sw", "interstitial", 8, 1e-5],
  ["NiAl", "substitution", 7.6, 2e-6],
] as const)("%s's %s has LAMMPS's excess energy", async ([name, kind, coreRadius, tolerance]) => {
  const { host, excess_energy, ...defect } = cells.defects.find((d) => d.host === name && d.kind === kind)!;
  const { excessEnergy, stable } = await solve(
    { crystal: hostCrystal(name), defects: [defect as PointDefect] },
    { solver, coreRadius, meshFactor: 4, continuumRadius: 200 },
  );
  expect(stable, host).toBe(true);
  expect(Math.abs(excessEnergy! - excess_energy)).toBeLessThan(tolerance);
});

describe("a vacancy in a honeycomb", () => {
  it("is the same by both strategies, and by the rivals that are defined", { tags: "long" }, async () => {
    const problem: Problem = { crystal: sheet(), defects: VACANCY };
    const options = { coreRadius: 5, continuumRadius: 100 };
    const reduced = await solve(problem, { ...options, solver });
    const oneShot = await solve(problem, { ...options, solver: supernodal, strategy: "one-shot" });
    expect(largestGap(reduced, oneShot)).toBeLessThan(1e-8);
    const factorised = await solve(problem, { ...options, solver: supernodal, method: "bgfc" });
    const iterated = await solve(problem, { ...options, solver, method: "bgfc" });
    expect(largestGap(factorised, iterated)).toBeLessThan(1e-8);
    const size = maxAbs(reduced.atoms().displacements);
    for (const [method, share] of [
      ["bgfc", 0.02],
      ["bqcf", 0.05],
      ["clamped", 0.3],
    ] as const)
      expect(largestGap(await solve(problem, { ...options, solver, method }), reduced), method).toBeLessThan(
        share * size,
      );
    await expect(solve(problem, { ...options, solver, method: "bqce" })).rejects.toThrow(
      /bqce is not defined for honeycomb/,
    );
  });

  it("has a strain error that falls like 1 / DoF", { tags: "long" }, async () => {
    const { runs, slopes } = await study(
      { crystal: sheet(), defects: VACANCY },
      { solver, overlapRatio: 2, coreRadius: [9, 14], referenceCoreRadius: 30 },
    );
    expect(slopes.optimization.energyNorm).toBeLessThan(-0.85);
    expect(runs[1].errors?.relative).toBeLessThan(0.005);
  });

  it("has a dipole that is minus the derivative of its energy, shifts included", async () => {
    const at = (xx: number): Promise<Solution> =>
      solve(
        {
          crystal: sheet([
            [xx, 0.01],
            [0.01, 0],
          ]),
          defects: VACANCY,
        },
        { solver, coreRadius: 9 },
      );
    const [behind, middle, ahead] = [await at(-1e-4), await at(0), await at(1e-4)];
    // Changing one entry of F strains the deformed sheet by that times a row of F⁻¹.
    const [row] = mat.inverse(
      mat.from([
        [1, 0.01],
        [0.01, 1],
      ]),
    );
    const slope = (ahead.formationEnergy! - behind.formationEnergy!) / 2e-4;
    expect(-vec.dot(middle.dipoleTensor![0], row) / slope).toBeCloseTo(1, 3);
  });
});

it("a strained body of honeycomb is the strained crystal, whose shifts are not linear", async () => {
  const strain = [
    [0.03, 0.02],
    [0.01, -0.01],
  ];
  const [crystal, strained] = [sheet(), sheet(strain).lattice];
  const displacement = ([x, y]: Vector3): number[] => strain.map((row) => row[0] * x + row[1] * y);
  for (const halfWidth of [7, 40]) {
    const solution = await solve(
      { crystal, body: { faces: box(2, halfWidth), displacement } },
      { solver, coreRadius: 8 },
    );
    const { positions, displacements, free } = solution.atoms();
    const gaps = Float64Array.from(free, (_, k) => {
      const { site } = nearestSite(crystal.lattice, vec.at(positions, k));
      const expected = mat.apply(strained.deformation, sitePosition(strained, site));
      return vec.norm(vec.sub(vec.add(vec.at(positions, k), vec.at(displacements, k)), expected));
    });
    expect(maxAbs(gaps)).toBeLessThan(1e-7);
  }
});

it("a triangular lattice with two atoms in its cell has the energies of the Bravais one", async () => {
  const { lattice } = triangular;
  const [a, b] = lattice.basis;
  const doubled: Crystal = {
    ...triangular,
    lattice: { ...lattice, basis: [a, vec.add(a, b, 2)], motif: [vec.zero, b] },
  };
  const defects: PointDefect[] = [{ kind: "vacancy" }, { kind: "vacancy", at: [0, 1] }];
  const [one, two] = [
    await solve({ crystal: triangular, defects }, { solver, coreRadius: 9 }),
    await solve({ crystal: doubled, defects }, { solver, coreRadius: 9 }),
  ];
  expect(two.formationEnergy).toBeCloseTo(one.formationEnergy!, 6);
  expect(two.interactionEnergy).toBeCloseTo(one.interactionEnergy!, 6);
});

it(
  "silicon's screw has a strain error that falls like 1 / DoF, within its estimate",
  { tags: "long" },
  async () => {
    const crystal = hostCrystal("Si_sw");
    const dislocation = createDislocation(crystal, { burgers: [0.5, 0.5, 0] });
    const { runs, slopes } = await study(
      { crystal, dislocation },
      { solver, coreRadius: [10, 18], referenceCoreRadius: 40 },
    );
    expect(slopes.optimization.energyNorm).toBeLessThan(-0.85);
    expect(runs[1].errors?.energyNorm).toBeLessThan(Math.min(0.02, runs[1].strainErrorEstimate!));
  },
);
