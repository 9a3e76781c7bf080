import { expect, test } from "vitest";
import { fuzz } from "../../../../tools/fuzz/mutate.js";
import { lammps, requiresLammps } from "../../../../tools/testing/programs.js";
import { parseStructure, speciesNamed, type Structure } from "../src/index.js";
import { structureFiles } from "./fuzz-target.js";
import { python } from "./python.js";
import { SAMPLES } from "./structure-samples.js";

const read = (text: string) => parseStructure(text, "cell");
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 9));

function expectCell({ species, positions, cell, periodic }: Structure, names = ["Ni", "Al"]) {
  expect(species).toEqual(names);
  expect([...positions]).toEqual(near([0, 0, 0, 2.25, 2.25, 2.5]));
  expect(cell?.flat()).toEqual(near([4, 0, 0, 1, 4, 0, -0.5, 0.5, 5]));
  expect(periodic).toEqual([true, true, true]);
}

test.for(Object.entries(SAMPLES))("reads the %s sample, also with Windows line ends", ([, text]) => {
  expectCell(read(text));
  expectCell(read(text.replaceAll("\n", " \r\n")));
});

const data = (comment: string, ...atoms: string[]) =>
  `title\n\n2 atoms\n2 atom types\n0 4 xlo xhi\n0 4 ylo yhi\n0 4 zlo zhi\n\nAtoms${comment}\n\n${atoms.join("\n")}\n`;
const dump = (bounds: string, columns: string, ...atoms: string[]) =>
  `ITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS pp pp pp\n0 4\n0 4\n${bounds}\nITEM: ATOMS ${columns}\n${atoms.join("\n")}\n`;
const poscar = (title: string, scale: string, names: string, labels = ["", ""]) =>
  `${title}\n${scale}\n4 0 0\n0 2 0\n0 0 1\n${names}1 1\nDirect\n0 0 0 ${labels[0]}\n.5 .5 .5 ${labels[1]}\n`;

test.for([
  ["a comment that is no style", data(" # positions", "1 1 0 0 0", "2 2 2 2 2")],
  ["spheres with no style", data("", "1 1 1.0 1.0 0 0 0", "2 2 1.0 1.0 2 2 2")],
  ["a comment that lists the columns", data(" # id type charge x y z", "1 1 2 0 0 0", "2 2 1 2 2 2")],
  ["whole numbers with decimal points", data("", "1.0 1.0 0.0 0.0 0.0", "2.0 2.0 2.0 2.0 2.0")],
  ["a column of each kind", dump("0 4", "type xu ys z", "1 0 0 0", "2 2 0.5 2")],
  ["three scales after a title with a number", poscar("3C SiC", "1 2 4", "")],
  ["a title that is prose", poscar("Al in Ni", "1 2 4", "")],
  ["a title with more elements than types", poscar("Al Co Ni", "1 2 4", "")],
])("finds two types and their places in a file with %s", ([, text]) => {
  const { species, positions } = read(text);
  expect([species, [...positions]]).toEqual([["1", "2"], near([0, 0, 0, 2, 2, 2])]);
});

test.for([
  poscar("1", "1 2 4", "Si C\n"),
  poscar("Si C relaxed", "1", ""),
  poscar("C Si", "1", "", ["Si", "C"]),
  `${data("", "1 1 0 0 0", "2 2 2 2 2")}\nMasses\n\n1 1 # SI\n2 12.011 # CA\n`,
  dump("0 4", "type element mass x y z", "1 C 28.085 0 0 0", "2 C 12.011 2 2 2"),
])("names the elements by the surest sign: %#", (text) => {
  expect(read(text).species).toEqual(["Si", "C"]);
});

test.for([
  data("", "1 1 0 0 0", "2 2 2 2 0").replace("0 4 zlo zhi\n", ""),
  dump("-0.5 0.5", "type x y", "1 0 0", "2 2 2"),
])("reads a file in two dimensions as a sheet: %#", (text) => {
  const { positions, periodic } = read(text);
  expect([[...positions], periodic]).toEqual([
    [0, 0, 0, 2, 2, 0],
    [true, true, false],
  ]);
});

test.for(Object.values(SAMPLES))("refuses more atoms than the caller takes: %#", (text) => {
  expect(() => parseStructure(text, "cell", 1)).toThrow(/beyond the limit of 1\./);
});

test("takes a dump's last frame, and its open directions", () => {
  const last = SAMPLES.dump.replace("pp pp pp", "pp fs ss").replace("Al", "Cu");
  expect(read(SAMPLES.dump + last)).toMatchObject({
    frames: 2,
    species: ["Ni", "Cu"],
    periodic: [true, false, false],
  });
});

