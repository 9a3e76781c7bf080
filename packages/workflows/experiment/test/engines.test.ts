import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { computeForces } from "@optatc/atomistic";
import type { Configuration, SitePotential } from "@optatc/core";
import { assertConforms, checkEngine } from "@optatc/testing";
import { afterAll, describe, expect, it } from "vitest";
import {
  POTENTIALS,
  requiresAse,
  requiresFullLammps,
  requiresKim,
  requiresLammps,
} from "../../../../tools/testing/programs.js";
import {
  buildCrystal,
  buildPotential,
  describeCrystal,
  inputFiles,
  releaseEngine,
  type PotentialTable,
} from "../src/index.js";

const folder = mkdtempSync(join(tmpdir(), "optatc $x 'é "));
const loaded: SitePotential[] = [];
afterAll(() => {
  loaded.forEach(releaseEngine);
  rmSync(folder, { recursive: true });
});

async function load(table: PotentialTable, ...elements: string[]) {
  loaded.push((await buildPotential(table, folder, elements)).potential);
  return loaded[loaded.length - 1];
}

/** Three atoms in a left-handed, sheared cell that is thinner than any cutoff; then as a rod, a slab and a cluster. */
const SHAPES = [
  [true, true, true],
  [false, true, false],
  [true, false, true],
  [false, false, false],
].map((periodic): Configuration => ({
  positions: Float64Array.of(0.1, 0, -0.2, 1.9, 1.7, 0.1, 3.5, 0.2, 0.3),
  species: Int32Array.of(0, 0, 0),
  cell: [
    [0.1, 1.9, 1.9],
    [5.4, 5.5, 0.2],
    [-1.9, 5.7, 7.5],
  ],
  periodic,
}));

function expectSame(engine: SitePotential, native: SitePotential, tolerance: number) {
  for (const shape of SHAPES) {
    const [actual, expected] = [engine, native].map((potential) => computeForces(potential, shape));
    expect(Math.abs(actual.energy - expected.energy)).toBeLessThan(tolerance);
    actual.forces.forEach((force, k) => expect(Math.abs(force - expected.forces[k])).toBeLessThan(tolerance));
  }
}

const conforms = async ({ engine }: SitePotential, runs = 4) =>
  assertConforms(await checkEngine(engine!, { runs }));

describe("LAMMPS", () => {
  it("gives the native forces from a file with an awkward name, counts them, and starts again after it is ended", async (context) => {
    requiresLammps(context);
    const file = `a "b" $(c) 'd' #.eam`;
    copyFileSync(join(POTENTIALS, "CuNi.eam.alloy"), join(folder, file));
    const potential = await load({ kind: "lammps", file, executable: "lmp" });
    const native = await load({ file });
    expectSame(potential, native, 1e-9);
    potential.engine?.dispose?.();
    expectSame(potential, native, 1e-9);
    expect(potential.engine?.atomEvaluations).toBe(2 * 3 * SHAPES.length);
    expect(potential.cutoff).toBeCloseTo(native.cutoff, 9);
    await conforms(potential);
  });

  const cases = JSON.parse(
    readFileSync(new URL("../../../../reference/engines.json", import.meta.url), "utf8"),
  );
  it.for(Object.keys(cases))("gives the bulk values of %s to 0.1 %", async (name, context) => {
    const executable = requiresFullLammps(context);
    const expected = cases[name];
    const built = await buildCrystal(
      { potential: { kind: "lammps", commands: expected.commands, executable } },
      folder,
    );
    loaded.push(built.crystal.potential);
    const { lattice, element, a, energy_per_atom, elastic_constants } = describeCrystal(
      built.crystal,
    ).crystal;
    expect([lattice, element]).toEqual([expected.lattice, expected.element]);
    for (const [key, value] of Object.entries({ a, energy_per_atom, ...elastic_constants }))
      expect(Math.abs(value / expected[key] - 1), key).toBeLessThan(1e-3);
    await conforms(built.crystal.potential, 2);
  });

  it("is identified by every file that its commands name", (context) => {
    requiresLammps(context);
    const files = ["Ta06A.snap", "Ta06A.snapcoeff", "Ta06A.snapparam"].map((name) => join(POTENTIALS, name));
    expect(inputFiles({ potential: { file: "Ta06A.snap" } }, folder)).toEqual(files);
    expect(inputFiles({ potential: { file: "Ta06A.snapcoeff" } }, folder)).toContain(files[0]);
  });
});

