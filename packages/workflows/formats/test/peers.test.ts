import { expect, test } from "vitest";
import { requiresLammps } from "../../../../tools/testing/programs.js";
import { aseCases, compare, lammpsCases } from "./peers.js";

test("reads random data files and dumps as LAMMPS does", (context) => {
  requiresLammps(context);
  const { alike, faults } = compare(lammpsCases(100, 1));
  expect(faults).toEqual([]);
  expect(alike).toBeGreaterThan(170);
});

test("reads random POSCAR, XYZ and CIF files as ASE does", (context) => {
  expect(compare(aseCases(30, 1, context))).toEqual({ alike: 30, ambiguous: 0, faults: [] });
});