test("reports charges, and lets the caller name the types", () => {
  const charged = read(SAMPLES.ovito.replace("2 7 2 0.0", "2 7 2 -1.5"));
  expect([...charged.charges!]).toEqual([0, -1.5]);
  expect(read(SAMPLES.ovito).charges).toBeUndefined();
  expect(speciesNamed(charged, ["Fe"])).toEqual(["Fe", "Al"]);
  expect(speciesNamed(read("2\n\n2 0 0 0\nCu 1 1 1\n"), ["Fe", "Cr"])).toEqual(["Cr", "Cu"]);
  expectCell(read(SAMPLES.dump.replace(/Ni|Al/g, "C")), ["1", "2"]);
});

test.for([
  [SAMPLES.dump.slice(0, -19), /line 10: the file ends before atom 2 of 2/],
  [`${SAMPLES.dump}3 1 Ni 0 0 0\n`, /line 12: .* follows the frame's 2 atoms/],
  [SAMPLES.dump.replace("xs ys zs", "vx vy vz"), /line 9: the atoms have no positions/],
  [SAMPLES.dump.replace("2 2 Al", "1 2 Al"), /two atoms have the ID 1/],
  [SAMPLES.data.replace("2 atoms", "3 atoms"), /line 16: the header gives 3 atoms, but there are 2/],
  [SAMPLES.data.replace("2.25", "2,25"), /line 18: .* decimal comma/],
  [SAMPLES.data.replace("xy xz yz", "xy xz"), /line 9: .* not a line of the box/],
  [
    SAMPLES.ovito.replace("  # full", "").replace("7 1 0.0", "2 1").replace("7 2 0.0", "1 2"),
    /charge and molecular alike/,
  ],
  [SAMPLES.ovito.replace("full", "atomic"), /line 16: the line has 7 columns/],
  [`${SAMPLES.poscar}0.1 0.1 0.1\n`, /line 11: there are more atoms/],
  [`${SAMPLES.poscar}Direct configuration= 2\n`, /XDATCAR/],
  [SAMPLES.dump.replace("xs ys zs", "xs ys vz"), /no z coordinate/],
  [SAMPLES.dump.replace("xs ys zs", "xu y z"), /mix wrapped and unwrapped/],
  [SAMPLES.data.replace("0.0 5.0 zlo zhi\n", ""), /no line for "zlo zhi"/],
  [data("", "1 1 2 1 0 0 0", "2 2 1 1 2 2 2"), /full and sphere alike/],
  [data("", "1 1 0 0 0 2.2 0 0 1", "2 2 2 2 2 2.2 0 0 1"), /charge and \w+ alike/],
  [data(" # peri", "1 1 1 1 0 0 0", "2 2 1 1 2 2 2"), /atom style "peri"/],
  ["", /is empty/],
] as const)("refuses a faulty file: %#", ([text, message]) => {
  expect(() => read(text)).toThrow(message);
});

test.for([
  "write_data output",
  "write_dump all custom output id mass x y z",
  "write_dump all custom output id element xsu ysu zsu modify element Ni Al",
  "write_dump all custom output element xs ys zs q ix iy iz modify element Ni Al sort id",
])("reads what LAMMPS writes with %s", (command, context) => {
  requiresLammps(context);
  const { output } = lammps(`units metal\natom_style charge\nregion box prism -1 3 -1 3 -1 4 1 -0.5 0.5
    create_box 2 box\nmass 1 58.6934\nmass 2 26.98\ncreate_atoms 1 single 0 0 0\ncreate_atoms 2 single 2.25 2.25 2.5
    ${command}${command.startsWith("write_dump") ? `${command.includes("modify") ? "" : " modify"} format float %.15g` : ""}\n`);
  expectCell(read(output));
});

test("reads what ASE writes", (context) => {
  const script = `
import io, ase.io
atoms = ase.io.read("cell.xyz")
def text(format, **options):
    ase.io.write("out", atoms, format=format, **options)
    return open("out").read()
result = [text("vasp"), text("vasp", direct=True), text("extxyz")]
result += [text("lammps-data", specorder=["Ni", "Al"], atom_style=style) for style in ("atomic", "charge", "full")]`;
  const files: string[] = python(context, "ase", script, { "cell.xyz": SAMPLES.xyz });
  files.forEach((text, k) => expectCell(read(text), k < 3 ? ["Ni", "Al"] : ["1", "2"]));
});

test("mutated and truncated files end in atoms or in a clear error", () => {
  const { accepted, refused, faults } = fuzz(structureFiles, 5000, 1);
  expect(faults).toEqual([]);
  expect(Math.min(accepted, refused)).toBeGreaterThan(200);
});