describe("OpenKIM", () => {
  it("gives the forces of a portable model's own file", async (context) => {
    requiresKim(context);
    requiresLammps(context);
    const potential = await load({
      kind: "kim",
      model: "Tersoff_LAMMPS_Tersoff_1988T2_Si__MO_245095684871_003",
    });
    expectSame(potential, await load({ file: "Si.tersoff" }), 1e-8);
    await conforms(potential);
  });

  it("runs a simulator model in LAMMPS, and refuses one with charges", async (context) => {
    requiresKim(context);
    requiresLammps(context);
    const model = "Sim_LAMMPS_ModifiedTersoff_KumagaiIzumiHara_2007_Si__SM_773333226968_000";
    expectSame(
      await load({ kind: "kim", model, executable: "lmp" }),
      await load({ file: "Si.tersoff.mod" }),
      1e-8,
    );
    await expect(
      load({ kind: "kim", model: "Sim_LAMMPS_SMTBQ_SallesPolitanoAmzallag_2016_AlO__SM_853967355976_000" }),
    ).rejects.toThrow(/smtbq needs charges/);
    await expect(load({ kind: "kim", model: "Mishin_2001_Cu" })).rejects.toThrow(
      /no such model[^]*MO_346334655118/,
    );
  });
});

describe("ASE", () => {
  // The density at an atom is a smooth sum over neighbours. Each round of `ROUNDS` passes it on, as a network does.
  const MODEL = `
import numpy as np
from ase.neighborlist import neighbor_list
class Model:
    def __init__(self, rounds=1, kind=float): self.rounds, self.kind = rounds, kind
    def solve(self, atoms):
        print("a chatty calculator")
        i, j, r, bond = neighbor_list("ijdD", atoms, 3.0)
        w, n = (3 - r) ** 2, len(atoms)
        h = [np.ones(n)]
        for _ in range(self.rounds): h.append(np.tanh(np.bincount(i, w * h[-1][j], n) / 2))
        by_h, by_w = np.ones(n), 0
        for k in range(self.rounds, 0, -1):
            by_sum = by_h * (1 - h[k] ** 2) / 2
            by_w, by_h = by_w + by_sum[i] * h[k - 1][j], np.bincount(j, w * by_sum[i], n)
        pull, forces = (by_w * -2 * (3 - r) / r)[:, None] * bond, np.zeros((n, 3))
        np.add.at(forces, i, pull); np.add.at(forces, j, -pull)
        return self.kind(h[-1].sum()), forces.astype(self.kind)
    def get_potential_energy(self, atoms): return self.solve(atoms)[0]
    def get_forces(self, atoms): return self.solve(atoms)[1]
single = Model(1, np.float32)
def deep(): return Model(4)
`;
  const ase = (python: string, name: string) => {
    writeFileSync(join(folder, "model.py"), MODEL);
    return load({ kind: "ase", calculator: `model:${name}`, python }, "cu");
  };

  it("takes a float32 calculator that prints and has only an energy and forces", async (context) => {
    const potential = await ase(requiresAse(context), "single");
    expect(Math.abs(potential.cutoff - 3.015)).toBeLessThan(0.02);
    expect(potential.engine?.noise).toBeGreaterThan(1e-9);
    expect(potential.engine?.noise).toBeLessThan(1e-6);
    const dimer = computeForces(potential, {
      positions: Float64Array.of(0, 0, 0, 0, 2, 0),
      species: new Int32Array(2),
    });
    expect(dimer.energy).toBeCloseTo(2 * Math.tanh(0.5), 6);
    expect(dimer.forces[1]).toBeCloseTo(-2 / Math.cosh(0.5) ** 2, 6);
  });

  it("finds that passed messages reach beyond the cutoff", async (context) => {
    const { cutoff, engine } = await ase(requiresAse(context), "deep");
    // Forces reach eight layers of 1.8 Å.
    expect(2 * cutoff).toBeGreaterThan(8 * 1.8);
    expect(2 * cutoff).toBeLessThan(10 * 1.8);
    expect(engine?.noise).toBeUndefined();
  });

  it("passes on a calculator's stress and energies", async (context) => {
    const python = requiresAse(context);
    const { engine } = await load(
      { kind: "ase", calculator: "ase.calculators.emt:EMT", python, range: 6.5 },
      "Cu",
    );
    const report = await checkEngine(engine!, { runs: 1 });
    assertConforms(report);
    expect(report.properties.map(({ name }) => name)).toEqual(expect.arrayContaining(["stress", "energies"]));
  });
});
