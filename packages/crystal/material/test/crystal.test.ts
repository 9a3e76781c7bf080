import { InputError, type SitePotential } from "@optatc/core";
import { mat } from "@optatc/linalg";
import { gupta } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { bulkProperties, createCrystal, GPA, relaxationVolume } from "../src/index.js";
import { eam, springs } from "../../../../tools/testing/elasticity.js";
import { describe, expect, test } from "vitest";
import reference from "../../../../reference/lammps.json" with { type: "json" };

describe("bulk properties", () => {
  test.for(Object.entries(reference.bulk))("%s match LAMMPS", ([name, expected], context) => {
    if (name !== "lj") requiresPotentials(context);
    const potential = name === "lj" ? lennardJones() : eam(name);
    const element = "element" in expected ? expected.element : undefined;
    const crystal = createCrystal({ potential, element, lattice: name === "lj" ? "fcc" : undefined });
    const { energyPerAtom, cubic, stress, warnings } = bulkProperties(crystal);
    expect(crystal.lattice.name).toBe(expected.lattice);
    expect(Math.abs(crystal.lattice.a - expected.a)).toBeLessThan(1e-7);
    expect(Math.abs(energyPerAtom - expected.energy_per_atom)).toBeLessThan(1e-8);
    for (const key of ["c11", "c12", "c44"] as const)
      expect(Math.abs(cubic[key]! * (name === "lj" ? 1 : GPA) - expected[key])).toBeLessThan(0.2);
    expect(Math.abs(stress[0][0] / cubic.c11)).toBeLessThan(1e-10);
    expect(warnings).toEqual([]);
  });

  test("a triangular net of springs has its closed-form constants", () => {
    const crystal = createCrystal({ potential: springs, lattice: "triangular" });
    const { cubic, volumePerAtom } = bulkProperties(crystal);
    expect(crystal.lattice.a).toBeCloseTo(1, 12);
    expect(volumePerAtom).toBeCloseTo(Math.sqrt(3) / 2, 12);
    expect(cubic.c11).toBeCloseTo((3 * Math.sqrt(3)) / 4, 8);
    expect(cubic.c12).toBeCloseTo(Math.sqrt(3) / 4, 8);
    expect(cubic.c44).toBeCloseTo(Math.sqrt(3) / 4, 8);
  });

  test("under stress the constants are the derivative of the true stress", () => {
    const base = mat.from([
      [1.02, 0.01, 0],
      [0, 0.99, 0.02],
      [0, 0, 1.01],
    ]);
    const strained = (i: number, j: number, size: number) => {
      const strain = mat.of(
        (p, q) => +(p === q) + (size / 2) * (+(p === i && q === j) + +(p === j && q === i)),
      );
      return bulkProperties(createCrystal({ potential: gupta(), deformation: mat.multiply(strain, base) }));
    };
    const { voigt } = strained(0, 0, 0);
    for (const [column, i, j] of [
      [0, 0, 0],
      [5, 0, 1],
    ]) {
      const [ahead, behind] = [strained(i, j, 1e-5).stress, strained(i, j, -1e-5).stress];
      for (const [row, p, q] of [
        [0, 0, 0],
        [1, 1, 1],
        [3, 1, 2],
        [5, 0, 1],
      ])
        expect(voigt[row][column]).toBeCloseTo((ahead[p][q] - behind[p][q]) / 2e-5, 5);
    }
  });

  test("a noisy table is reported", (context) => {
    requiresPotentials(context);
    const { warnings } = bulkProperties(createCrystal({ potential: eam("Al_mm.eam.fs") }));
    expect(warnings).toEqual([expect.stringMatching(/noisy.*105\.\d GPa to 11[01]\.\d GPa/)]);
  });

  test("the relaxation volume in a cubic crystal is tr P / 3B", () => {
    const crystal = createCrystal({ potential: gupta() });
    const { c11, c12 } = bulkProperties(crystal).cubic;
    const dipole = mat.from([
      [18, 1, 0],
      [1, 19, 2],
      [0, 2, 20],
    ]);
    expect(relaxationVolume(crystal, dipole)).toBeCloseTo(57 / (c11 + 2 * c12!), 6);
  });
});

describe("the stress-free constant", () => {
  test.for([1, 3e-10, 2e4])("of a two-shell chain is its closed form at sigma = %d", (sigma) => {
    const potential = { ...lennardJones({ sigma, shells: 2 }), crystals: undefined };
    const { a } = createCrystal({ potential, lattice: "chain" }).lattice;
    expect(a / sigma).toBeCloseTo(((2 * (1 + 2 ** -12)) / (1 + 2 ** -6)) ** (1 / 6), 11);
  });

  test.for([
    undefined,
    { a: 0 },
    { lattice: "fcc", a: 1 },
    { lattice: "bcc", a: 2.9 },
    { lattice: "fcc", a: 40 },
  ])(
    "does not depend on the hint %j, though the table has a deeper well at short distance",
    (hint, context) => {
      requiresPotentials(context);
      const potential = { ...eam("CuNi.eam.alloy"), crystals: hint && [hint, hint] };
      const { a } = createCrystal({ potential, element: "Cu", lattice: "fcc" }).lattice;
      expect(Math.abs(a - reference.bulk["CuNi.eam.alloy"].a)).toBeLessThan(1e-7);
    },
  );
});

describe("refusals", () => {
  /** A chain whose second neighbours stiffen long waves, while the first ones push the zone's edge down. */
  const dimerising: SitePotential = {
    name: "dimerising",
    cutoff: Infinity,
    shells: 2,
    evaluate({ bonds, count }, gradient) {
      let energy = 0;
      for (let k = 0; k < 3 * count; k += 3) {
        const rest = Math.round(bonds[k]);
        const stiffness = Math.abs(rest) === 1 ? -1 : 1;
        energy += (stiffness * (bonds[k] - rest) ** 2) / 4;
        gradient[k] = (stiffness * (bonds[k] - rest)) / 2;
      }
      return energy;
    },
  };
  const repulsive: SitePotential = {
    ...springs,
    evaluate({ bonds, count }, gradient) {
      let energy = 0;
      for (let k = 0; k < 3 * count; k += 3) {
        energy += 1 / Math.abs(bonds[k]);
        gradient[k] = -Math.sign(bonds[k]) / bonds[k] ** 2;
      }
      return energy;
    },
  };
  const potential = lennardJones();
  test.for([
    [{ potential, lattice: "bcc" }, /unstable under lj: a long elastic wave along \[0.71, 0.71, 0\] lowers/],
    [{ potential: springs, lattice: "square" }, /unstable.*costs no energy/],
    [{ potential, lattice: "chain", deformation: [[1.2]] }, /deformed chain.*unstable.*crystal\.deformation/],
    [{ potential: dimerising, lattice: "chain", a: 1 }, /the phonon at \[0.5\]/],
    [{ potential, lattice: "fcc", a: 4 }, /no neighbours.*Leave out crystal\.a/],
    [{ potential: springs }, /names no lattice.*--lattice/],
    [{ potential: { ...springs, crystals: [{ lattice: "a15" }] } }, /"a15".*--lattice/],
    [{ potential: repulsive, lattice: "chain" }, /no stress-free size.*crystal\.a/],
  ] as const)("case %#", ([options, message]) => {
    expect(() => createCrystal(options)).toThrow(InputError);
    expect(() => createCrystal(options)).toThrow(message);
  });
});
