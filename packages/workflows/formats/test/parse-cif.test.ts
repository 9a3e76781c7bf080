import { expect, test } from "vitest";
import { parseStructure } from "../src/index.js";
import { HCP_CIF, SAMPLES } from "./structure-samples.js";

const read = (text: string) => parseStructure(text, "cell.cif");

test("applies the operations, and puts a rounded site back on its special position", () => {
  const { species, positions, cell, format } = read(HCP_CIF);
  expect([format, species]).toEqual(["CIF", ["Mg", "Mg"]]);
  expect(cell).toEqual([
    [3, 0, 0],
    [-1.5, expect.closeTo(1.5 * Math.sqrt(3), 12), 0],
    [0, 0, 5],
  ]);
  const exact = [0, Math.sqrt(3), 1.25, 1.5, Math.sqrt(3) / 2, 3.75];
  expect([...positions]).toEqual(exact.map((value) => expect.closeTo(value, 12)));
});

test.for([
  ["tags in capitals, or with dots", HCP_CIF.replaceAll("_atom_site_", "_ATOM_SITE.")],
  ["shifts as decimals", HCP_CIF.replaceAll("1/2", "0.5")],
  ["a site listed again as its image", `${HCP_CIF}MG2 0.667 0.333 0.75 ?\n`],
  ["a block without atoms", `data_global\n_journal_name Acta Cryst\n_author 'O'Neil, Å.'\n${HCP_CIF}`],
  ["no block heading", HCP_CIF.replace("data_Mg\n", "")],
])("reads the same atoms with %s", ([, text]) => {
  expect(read(text)).toEqual(read(HCP_CIF));
});

test("takes the last of several structures", () => {
  expect(read(HCP_CIF + SAMPLES.cif)).toMatchObject({ frames: 2, species: ["Ni", "Al"] });
});

test.for([
  [HCP_CIF.replace("1.0\n", "0.5\n"), /line 23: the site "Mg1" has the occupancy 0.5. Partial occupancy/],
  [`${HCP_CIF}Zn1 0.667 0.333 0.75 1\n`, /"Mg1" and "Zn1" share a site. Partial occupancy/],
  [HCP_CIF.replace(/loop_\n_space[^]*?(?=loop_)/, ""), /"P 63", but its operations are not listed/],
  [HCP_CIF.replace("'-y, x-y, z'\n", ""), /not a whole group/],
  [HCP_CIF.replace("120", "90"), /line 12: "-y, x-y, z" is no symmetry of this cell/],
  [HCP_CIF.replace("'x, y, z'", "x, y, z"), /not a symmetry operation/],
  [HCP_CIF.replace("'x, y, z'", "'x, y, z"), /line 11: the ' .* never closed/],
  [HCP_CIF.replace("0.25 1.0", ""), /3 values for 5 columns/],
  [HCP_CIF.replace("0.25", "0,25"), /decimal comma/],
  [HCP_CIF.replace("_cell_length_c", "_cell_volume"), /no _cell_length_c/],
] as const)("refuses a faulty file: %#", ([text, message]) => {
  expect(() => read(text)).toThrow(message);
});
