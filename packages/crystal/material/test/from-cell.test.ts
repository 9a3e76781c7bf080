import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, maxAbs, vec } from "@optatc/linalg";
import { motifOf, motifSize, spaceGroup, type Crystal } from "@optatc/lattice";
import { gupta } from "@optatc/potential-eam";
import type { CrystalCell } from "@optatc/structures";
import { hostCrystal, nativePotential } from "../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { bulkProperties, createCrystal, inStandardAxes, namedConstants } from "../src/index.js";
import { expect, test } from "vitest";

const cube = (a: number): Vector3[] => mat.identity.map((axis) => vec.scale(axis, a));
const FACES = [0, 0, 0, 0, 1.8, 1.8, 1.8, 0, 1.8, 1.8, 1.8, 0];
const COPPER: CrystalCell = { species: ["Cu", "Cu", "Cu", "Cu"], positions: FACES, cell: cube(3.6) };

/** A supercell of a crystal, strained or turned by `map`, with its coordinates rounded to three decimals. */
function supercell(crystal: Crystal, counts: Vector3, map: Matrix3 = mat.identity): CrystalCell {
  const { basis } = crystal.lattice;
  const rounded = (v: Vector3) => vec.from(mat.apply(map, v).map((x) => Number(x.toFixed(3))));
  const atoms = [];
  for (let code = 0; code < counts[0] * counts[1] * counts[2]; code++) {
    const cell = [
      code % counts[0],
      Math.floor(code / counts[0]) % counts[1],
      Math.floor(code / (counts[0] * counts[1])),
    ];
    for (const { position, species } of motifOf(crystal))
      atoms.push({
        at: rounded(vec.add(vec.add(position, vec.combine(basis, cell)), [0.3, 0.1, 0])),
        species,
      });
  }
  atoms.reverse();
  return {
    species: atoms.map(({ species }) => crystal.potential.species![species]),
    positions: atoms.flatMap(({ at }) => at),
    cell: [0, 1, 2].map((k) => (basis[k] ? rounded(vec.scale(basis[k], counts[k])) : vec.zero)),
    periodic: [0, 1, 2].map((k) => k < basis.length),
  };
}

test("four atoms of fcc give the named crystal, or keep their motif", () => {
  const potential = gupta();
  const named = createCrystal({ potential });
  const reduced = createCrystal({ potential, cell: COPPER });
  expect([reduced.lattice.name, reduced.element, motifSize(reduced.lattice)]).toEqual(["fcc", "Cu", 1]);
  expect(reduced.lattice.a).toBeCloseTo(named.lattice.a, 10);
  const kept = createCrystal({ potential, cell: COPPER, reduce: false });
  expect([motifSize(kept.lattice), spaceGroup(kept).length]).toEqual([4, 192]);
  const constants = namedConstants(kept, bulkProperties(kept));
  expect([Object.keys(constants).length, constants.c14]).toEqual([21, 0]);
  expect(constants.c66).toBeCloseTo(bulkProperties(named).cubic.c44!, 8);
});

test.for(["Mg", "Si_sw", "NiAl", "Ni3Al", "SiC", "graphene"] as const)(
  "a turned, swollen and rounded supercell of %s is recognised",
  (name, context) => {
    requiresPotentials(context);
    const named = hostCrystal(name);
    const map = mat.from([
      [0.612, 0.816, 0],
      [-0.816, 0.612, 0],
      [0, 0, 1.02],
    ]);
    const found = createCrystal({
      potential: named.potential,
      cell: supercell(named, [3, 2, name === "graphene" ? 1 : 2], map),
    });
    expect([found.lattice.name, found.elements?.toSorted()]).toEqual([
      named.lattice.name,
      named.elements?.toSorted(),
    ]);
    expect(found.lattice.a).toBeCloseTo(named.lattice.a, 8);
    expect(bulkProperties(inStandardAxes(found)).cubic.c11).toBeCloseTo(bulkProperties(named).cubic.c11, 4);
  },
);

test("wurtzite's cell and inner coordinate relax to no stress and no force", (context) => {
  requiresPotentials(context);
  const cell: Vector3[] = [
    [3.2, 0, 0],
    [-1.6, 2.7713, 0],
    [0, 0, 5.1],
  ];
  const fractions = [
    [0.333, 0.667, 0],
    [0.667, 0.333, 0.5],
    [0.333, 0.667, 0.39],
    [0.667, 0.333, 0.89],
  ];
  const positions = fractions.flatMap((place) => vec.combine(cell, place));
  const crystal = createCrystal({
    potential: nativePotential("GaN.tersoff"),
    cell: { species: ["Ga", "Ga", "N", "N"], positions, cell },
  });
  const { axes, spacing, name } = crystal.lattice;
  expect([name, crystal.elements, spaceGroup(crystal).length]).toEqual(["custom", ["Ga", "N"], 12]);
  // With nearest neighbours alone, the tetrahedra are regular.
  expect(vec.norm(axes[2]) / vec.norm(axes[0])).toBeCloseTo(Math.sqrt(8 / 3), 9);
  expect(spacing / vec.norm(axes[2])).toBeCloseTo(3 / 8, 9);
  expect(maxAbs(Float64Array.from(bulkProperties(crystal).stress.flat()))).toBeLessThan(1e-11);
});

test("a rattled cell relaxes, and is then reduced", () => {
  const positions = FACES.map((x, k) => x + 0.08 * Math.sin(k * k));
  expect(createCrystal({ potential: gupta(), cell: { ...COPPER, positions } }).lattice.name).toBe("fcc");
});

const large = supercell(createCrystal({ potential: gupta() }), [6, 6, 6]);
test.for([
  [{ ...COPPER, cell: undefined }, /no periodic cell/],
  [{ ...COPPER, positions: FACES.with(3, 3.6).with(4, 0).with(5, 0.01) }, /atoms 1 and 2 only 0.010 apart/],
  [{ ...COPPER, charges: [1, -1, 1, -1] }, /charges.*Coulomb/],
  [{ ...COPPER, periodic: [true, true, false] }, /does not repeat along all three/],
  [
    {
      ...COPPER,
      cell: [
        [3.6, 0, 0],
        [7.2, 0, 0],
        [0, 0, 3.6],
      ],
    },
    /without volume/,
  ],
  [{ ...COPPER, species: ["1", "1", "2", "2"] }, /numbers its atom types/],
  [{ ...COPPER, positions: FACES.with(4, NaN) }, /not finite/],
  [
    { species: ["Cu"], positions: [0, 0, 0], cell: cube(2.4), name: "POSCAR" },
    /sc crystal of Cu from POSCAR is unstable/,
  ],
  [{ species: ["Cu"], positions: [0, 0, 0], cell: cube(24) }, /no stress-free cell.*Å/],
  [
    { ...large, species: large.species.slice(1), positions: Array.from(large.positions).slice(3) },
    /215 atoms.*limit of 128/,
  ],
  [{ ...COPPER, cell: cube(3.6).with(1, [0, 20, 0]) }, /18.2 Å of vacuum along its second vector.*Slabs/],
] as [CrystalCell, RegExp][])("bad cell %#", ([cell, message]) => {
  expect(() => createCrystal({ potential: gupta(), cell })).toThrow(message);
});
