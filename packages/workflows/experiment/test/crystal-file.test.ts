import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildCrystal, describeCrystal, inputFiles, parseExperiment } from "../src/index.js";
import { withDefaults } from "../src/load/defaults.js";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "optatc-crystal-"));
afterAll(() => rmSync(folder, { recursive: true }));
const ATOMS = ["0 0 0", "0 1.9 1.9", "1.9 0 1.9", "1.9 1.9 0"];
const box = ["x", "y", "z"].map((axis) => `0 3.8 ${axis}lo ${axis}hi`).join("\n");
writeFileSync(
  join(folder, "cell.data"),
  `L12\n\n4 atoms\n2 atom types\n${box}\n\nAtoms # atomic\n\n${ATOMS.map((at, k) => `${k + 1} ${k ? 1 : 2} ${at}`).join("\n")}\n`,
);
writeFileSync(
  join(folder, "cell.xyz"),
  `4\nLattice="3.8 0 0 0 3.8 0 0 0 3.8"\n${ATOMS.map((at) => `Ni ${at}`).join("\n")}\n`,
);

writeFileSync(
  join(folder, "POSCAR"),
  `Cu3Au\n1\n3.8 0 0\n0 3.8 0\n0 0 3.8\nAu Cu\n1 3\nCartesian\n${ATOMS.join("\n")}\n`,
);

const experimentOf = (crystal: object) => parseExperiment({ crystal, potential: { kind: "gupta" } });
const described = async (crystal: object) =>
  describeCrystal((await buildCrystal(experimentOf(crystal), folder)).crystal).crystal;

test("a file's own elements, or those named for its types, give the named crystal", async () => {
  for (const [file, named] of [
    [{ file: "cell.xyz" }, { lattice: "fcc", element: "Ni" }],
    [
      { file: "cell.data", elements: ["Cu", "Au"] },
      { lattice: "l12", elements: ["Cu", "Au"] },
    ],
  ]) {
    const [found, expected] = [await described(file), await described(named)];
    expect(found).toMatchObject(named);
    expect(found.a).toBeCloseTo(expected.a, 9);
    expect(found.elastic_constants.c44).toBeCloseTo(expected.elastic_constants.c44, 4);
  }
  expect(inputFiles(experimentOf({ file: "cell.xyz" }), folder)).toEqual([join(folder, "cell.xyz")]);
});

test.for([{ element: "Cu" }, { elements: ["Cu", "Au"] }])(
  "repeating a POSCAR's own elements does not rename its atoms: %j",
  async (table) => {
    expect(await described({ file: "POSCAR", ...table })).toMatchObject({
      lattice: "l12",
      elements: ["Cu", "Au"],
    });
  },
);

test("other elements rename them, with a warning", async () => {
  const { crystal, warnings } = await buildCrystal(
    experimentOf({ file: "POSCAR", elements: ["Ag", "Cu"] }),
    folder,
  );
  expect(crystal.elements).toEqual(["Cu", "Ag"]);
  expect(warnings).toEqual([expect.stringMatching(/The Au of POSCAR is taken as Ag/)]);
});

test.for([{ file: "cell.xyz" }, { lattice: "hcp" }, { lattice: "l12", elements: ["Cu", "Au"] }])(
  "the input of a result gives its crystal again: %j",
  async (table) => {
    const { crystal } = await buildCrystal(experimentOf(table), folder);
    const again = await buildCrystal(parseExperiment(withDefaults(experimentOf(table), crystal)), folder);
    expect(describeCrystal(again.crystal).crystal).toEqual(describeCrystal(crystal).crystal);
  },
);

test.for([
  [{ file: "cell.data" }, /numbers its atom types.*--element/],
  [{ file: "cell.xyz", element: "Cu" }, /holds Ni, and no Cu/],
  [{ file: "cell.xyz", a: 3.5 }, /crystal\.a has no use/],
  [{ file: "cell.xyz", lattice: "fcc" }, /not both/],
  [{ file: "missing.xyz" }, /no such file/],
] as const)("%j is refused", async ([table, message]) => {
  await expect(described(table)).rejects.toThrow(message);
});
