import { computeForces } from "@optatc/atomistic";
import type { SitePotential } from "@optatc/core";
import { guardPotential } from "@optatc/guards";
import { parseAdp } from "@optatc/potential-adp";
import { parseEam } from "@optatc/potential-eam";
import { pairPotential } from "@optatc/tables";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { copperTable, type TableFlaws } from "../../../../tools/testing/copper-table.js";
import { POTENTIALS, requiresPotentials } from "../../../../tools/testing/programs.js";
import { bulkProperties, createCrystal, repairError } from "../src/index.js";
import { describe, expect, test } from "vitest";

const copper = (flaws: TableFlaws = {}) => (flaws.angular ? parseAdp : parseEam)(copperTable(flaws), "mine");
const clean = createCrystal({ potential: copper() });
const shell = clean.lattice.a * Math.sqrt(2.5);
const onShell = { cutoff: shell, jump: -2e-6 };
const dimer = (potential: SitePotential, r: number) =>
  computeForces(potential, { positions: Float64Array.of(0, 0, 0, r, 0, 0), species: new Int32Array(2) })
    .energy;

describe("rough tables", () => {
  test.for<[string, TableFlaws, string[], number]>([
    ["a jump on a shell", onShell, ["jump"], 1e-4],
    ["a large jump just before a shell", { cutoff: shell - 0.02, jump: 1e-3 }, ["jump"], 1e-4],
    ["a large jump just after a shell", { cutoff: shell + 0.02, jump: 1e-3 }, ["jump"], 1e-4],
    ["a step inside the cutoff", { jumpAt: shell, jump: 1e-5 }, ["jump"], 1e-4],
    ["six digits", { digits: 6 }, ["noise"], 1e-3],
    ["both, in an ADP file", { ...onShell, digits: 6, angular: true }, ["noise", "jump"], 1e-3],
  ])("%s gives the clean crystal, and a warning", ([, flaws, kinds, tolerance]) => {
    const crystal = createCrystal({ potential: guardPotential(copper(flaws), "mine") });
    const expected = bulkProperties(
      flaws.angular ? createCrystal({ potential: copper({ angular: true }) }) : clean,
    );
    const { cubic, energyPerAtom, warnings } = bulkProperties(crystal);
    expect(crystal.potential.roughness!.map(({ kind }) => kind)).toEqual(kinds);
    expect(crystal.lattice.a).toBeCloseTo(clean.lattice.a, 4);
    for (const key of ["c11", "c12", "c44"] as const)
      expect(Math.abs(cubic[key]! / expected.cubic[key]! - 1)).toBeLessThan(tolerance);
    expect(Math.abs(energyPerAtom - expected.energyPerAtom)).toBeLessThan(repairError(crystal));
    expect(warnings).toEqual(
      kinds.map((kind) => expect.stringMatching(kind === "jump" ? /jump by .*tapered/ : /noisy.*smoothed/)),
    );
  });

  test("the repair takes the jump out, and leaves the potential that was passed in as it is", () => {
    const potential = copper(onShell);
    const repaired = createCrystal({ potential }).potential;
    expect(dimer(potential, shell - 1e-9)).toBeCloseTo(-2e-6, 12);
    expect(dimer(repaired, shell - 1e-9)).toBeCloseTo(0, 14);
    expect(dimer(repaired, 2.5)).toBeCloseTo(dimer(potential, 2.5), 13);
  });

  test("smooth tables, and a jump far from any shell, are left alone", () => {
    for (const potential of [copper(), copper({ cutoff: shell }), copper({ jump: 1e-4 })]) {
      const crystal = createCrystal({ potential });
      expect(crystal.potential).toBe(potential);
      expect(bulkProperties(crystal).warnings).toEqual([]);
    }
  });

  test("a strain that carries a shell to the cutoff is noticed", () => {
    const stretch = 1.02;
    const potential = copper({ cutoff: stretch * shell, jump: 1e-5 });
    const deformation = [
      [stretch, 0, 0],
      [0, stretch, 0],
      [0, 0, stretch],
    ];
    expect(repairError(createCrystal({ potential }))).toBe(0);
    expect(repairError(createCrystal({ potential, deformation }))).toBeGreaterThan(1e-5);
  });

  test("a plain function that is cut off on a shell is repaired too", () => {
    const energy = (r: number) => 4 * (r ** -12 - r ** -6);
    const options = { lattice: "fcc", a: 1.55 };
    const [short, onSixth] = [2.6, 1.55 * Math.sqrt(3)].map((cutoff) =>
      bulkProperties(
        createCrystal({ potential: pairPotential({ cutoff, energy, units: "reduced" }), ...options }),
      ),
    );
    expect(onSixth.cubic.c11).toBeCloseTo(short.cubic.c11, 3);
    expect(onSixth.warnings).toEqual([expect.stringMatching(/jump by/)]);
  });

  test("a copy with its own energy is not replaced by the tables, and gives no impossible constants", () => {
    const inner = copper({ cutoff: shell, jump: 0 });
    const kinked = pairPotential({ cutoff: shell, energy: (r) => 1e-4 * Math.min(shell - r, 0.1) });
    const evaluate: SitePotential["evaluate"] = (site, gradient) => {
      const extra = new Float64Array(gradient.length);
      const energy = inner.evaluate(site, gradient) + kinked.evaluate(site, extra);
      extra.forEach((value, k) => (gradient[k] += value));
      return energy;
    };
    const crystal = createCrystal({
      potential: { ...copper(onShell), tables: undefined, evaluate },
      a: clean.lattice.a,
    });
    expect(crystal.potential.evaluate).toBe(evaluate);
    expect(() => bulkProperties(crystal)).toThrow(
      /no elastic constants under mine: its stress is not smooth/,
    );
  });

  test("of lammps-data's first elements, only those in single precision or worse are repaired", (context) => {
    requiresPotentials(context);
    const files = readdirSync(POTENTIALS).filter((file) => /\.eam(\.alloy|\.fs)?$/.test(file));
    const crystals = files.map((file) =>
      createCrystal({ potential: parseEam(readFileSync(join(POTENTIALS, file), "latin1"), file) }),
    );
    expect(files.filter((_, k) => repairError(crystals[k]) > 0)).toEqual([
      "CoAl.eam.alloy",
      "CuTa.eam.alloy",
    ]);
    expect(crystals[files.indexOf("Al_mm.eam.fs")].potential.roughness).toMatchObject([
      { kind: "noise", repaired: false },
    ]);
  });
});

