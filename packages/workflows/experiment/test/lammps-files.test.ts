import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { computeForces } from "@optatc/atomistic";
import type { Configuration, SitePotential, Vector3 } from "@optatc/core";
import { mat, maxAbs, vec } from "@optatc/linalg";
import { afterAll, describe, expect, it } from "vitest";
import {
  lammps,
  LAMMPS_BUILDS,
  POTENTIALS,
  requiresFullLammps,
  requiresKim,
} from "../../../../tools/testing/programs.js";
import { buildPotential, inputFiles, releaseEngine, type PotentialTable } from "../src/index.js";

const root = mkdtempSync(join(tmpdir(), "optatc-files-"));
const loaded: SitePotential[] = [];
afterAll(() => {
  loaded.forEach(releaseEngine);
  rmSync(root, { recursive: true });
});

function folderWith(files: Record<string, string>): string {
  const folder = mkdtempSync(join(root, "case"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

async function load(table: PotentialTable, folder = root) {
  const built = await buildPotential(table, folder);
  loaded.push(built.potential);
  return built;
}

/** An fcc crystal of one species, in a cell of these multiples of half the cube's edge. */
function fcc(a: number, multiples: Vector3[], species = 0): Configuration {
  const inverse = mat.transpose(mat.inverse(mat.from(multiples)));
  const span = Array.from({ length: 25 }, (_, k) => k - 12);
  const sites = span
    .flatMap((i) => span.flatMap((j) => span.map((k): Vector3 => [i, j, k])))
    .filter((site) => (site[0] + site[1] + site[2]) % 2 === 0)
    .filter((site) => mat.apply(inverse, site).every((f) => f > -1e-9 && f < 1 - 1e-9));
  return {
    positions: Float64Array.from(sites.flat(), (x) => (x * a) / 2),
    species: new Int32Array(sites.length).fill(species),
    cell: multiples.map((row) => vec.scale(row, a / 2)),
  };
}

// prettier-ignore
const CELLS: Vector3[][] = [
  [[0, 1, 1], [1, 0, 1], [1, 1, 0]],
  [[6, 0, 0], [0, 6, 0], [0, 0, 6]],
  [[0, 3, 3], [3, 0, 3], [3, 3, 0]],
  [[0, 6, 6], [6, 0, 6], [6, 6, 0]],
  [[-4, 4, 4], [4, -4, 4], [4, 4, -4]],
  [[3, -3, 0], [2, 2, -4], [4, 4, 4]],
];

const energyOf = (potential: SitePotential, element: string): number =>
  computeForces(potential, fcc(4, CELLS[0], potential.species?.indexOf(element))).energy;

/** What LAMMPS itself gives for that crystal, made of type `type` of `types`. */
function lammpsEnergy(
  program: string,
  lines: string,
  files: Record<string, string>,
  type = 1,
  types = 1,
): number {
  const script = `units metal\nlattice fcc 4\nregion r block 0 2 0 2 0 2\ncreate_box ${types} r\ncreate_atoms ${type} box
    mass * 1\n${lines}\nrun 0\nprint "$(pe/32)" file output`;
  return Number(lammps(script, files, program).output);
}

describe.each(LAMMPS_BUILDS)("with %s", (_, program) => {
  it.for([
    ["eam/alloy", "Cu_mishin1.eam.alloy Cu", 3.602],
    ["eam", "Ni_u3.eam", 3.52],
    ["adp", "Ni.adp Ni", 3.52],
    ["sw", "Si.sw Si", 3.9],
  ] as const)(
    "%s finds a perfect crystal at rest, with one energy in every cell",
    async ([style, file, a], context) => {
      const commands = [`pair_style ${style}`, `pair_coeff * * ${file}`];
      const { potential } = await load({ kind: "lammps", commands, executable: program(context) });
      for (const scale of [1, 1.0001, 1.013]) {
        const answers = CELLS.map((cell) => computeForces(potential, fcc(a * scale, cell)));
        for (const { energy, forces } of answers) {
          expect(maxAbs(forces)).toBeLessThan(1e-10);
          expect(energy / (forces.length / 3)).toBeCloseTo(answers[0].energy, 10);
        }
      }
    },
  );

  it.for([
    ["CuTa_eam.poly", "polymorphic", "Cu Ta", "Polymorphic_Zhou_2004_CuTa__SM_453737875254_000"],
    ["TiO.meam.spline", "meam/spline", "Ti O", "MEAM_ZhangTrinkle_2016_TiO__SM_513612626462_000"],
    ["FeCr.cdeam", "eam/cd", "Fe Cr", "EAMCD_StukowskiSadighErhart_2009_FeCr__SM_775564499513_000"],
  ])(
    "%s serves one of its elements, as a file and as a KIM model",
    async ([file, style, elements, model], context) => {
      const [executable, element] = [program(context), elements.split(" ")[1]];
      const expected = lammpsEnergy(
        executable,
        `pair_style ${style}\npair_coeff * * ${join(POTENTIALS, file)} ${elements}`,
        {},
        2,
        2,
      );
      expect(energyOf((await load({ file, element, executable })).potential, element)).toBeCloseTo(
        expected,
        9,
      );
      requiresKim(context);
      const { potential } = await load({ kind: "kim", model: `Sim_LAMMPS_${model}`, element, executable });
      expect(energyOf(potential, element)).toBeCloseTo(expected, 6);
    },
  );

  it("spline MEAM's elements must be in their file's order, since LAMMPS ignores any other", async (context) => {
    const commands = ["pair_style meam/spline", "pair_coeff * * TiO.meam.spline O Ti"];
    await expect(load({ kind: "lammps", commands, executable: program(context) })).rejects.toThrow(/as Ti O/);
  });

  it("numbered types are named by their files, which need no dot", async (context) => {
    const executable = program(context);
    const folder = folderWith({ in: "pair_style eam\npair_coeff 1 1 Ag_u3.eam\npair_coeff 2 2 Gold" });
    copyFileSync(join(POTENTIALS, "Au_u3.eam"), join(folder, "Gold"));
    const { potential } = await load({ file: "in", element: "Au", executable }, folder);
    expect(potential.species).toEqual(["Ag", "Au"]);
    const expected = lammpsEnergy(executable, `pair_style eam\npair_coeff 1 1 ${folder}/Gold`, {});
    expect(energyOf(potential, "Au")).toBeCloseTo(expected, 9);
  });

  it("a Stillinger-Weber entry may have spare numbers", async (context) => {
    const files = { "x.sw": "Ge Ge Ge 1.9 2.2 1.8 31 1.2\n-0.33 7.05 0.6 4 0 0 7 7\n" };
    const expected = lammpsEnergy(program(context), "pair_style sw\npair_coeff * * x.sw Ge", files);
    expect(energyOf((await load({ file: "x.sw" }, folderWith(files))).potential, "Ge")).toBeCloseTo(
      expected,
      9,
    );
  });
});

describe("MEAM's two files", () => {
  // Invented metals.
  const entry = (name: string, energy: number) =>
    `'${name}' 'fcc' 12 1 50\n5 2.5 2 4 2 4 ${energy} 0.9\n1 3 2 5 1 3\n`;
  const [AG, PD] = [entry("Ag", 3), entry("Pd", 4)];
  const ONE = "rc = 4.6\nnn2(1,1) = 1\nCmin(1,1,1) = 0.4\nEc(1,1) = 3.3\n";
  const TWO = `${ONE}lattce(1,2) = 'b1'\nEc(2,2) = 4.4\n`;

  it.for([
    [{ "library.meam": PD, "Pd.meam": ONE }, "library.meam", "Pd Pd.meam"],
    [{ "library.meam": PD, "Pd.meam": ONE }, "Pd.meam", "Pd Pd.meam"],
    [{ "library.meam": AG + PD, "fit.parameter": TWO }, "library.meam", "Ag Pd fit.parameter"],
    [{ "library.meam": AG + PD, "AgPd.meam": TWO, "Ag.meam": ONE }, "library.meam", "Ag Pd AgPd.meam"],
    [{ "library.meam": AG + PD, "AgPd.meam": TWO, "Pd.meam": ONE }, "library.meam", "Pd Pd.meam"],
  ] as const)("are paired where that is plain: case %#", async ([files, file, used], context) => {
    const executable = requiresFullLammps(context);
    const [folder, expected] = [
      folderWith(files),
      lammpsEnergy(executable, `pair_style meam\npair_coeff * * library.meam ${used} Pd`, files),
    ];
    const { potential, warnings } = await load({ file, element: "Pd", executable }, folder);
    expect(energyOf(potential, "Pd")).toBeCloseTo(expected, 9);
    expect([potential.name, warnings]).toEqual([`library.meam and ${used.split(" ").at(-1)}`, []]);
    expect(inputFiles({ potential: { file, element: "Pd" } }, folder)).toContain(
      join(folder, used.split(" ").at(-1)!),
    );
  });

  it("are not paired where the entries or their order are in doubt", async (context) => {
    const executable = requiresFullLammps(context);
    const folder = folderWith({ "library.meam": AG + PD, "PdAg.meam": TWO });
    const { warnings } = await load({ file: "library.meam", element: "Pd", executable }, folder);
    expect(warnings?.join()).toMatch(/default settings.*beside it: PdAg\.meam/);
    await expect(load({ file: "PdAg.meam" }, folder)).rejects.toThrow(/beside it: library\.meam/);
    // LAMMPS's own library has several entries for nickel.
    await expect(load({ file: "Ni.meam" })).rejects.toThrow(/not which library entries/);
  });

  it("run under the style's old name meam/c, with a decimal point in a whole number", async (context) => {
    const executable = requiresFullLammps(context);
    const [files, line] = [{ "library.meam": PD }, "pair_coeff * * library.meam Pd NULL Pd"];
    const { potential } = await load(
      { kind: "lammps", commands: ["pair_style meam/c", line], executable },
      folderWith({ "library.meam": PD.replace(/3\n$/, "3.000\n") }),
    );
    expect(energyOf(potential, "Pd")).toBeCloseTo(
      lammpsEnergy(executable, `pair_style meam\n${line}`, files),
      9,
    );
  });
});

describe("learned potentials", () => {
  it("SNAP's coefficients take the repulsion in FitSNAP's .mod file", async (context) => {
    const executable = requiresFullLammps(context);
    const copy = (ending: string) => readFileSync(join(POTENTIALS, `Ta06A.${ending}`), "utf8");
    const mod =
      "pair_style hybrid/overlay zbl 4 4.8 snap\npair_coeff * * zbl 73 73\npair_coeff * * snap x.snapcoeff x.snapparam Ta";
    const files = { "x.snapcoeff": copy("snapcoeff"), "x.snapparam": copy("snapparam"), "x.mod": mod };
    const { potential } = await load({ file: "x.snapcoeff", executable }, folderWith(files));
    expect(energyOf(potential, "Ta")).toBeCloseTo(lammpsEnergy(executable, mod, files), 9);
  });

  it("pacemaker's own format runs", async (context) => {
    const executable = requiresFullLammps(context);
    const files = {
      "fit.yaml": `global:\n  DeltaSplineBins: 0.001\nspecies:\n  - speciesblock: Al
    nradmaxi: 0\n    lmaxi: 0\n    ndensityi: 1\n    npoti: FinnisSinclair\n    parameters: [1, 1]
    rcutij: 5\n    dcutij: 0.01\n    NameOfCutoffFunctionij: cos\n    nradbaseij: 2\n    radbase: ChebExpCos
    radparameters: [5.25]\n    radcoefficients: []\n    nbody:
      - {type: Al Al, nr: [1], nl: [0], c: [-0.7]}\n      - {type: Al Al, nr: [2], nl: [0], c: [0.3]}\n`,
    };
    const expected = lammpsEnergy(executable, "pair_style pace\npair_coeff * * fit.yaml Al", files);
    expect(Math.abs(expected)).toBeGreaterThan(0.1);
    const { potential } = await load({ file: "fit.yaml", executable }, folderWith(files));
    expect(energyOf(potential, "Al")).toBeCloseTo(expected, 9);
  });
});
