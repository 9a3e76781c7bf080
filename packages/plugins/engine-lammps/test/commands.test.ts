import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { POTENTIALS, requiresPotentials } from "../../../../tools/testing/programs.js";
import { atomTypes, parameterCommands, readCommands } from "../src/index.js";

const FILES: Record<string, string> = {
  "my $file's.eam": "",
  "inner.in": "shell touch x\npair_coeff * * 1 2",
  loop: "include loop",
};
const disk = {
  locate: (name: string) => (name in FILES ? name : undefined),
  read: (path: string) => FILES[path],
};
const read = (text: string) => readCommands(text, "in", ".", disk);

describe("LAMMPS commands", () => {
  it("passes on only what defines a potential, also from an include or through a variable", () => {
    const commands = read(
      `units metal\nvariable c string shell\n\${c} rm x\nvariable p python f\nvariable unused equal pe\nvariable r equal 2*4
       pair_style lj/cut & \n \${r} # a "comment\ninclude inner.in\nrun 10\nprint """a\npair_style no"""`,
    );
    expect(commands.lines).toEqual(["variable r equal 2*4", "pair_style lj/cut ${r}", "pair_coeff * * 1 2"]);
    expect(commands.ignored).toEqual(["shell", "variable", "run", "print"]);
  });

  it("gives LAMMPS a plain name for a file", () => {
    const { lines, files } = read(`pair_style eam\npair_coeff 1 1 "my $file's.eam"`);
    expect(lines[1]).toBe("pair_coeff 1 1 my__file_s.eam");
    expect([...files]).toEqual([["my__file_s.eam", "my $file's.eam"]]);
  });

  it.each([
    ["pair_style hybrid/overlay eam/alloy &\n buck/coul/long 10", /line 1: the pair style buck\/coul\/long/],
    ["pair_style reaxff NULL", /reaxff needs charges/],
    ["\n\nkspace_style pppm 1e-5", /line 3: kspace_style pppm/],
    ["fix 1 all qeq/slater 1", /qeq\/slater/],
    ["set type 1 charge 2", /set charge/],
    ["units real", /units real/],
    ["pair_stlye eam", /Did you mean "pair_style"/],
    ["pair_style eam", /no pair_coeff/],
    ['pair_style "eam', /quote is not closed/],
    ["include loop", /include itself/],
    ["include gone", /no file "gone"/],
    ['if "1" then "pair_style eam"', /depends on an if/],
  ])("refuses %j", (text, message) => expect(() => read(text)).toThrow(message));

  it.each([
    ["meam", "* * library.meam Ni4 Ni.meam Ni4", [], ["Ni"]],
    ["meam", "* * library.meam Si C NULL C Si", ["Si"], ["C", "Si"]],
    ["eam/alloy", "* * CuNi.eam.alloy Ni Cu", ["Cu", "Ni"], ["Ni", "Cu"]],
    [
      "hybrid snap table",
      "* * snap a.b c.d W NULL\npair_coeff 2 2 table x.table HeHe",
      ["W", "He"],
      ["W", "He"],
    ],
    ["lj/cut 8", "* * 0.4 2.3", ["Cu", "Ni"], ["Cu", "Ni"]],
    ["sw", "* * Si.sw Si Si", [], ["Si", "Si2"]],
  ])("names the atom types of %s %j", (style, coefficients, wanted, types) => {
    expect(atomTypes(read(`pair_style ${style}\npair_coeff ${coefficients}`), undefined, wanted)).toEqual(
      types,
    );
  });

  it("refuses elements in another order than the commands'", () => {
    expect(() => atomTypes(read("pair_style eam/alloy\npair_coeff * * a.b Ni Cu"), ["Cu", "Ni"], [])).toThrow(
      /type 1 Cu/,
    );
  });
});

it.for([
  ["Cu-PBE-core-rep.ace", "pace", "Cu"],
  ["WBe_Wood_PRB2019.snapcoeff", "snap", "W Be"],
  ["InP.vashishta", "vashishta", "In P"],
  ["Si.edip", "edip/multi", "Si"],
  ["Si.tersoff.modc", "tersoff/mod/c", "Si"],
  ["SiC.tersoff.zbl", "tersoff/zbl", "Si C"],
  ["TiO.meam.spline", "meam/spline", "Ti O"],
  ["GaAs.bop.table", "bop", "Ga As"],
  ["CuTa_eam.poly", "polymorphic", "Cu Ta"],
  ["NiAlH_jea.eam.fs", "eam/fs", "Ni Al H"],
  ["NiAlH_jea.eam.alloy", "eam/alloy", "Ni Al H"],
  ["AlCu.adp", "adp", "Al Cu"],
])("recognises %s under another name", ([file, style, elements], context) => {
  requiresPotentials(context);
  const lines = parameterCommands("/x", readFileSync(join(POTENTIALS, file), "utf8"), [], true)?.split("\n");
  expect(lines?.[0]).toBe(`pair_style ${style}`);
  expect(lines?.[1]).toMatch(new RegExp(`" ${elements}$`));
});