describe("a wrong lattice label", () => {
  test("is pointed out with the flag that mends it", (context) => {
    requiresPotentials(context);
    const iron = parseEam(readFileSync(join(POTENTIALS, "Fe_mm.eam.fs"), "latin1"), "mine");
    const potential = { ...iron, crystals: [{ lattice: "fcc", a: 3.66 }] };
    // Mendelev et al. (2003) put fcc iron 0.12 eV above bcc.
    expect(bulkProperties(createCrystal({ potential })).warnings).toContainEqual(
      expect.stringMatching(
        /fcc, as the potential labels it.* bcc Fe lies 0\.12 eV an atom lower.*--lattice bcc/,
      ),
    );
    expect(bulkProperties(createCrystal({ potential, lattice: "bcc" })).warnings).toEqual([]);
  });

  test("is pointed out where that lattice is unstable", () => {
    expect(() => createCrystal({ potential: clean.potential, lattice: "sc" })).toThrow(
      /unstable.*--lattice (fcc|hcp)/,
    );
  });
});

test.for<[object, RegExp]>([
  [{ a: 0.3615 }, /crystal.a = 0.3615 .* nanometres.* give 3.615/],
  [{ a: 361.5 }, /picometres/],
  [{ a: 6.83 }, /bohr/],
  [{ a: 1e-7 }, /Check its unit/],
  [{ lattice: "hcp", c: 0.417 }, /crystal.c = 0.417 .* nanometres/],
  [
    {
      deformation: [
        [0.1, 0, 0],
        [0, 0.1, 0],
        [0, 0, 0.1],
      ],
    },
    /crystal.deformation .* 0.001 of its volume/,
  ],
])("an absurd size is refused: %j", ([options, message]) => {
  expect(() => createCrystal({ potential: clean.potential, ...options })).toThrow(message);
});
