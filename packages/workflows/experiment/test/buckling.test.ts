import { createCrystal } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { barrier, solve, study } from "@optatc/studies";
import { expect, it } from "vitest";
import { hostCrystal } from "../../../../tools/testing/hosts.js";
import { requiresLammps, requiresPotentials } from "../../../../tools/testing/programs.js";
import { buildPotential, releaseEngine } from "../src/index.js";

// LAMMPS relaxed these vacancies in 336 sites, flat and then from random heights. AIREBO's gained 0.093 eV by leaving
// the plane. Stretched by 3 % it stayed flat, and so did Tersoff's.
const defects = [{ kind: "vacancy" as const }];

it("AIREBO's graphene buckles at a vacancy, unless it is stretched", async (context) => {
  requiresLammps(context);
  const commands = ["pair_style airebo 3", "pair_coeff * * CH.airebo C"];
  const { potential } = await buildPotential({ kind: "lammps", commands }, ".");
  const sheet = (stretch: number) =>
    createCrystal({
      potential,
      lattice: "honeycomb",
      deformation: [
        [stretch, 0],
        [0, stretch],
      ],
    });
  const { runs } = await study({ crystal: sheet(1), defects }, { cells: 10 });
  expect(runs[0].solution).toMatchObject({ stable: false, buckles: true });
  expect(runs[0].solution.warnings.join()).toMatch(/The sheet buckles/);
  expect((await solve({ crystal: sheet(1), defects }, { cells: 10 })).stable).toBe(false);
  expect((await solve({ crystal: sheet(1.03), defects }, { cells: 10 })).stable).toBe(true);
  releaseEngine(potential);
});

it("Tersoff's graphene stays flat at a vacancy, unless it is compressed", async (context) => {
  requiresPotentials(context);
  const crystal = hostCrystal("graphene");
  expect((await solve({ crystal, defects }, { coreRadius: 9, solver })).stable).toBe(true);
  const pressed = createCrystal({
    potential: crystal.potential,
    lattice: "honeycomb",
    element: "C",
    deformation: [
      [0.97, 0],
      [0, 0.97],
    ],
  });
  expect((await solve({ crystal: pressed, defects }, { coreRadius: 9, solver })).buckles).toBe(true);
});

it("the hop of that vacancy is found, though no atom is near it halfway, and is warned to buckle", async (context) => {
  requiresPotentials(context);
  const final = [{ kind: "vacancy" as const, at: [1 / 3, 1 / 3] }];
  const { steps, warnings } = await barrier(
    { crystal: hostCrystal("graphene"), defects },
    { final, method: "auto", tolerance: 1e-2, solver },
  );
  // In LAMMPS the split vacancy lies 3.3465 eV higher in 336 sites and 3.3138 eV in 1,344, and neb leaves it over 0.62 eV in the first.
  expect(steps[0].energy - steps[0].reverse).toBeCloseTo(3.3138 - (3.3465 - 3.3138) / 3, 2);
  expect(steps[0].reverse).toBeCloseTo(0.62, 1);
  expect(warnings).toEqual([expect.stringContaining("buckles at the saddle")]);
});
