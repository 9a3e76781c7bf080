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
  ["data_x\n_cell_length_a 3\n", /CIF/],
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
