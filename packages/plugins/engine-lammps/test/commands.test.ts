import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { POTENTIALS, requiresLammps, requiresPotentials } from "../../../../tools/testing/programs.js";
import { atomTypes, parameterCommands, readCommands } from "../src/index.js";

const FILES: Record<string, string> = {
  "my $file's.eam": "",
  "inner.in": "shell touch x\npair_coeff * * 1 2",
  loop: "include loop",
  CuNi: "",
  "a.eam": "title\n 28 58.7 3.52 fcc",
  "b.eam": "title\n 29 63.5 3.61 fcc",
};
const disk = {
  locate: (name: string) => (name in FILES ? name : undefined),
  read: (path: string) => FILES[path],
};
const read = (text: string) => readCommands(text, { source: "in", folder: ".", disk });
const types = (text: string, wanted: string[] = [], given?: string[]) =>
  atomTypes(read(text), { wanted, given, read: disk.read });

describe("LAMMPS commands", () => {
  it("passes on only what defines a potential, also from an include or through a variable", (context) => {
    requiresLammps(context);
    const commands = read(
      `units metal\nvariable c string shell\n\${c} rm x\nvariable p python f\nvariable unused equal $(pe)\nvariable r equal 2*4
       pair_style lj/cut & \n \${r} # a "comment\ninclude inner.in\nrun 10\nprint """a\npair_style no"""
       if "$r > 1" then "write_data x" "pair_modify shift yes"\nmin_modify line quadratic`,
    );
    expect(commands.lines).toEqual(["pair_style lj/cut 8", "pair_coeff * * 1 2", "pair_modify shift yes"]);
    expect(commands.ignored).toEqual(["shell", "run", "print", "write_data", "min_modify"]);
  });

  it("leaves a loop that does not touch the potential, and an if that needs a run", (context) => {
    requiresLammps(context);
    const { lines } = read(
      `variable r index 8 r\nlabel top\nvariable i loop 9\npair_style lj/cut $r\npair_coeff * * 1 2\nrun 0
       if "$(pe) < 0" then "variable bound equal 1"\nif "$i > 5" then "jump SELF end"\nclear\nnext i\njump SELF top\nlabel end`,
    );
    expect(lines).toEqual(["pair_style lj/cut 8", "pair_coeff * * 1 2"]);
  });

  it.for([
    ['if "$(pe) < 0" then "pair_style eam"', /line 1: this pair_style depends on an if/],
    [
      'if "$(pe) < 0" then "variable r equal 1"\npair_style lj/cut $r',
      /line 2: the variable r depends on an if/,
    ],
    ["variable r python f\npair_style lj/cut $r", /variable r has the style python/],
    ["pair_style lj/cut ${r}", /in, line 1[^]*variable NAME index/],
    ["pair_style lj/cut $(lx)", /own atoms are not made/],
    [
      "variable i loop 2\npair_style lj/cut 8\nlabel a\npair_coeff $i $i 1 2\nnext i\njump SELF a",
      /line 6: this loop changes the variable i/,
    ],
  ] as const)("refuses %j, which it cannot follow", ([text, message], context) => {
    requiresLammps(context);
    expect(() => read(text)).toThrow(message);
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
    ["pair_style lj/cut 8\npair_coeff * * 1 2\npair_modify shift no tail yes", /line 3: the tail correction/],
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
    ["eam/alloy", "* * CuNi Ni", [], ["Ni"]],
    ["eam", "1 1 b.eam\npair_coeff 2 2 a.eam", ["Ni", "Cu"], ["Cu", "Ni"]],
    ["eam", "* * b.eam", ["Ni"], ["Cu"]],
    ["morse 5", "1 * 1 1 1\npair_coeff 2 2 2 2 2\nmass 1 58.93\nmass 2 58.71", ["Ni"], ["Co", "Ni"]],
    ["morse 5", "1 * 1 1 1\nlabelmap atom 1 Ag 2 Au\npair_coeff Au Au 2 2 2", ["Au"], ["Ag", "Au"]],
    ["hybrid zbl 1 2 morse 5", "1 * morse 1 1 1\npair_coeff 2 2 zbl 2 2", ["He", "W"], ["W", "He"]],
  ])("names the atom types of %s %j", (style, coefficients, wanted, expected) => {
    expect(types(`pair_style ${style}\npair_coeff ${coefficients}`, wanted)).toEqual(expected);
  });

  it("asks for the elements of numbered types that nothing names", () => {
    const text = "mass * 1\npair_style morse 5\npair_coeff 1 * 1 1 1\npair_coeff 2 2 2 2 2";
    expect(() => types(text, ["Ni"])).toThrow(/atom types 1, 2 is Ni.*potential\.elements/);
    expect(types(text, ["Ni"], ["Cu", "Ni"])).toEqual(["Cu", "Ni"]);
  });

  it("refuses elements in another order than the commands'", () => {
    expect(() => types("pair_style eam/alloy\npair_coeff * * a.b Ni Cu", [], ["Cu", "Ni"])).toThrow(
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
  ["FeCr.cdeam", "eam/cd", "Fe Cr"],
  ["PdHHe.eam.he", "eam/he", "Pd H He"],
  ["AlCu.adp", "adp", "Al Cu"],
])("recognises %s under another name", ([file, style, elements], context) => {
  requiresPotentials(context);
  const lines = parameterCommands("/x", readFileSync(join(POTENTIALS, file), "utf8"), [], true)?.text.split(
    "\n",
  );
  expect(lines?.[0]).toBe(`pair_style ${style}`);
  expect(lines?.[1]).toMatch(new RegExp(`" ${elements}$`));
});
