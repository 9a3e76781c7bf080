import fc from "fast-check";
import { expect, test } from "vitest";
import type { Vector3 } from "@optatc/core";
import { fromAxes, motifOf, planeNormal, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { hostCrystal, nativePotential } from "../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { editsOf, frameWarning, fromFileFrame, placeDefects, type PointDefect } from "../src/index.js";
import { geometry, rotation } from "./cells.js";

const near = (values: readonly number[], digits = 6) => values.map((value) => expect.closeTo(value, digits));

/** The crystal of a file whose atoms are given as fractions of its cell. */
function fromFile(potential: string, cell: Vector3[], atoms: [string, ...Vector3][]): Crystal {
  const species = atoms.map(([element]) => element);
  const positions = atoms.flatMap(([, ...at]) => vec.combine(cell, at));
  return createCrystal({
    potential: nativePotential(potential),
    cell: { name: "POSCAR", species, positions, cell },
  });
}

const hexagonal = (a: number, c: number): Vector3[] => [
  [a / 2, (-a * Math.sqrt(3)) / 2, 0],
  [a / 2, (a * Math.sqrt(3)) / 2, 0],
  [0, 0, c],
];
const magnesium = () =>
  fromFile("Mg_mm.eam.fs", hexagonal(3.2, 5.15), [
    ["Mg", 0.3333, 0.6667, 0.25],
    ["Mg", 0.6667, 0.3333, 0.75],
  ]);
const wurtzite = () =>
  fromFile("GaN.tersoff", hexagonal(3.2, 5.2), [
    ["Ga", 2 / 3, 1 / 3, 0.5],
    ["Ga", 1 / 3, 2 / 3, 0],
    ["N", 2 / 3, 1 / 3, 0.89],
    ["N", 1 / 3, 2 / 3, 0.39],
  ]);

const vectors = (low: number, high: number) =>
  fc
    .tuple(...[0, 1, 2].map(() => fc.integer({ min: 100 * low, max: 100 * high }).map((x) => x / 100)))
    .map(vec.from);

test.for(["NiAl", "Ni3Al", "SiC", "graphene"] as const)(
  "in the file's frame, each atom of a turned, shifted and doubled cell of %s is where the file has it",
  (name, context) => {
    requiresPotentials(context);
    const host = hostCrystal(name);
    const [a, b, c = [1, 0, 15] as Vector3] = host.lattice.basis;
    const property = fc.property(vectors(-2, 2), vectors(-1, 1), fc.nat(2), (turn, shift, roll) => {
      const place = (v: Vector3) => vec.scale(mat.apply(rotation(vec.add(turn, [1e-3, 0, 0])), v), 1.02);
      const cell = [0, 1, 2].map((k) => place([vec.scale(a, 2), vec.add(a, b), c][(k + roll) % 3]));
      const atoms = [1, 0].flatMap((copy) =>
        motifOf(host)
          .toReversed()
          .map(({ position, species }): [string, ...Vector3] => [
            host.potential.species![species],
            ...vec.add(
              shift,
              mat.apply(mat.inverse(mat.transpose(mat.from(cell))), place(vec.add(position, a, copy))),
            ),
          ]),
      );
      const crystal = fromFile(host.potential.name, cell, atoms);
      expect(crystal.lattice.name).toBe(host.lattice.name);
      const defects = atoms.map(([, ...at]) => fromFileFrame(crystal, { kind: "vacancy", at }));
      expect(editsOf({ crystal, defects }, "file").removed).toMatchObject(
        atoms.map(([element, ...at]) => ({ element, at: near(at) })),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 4 });
  },
);

test("directions and planes keep their Cartesian meaning", (context) => {
  requiresPotentials(context);
  const cell: Vector3[] = [
    [0, 1.8, 1.8],
    [1.8, 0, 1.8],
    [1.8, 1.8, 0],
  ];
  const crystal = fromFile("Cu_mishin1.eam.alloy", cell, [["Cu", 0, 0, 0]]);
  const line = { kind: "dislocation", burgers: [1, 0, 0], line: [1, 1, -1], plane: [0, 1, 1] };
  expect(fromFileFrame(crystal, line)).toEqual({
    ...line,
    burgers: [0, 0.5, 0.5],
    line: [0, 0, 1],
    plane: [2, 0, 0],
  });
  expect(frameWarning(crystal, [line])).toMatch(/burgers = \[1, 0, 0\] .* would be \[0, 0.5, 0.5\]/);

  const hcp = magnesium();
  const { direction, plane } = fromFileFrame(hcp, { direction: [1, 1, -2, 0], plane: [1, 1, -2, 0] });
  expect(vec.unit(fromAxes(hcp.lattice, direction, ""))).toEqual(near([1, 0, 0]));
  expect(vec.unit(planeNormal(hcp.lattice, plane, ""))).toEqual(near([1, 0, 0]));
});

test("the origin of a rounded file is exactly hcp's octahedral site", (context) => {
  requiresPotentials(context);
  const crystal = magnesium();
  const typed: PointDefect = { kind: "interstitial", at: [0, 0, 0] };
  const [{ added }] = placeDefects(crystal, [fromFileFrame(crystal, typed)]);
  const { a, c = NaN } = crystal.lattice;
  expect(vec.norm(added[0].shift)).toBeCloseTo(Math.hypot(a / Math.sqrt(3), c / 4), 9);
  expect(frameWarning(crystal, [typed])).toMatch(
    /is a site of Mg. In POSCAR .* a point 2.2\d Å from .*--frame file/,
  );
});

test("a file whose frame differs by a lattice vector gets no warning", (context) => {
  requiresPotentials(context);
  const cube = mat.identity.map((axis) => vec.scale(axis, 2.87));
  const iron = fromFile("Fe_mm.eam.fs", cube, [
    ["Fe", 0.5, 0.5, 0.5],
    ["Fe", 0, 0, 0],
  ]);
  expect(frameWarning(iron, [{ at: [0.5, 0, 0], direction: [1, 1, 0] }, { at: [1, 1, 1] }])).toBeUndefined();
  const compound = fromFile("NiAlH_jea.eam.alloy", cube, [
    ["Al", 0.5, 0.5, 0.5],
    ["Ni", 0, 0, 0],
  ]);
  expect(frameWarning(compound, [{ at: [0.5, 0.5, 0.5] }])).toMatch(
    /a site of Ni. In POSCAR .* a site of Al/,
  );
  const defects = [fromFileFrame(compound, { kind: "vacancy" })];
  expect(editsOf({ crystal: compound, defects }).removed).toMatchObject([{ element: "Ni" }]);
});

test("an atom that relaxes is still found at the file's place, and a miss lists the sites", (context) => {
  requiresPotentials(context);
  const crystal = wurtzite();
  const typed: PointDefect = { kind: "vacancy", at: [0.3333, 0.6667, 0.39] };
  const { removed } = editsOf({ crystal, defects: [fromFileFrame(crystal, typed)] }, "file");
  expect(removed).toMatchObject([{ element: "N", at: near([1 / 3, 2 / 3, 0.3825], 3) }]);
  expect(() => placeDefects(crystal, [typed])).toThrow(/sites are Ga at \[0, 0, 0\], .*--frame file/);
  expect(() => fromFileFrame(crystal, { ...typed, at: [0, 0, 0] })).toThrow(
    /not a site of POSCAR, which has Ga at \[0.6667, 0.3333, 0.50/,
  );
});

test.for([
  ["Mg_mm.eam.fs", "hcp", [1 / 3, 2 / 3, 0.5]],
  ["Si.sw", "diamond", [0.25, 0.25, 0.25]],
] as const)("a sheared crystal of %s keeps the names of its sites", ([file, lattice, at], context) => {
  requiresPotentials(context);
  const deformation = mat.identity.with(0, [1, 0.03, 0]);
  const crystal = createCrystal({ potential: nativePotential(file), lattice, deformation });
  expect(placeDefects(crystal, [{ kind: "vacancy", at }])[0].removed).toEqual([
    { cell: [0, 0, 0], index: 1 },
  ]);
  expect(() => placeDefects(crystal, [{ kind: "vacancy", at: [0.1, 0, 0] }])).toThrow(/not a site/);
});

test.for([
  [{ kind: "vacancy", inward: 0.2 }, ["Ni"], []],
  [{ kind: "substitution", element: "Al" }, ["Ni"], ["Al"]],
  [{ kind: "dumbbell", element: "H" }, [], ["H"]],
  [{ kind: "crowdion" }, [], ["Ni"]],
  [{ kind: "loop", burgers: [0.5, 0.5, 0.5], count: 7 }, [], Array(7).fill("Ni")],
  [{ kind: "loop", burgers: [0.5, 0.5, 0.5], count: 7, type: "vacancy" }, Array(7).fill("Ni"), []],
] as [PointDefect, string[], string[]][])(
  "the edits leave out atoms that only move: %j",
  ([defect, ...names]) => {
    const { removed, added } = editsOf({ crystal: geometry("bcc"), defects: [defect] });
    expect([removed, added].map((atoms) => atoms.map(({ element }) => element))).toEqual(names);
  },
);
