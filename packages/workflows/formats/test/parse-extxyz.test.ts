import { InputError } from "@optatc/core";
import { fuzz } from "../../../../tools/fuzz/mutate.js";
import { lammps, requiresLammps } from "../../../../tools/testing/programs.js";
import { parseExtxyz } from "../src/index.js";
import { xyzFiles } from "./fuzz-target.js";
import { python } from "./python.js";
import { expect, test } from "vitest";

const read = (text: string) => {
  const configuration = parseExtxyz(text, "a.xyz");
  return { ...configuration, positions: [...configuration.positions] };
};
const atoms = "Cu 0 0.5 -1\nNi 1.25 2 300\n";
const lattice = 'Lattice="3 0 0 1 4 0 0 0 5"';
const standard = `2\n${lattice} Properties=species:S:1:pos:R:3 pbc="T F T"\n${atoms}`;
const open = { species: ["Cu", "Ni"], positions: [0, 0.5, -1, 1.25, 2, 300], frames: 1 };
const cell = [
  [3, 0, 0],
  [1, 4, 0],
  [0, 0, 5],
];
const expected = { ...open, cell, periodic: [true, false, true] };

test.for(
  Object.entries({
    "the usual form": standard,
    CRLF: standard.replaceAll("\n", "\r\n"),
    "a byte-order mark": `\uFEFF${standard}`,
    tabs: standard.replaceAll(" ", "\t"),
    "blank lines everywhere": `\n${standard.replaceAll("\n", "\n \n")}`,
    "no final newline": standard.trim(),
    "Fortran exponents": standard.replace("300", "0.3D+03").replace("0 5", "0 5.d0"),
    "keys in another case": standard.replace("Lattice", "LATTICE").replace("Properties", "properties"),
    "another order of columns": `2\npbc="T F T" ${lattice} Properties=id:I:1:forces:R:3:pos:R:3:species:S:1\n1 9 9 9 0 0.5 -1 Cu\n2 9 9 9 1.25 2 300 Ni`,
    "the layout of LAMMPS's extxyz dump": `2\nTimestep=0 Time=0.000000 pbc="T F T" ${lattice} Potential_energy=-1.5 Stress="1 0 0 0 1 0 0 0 1" Properties=species:S:1:pos:R:3:vel:R:3:forces:R:3\n${atoms.replaceAll("\n", " 0 0 0 1e-05 2 3\n")}`,
    "atomic numbers": `2\n${lattice} pbc="1 0 1" Properties=Z:I:1:pos:R:3\n29 0 0.5 -1\n28 1.25 2 300`,
    brackets: `2\nLattice = [[3, 0, 0], [1, 4, 0], [0, 0, 5]] pbc=[True, False, True]\n${atoms}`,
    "braces and commas": `2\nLattice="3,0,0,1,4,0,0,0,5" pbc={T F T}\n${atoms}`,
    "keys inside another value": standard.replace(
      "Lattice",
      'note="was \\"pbc=F\\" once" flag empty= Lattice',
    ),
  }),
)("reads %s", ([, text]) => {
  expect(read(text)).toEqual(expected);
});

test.for(["", "Bob's \"cluster, lattice=fcc a='3.6", "0 1 2 3"])(
  "reads plain XYZ with the comment %j",
  (comment) => {
    expect(read(`2\n${comment}\n${atoms}`)).toEqual(open);
  },
);

test("a Lattice without pbc is periodic", () => {
  expect(read(`2\n${lattice}\n${atoms}`).periodic).toEqual([true, true, true]);
});

