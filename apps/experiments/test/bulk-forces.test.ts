import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { POTENTIALS, requiresPotentials } from "../../../tools/testing/programs.js";
import { commandInFolder, expectWithin, reference, ROOT } from "./command.js";

const { optatc, json, write, refuses } = commandInFolder();

describe("optatc bulk", () => {
  it.for(Object.entries<Record<string, never>>(reference("lammps.json").bulk))(
    "matches LAMMPS for %s",
    ([name, expected], context) => {
      if (name !== "lj") requiresPotentials(context);
      const { format, crystal } = json(
        `bulk --potential ${name} ${expected.element ? `--element ${expected.element}` : "--lattice fcc"}`,
      );
      expect([format, crystal.lattice]).toEqual([1, expected.lattice]);
      expectWithin(crystal.a, expected.a, 1e-7);
      expectWithin(crystal.energy_per_atom, expected.energy_per_atom, 1e-8);
      for (const key of ["c11", "c12", "c44"])
        expectWithin(crystal.elastic_constants[key], expected[key], 0.2);
    },
  );

  it("reads a download by its content, whatever its name, encoding and letter case", (context) => {
    requiresPotentials(context);
    const text = readFileSync(join(POTENTIALS, "Cu_u3.eam"), "latin1");
    write("my cöpper", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"));
    const { stdout } = optatc("bulk --element CU --lattice FCC --potential", "my cöpper");
    expect(stdout).toMatch(/fcc Cu\n.*3\.6149999\d Å\n.*-3\.54000000 eV\n.*c11 = 167\.2.* GPa/);
  });

  it("lets either element key choose gupta's metal", () => {
    const { crystal } = json("bulk --potential gupta --element au");
    expect(json("bulk --potential gupta --set potential.element=Au").crystal).toEqual(crystal);
    expectWithin(crystal.a, 2.884 * Math.SQRT2, 0.03);
  });

  it("fixes the stencil of any potential with shells", () => {
    // Gupta's copper on its 12 nearest neighbours at r0: 12 A − √12 ξ.
    const { crystal } = json(`bulk --potential gupta --a ${2.556 * Math.SQRT2} --set potential.shells=1`);
    expectWithin(crystal.energy_per_atom, 12 * 0.0855 - Math.sqrt(12) * 1.224, 1e-8);
  });
});

describe("optatc forces", () => {
  const clusters = join(ROOT, "reference", "clusters");

  it.for(readdirSync(clusters))("matches LAMMPS on %s", (name, context) => {
    requiresPotentials(context);
    const [, header, ...rows] = readFileSync(join(clusters, name), "utf8").trim().split("\n");
    const { energy, forces } = json(
      `forces --potential ${/potential=(\S+)/.exec(header)?.[1]}`,
      join(clusters, name),
    );
    expectWithin(energy, Number(/energy=(\S+)/.exec(header)?.[1]), 1e-9);
    expect(forces).toHaveLength(rows.length);
    rows.forEach((row, atom) => {
      const expected = row.trim().split(/\s+/).slice(4).map(Number);
      for (const axis of [0, 1, 2]) expectWithin(forces[atom][axis], expected[axis], 1e-8);
    });
  });

  it("sums over the images of a cell thinner than the cutoff", () => {
    const { a, energy_per_atom } = reference("lammps.json").bulk.lj;
    const cell = [0, 1, 1, 1, 0, 1, 1, 1, 0].map((entry) => (entry * a) / 2).join(" ");
    write("one.extxyz", `1\nLattice="${cell}" Properties=species:S:1:pos:R:3\nAr 0 0 0\n`);
    expectWithin(json("forces one.extxyz --potential lj").energy, energy_per_atom, 1e-8);
  });

  it("asks which elements LAMMPS's atom types are", () => {
    write("types.xyz", "2\n\n1 0 0 0\n2 2.5 0 0\n");
    write("names.xyz", "2\n\nAg 0 0 0\nAu 2.5 0 0\n");
    refuses("forces types.xyz --potential gupta", /atom type 1.*--element/);
    expect(json("forces types.xyz --potential gupta --element Ag,Au")).toEqual(
      json("forces names.xyz --potential gupta"),
    );
  });
});