test.for([
  ["", /a.xyz is empty/],
  [standard.replace("0.5", "0,5"), /line 3: "0,5" has a decimal comma/],
  [standard.replace('"3 0', '"3,5 0'), /line 2: "3,5" has a decimal comma/],
  ["1\n\nCu,0.1,0.2,0.3", /line 3: .*commas or semicolons/],
  [standard.replace("300", "nan"), /line 4: "nan" is not a finite number/],
  [standard.replace("300", "1e300"), /line 4: .*beyond the limit/],
  [standard.replace("2\n", "1000000000000\n"), /line 1: .*beyond the limit of 10000000/],
  [standard.replace("2\n", "9999999\n"), /line 1: .*ends after 2/],
  [standard.replace("2\n", "1\n"), /line 4: there are more atoms than the 1/],
  [standard + standard.slice(0, -15), /line 5: .*ends after 1/],
  [`2\n${atoms}`, /comment line after the count is missing/],
  [standard.replace(" 300", ""), /line 4: the line has 3 columns, but Properties lists 4/],
  [standard.replace(lattice, ""), /line 2: pbc has a T, but there is no Lattice/],
  [standard.replace("0 0 5", "6 0 0"), /linearly dependent/],
  [standard.replace("0 0 5", "0 0 0"), /zero or linearly dependent/],
  [standard.replace("0 0 5", "0 5"), /Lattice has 8 entries/],
  [standard.replace('"T F T"', "T F T"), /need quotes/],
  [standard.replace('"T F T"', '"T F T'), /never closed/],
  [standard.replace('"T F T"', '"p p f"'), /not three of T and F/],
  [standard.replace("pos:R:3", "vel:R:3"), /no positions/],
  ["2\n\n1 1 0.5 0.5 0.5\n2 1 1.5 0.5 0.5\n", /id, type, x, y, z/],
  ["1\n\n0.5 0.5 0.5 1\n", /order of the columns/],
  ["ITEM: TIMESTEP\n0\n", /LAMMPS text dump/],
] as const)("refuses bad file %#", ([text, message]) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
});

test("reads what ASE writes", (context) => {
  const files = python(
    context,
    "ase",
    `import io, numpy
from ase import Atoms
from ase.calculators.singlepoint import SinglePointCalculator
from ase.constraints import FixAtoms
from ase.io import write
def text(images, format="extxyz", **options):
    write("file", images, format=format, **options)
    return open("file").read()
a = Atoms("CuNi", [[0, 0.5, -1], [1.25, 2, 300]], cell=[[3, 0, 0], [1, 4, 0], [0, 0, 5]], pbc=[1, 0, 1], tags=[1, 2])
a.info.update(note='say "pbc=F" twice', nested={"Lattice": [1, 2]}, empty="", flag=True)
a.set_constraint(FixAtoms([0]))
a.calc = SinglePointCalculator(a, energy=1.0, forces=numpy.ones((2, 3)), stress=numpy.ones(6))
sheet = Atoms(a.symbols, a.positions, cell=[[3, 0, 0], [1, 4, 0], [0, 0, 0]], pbc=[1, 1, 0])
result = dict(rich=text(a), frames=text([a * (2, 1, 1), a]), plain=text(a, "xyz"), sheet=text(sheet),
    vectors=text(sheet, vec_cell=True), molecule=text(Atoms(a.symbols, a.positions)))`,
  );
  const sheet = { ...open, cell: cell.with(2, [0, 0, 0]), periodic: [true, true, false] };
  expect(read(files.rich)).toEqual(expected);
  expect(read(files.frames)).toEqual({ ...expected, frames: 2 });
  expect(read(files.plain)).toEqual(open);
  expect(read(files.molecule)).toEqual(open);
  expect(read(files.sheet)).toEqual(sheet);
  expect(read(files.vectors)).toEqual(sheet);
});

test.for([
  ["", ["1", "2"]],
  ["dump_modify all element Cu Ni", ["Cu", "Ni"]],
] as const)("reads LAMMPS's xyz dump with %j", ([names, species], context) => {
  requiresLammps(context);
  const { output } = lammps(`region box block -9 9 -9 9 -9 400\ncreate_box 2 box\nmass * 1
    create_atoms 1 single 0 0.5 -1\ncreate_atoms 2 single 1.25 2 300\ndump all all xyz 1 output\n${names}\nrun 2\n`);
  expect(read(output)).toEqual({ ...open, species, frames: 3 });
});

test("mutated and truncated files end in atoms or in a clear error", () => {
  const { accepted, refused, faults } = fuzz(xyzFiles, 5000, 1);
  expect(faults).toEqual([]);
  expect(Math.min(accepted, refused)).toBeGreaterThan(200);
});
