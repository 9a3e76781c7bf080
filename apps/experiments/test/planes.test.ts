import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { POTENTIALS, requiresLammps } from "../../../tools/testing/programs.js";
import { commandInFolder, expectWithin, reference } from "./command.js";

const { folder, optatc, json, write, refuses } = commandInFolder();
const GUPTA = "-p gupta --element Cu";
const COPPER = reference("planes.json").Cu_mishin1;

test("a surface has its energy, its stress, its budget and its atoms", () => {
  const { runs, planar, tolerance } = json(`defect surface --plane 110 ${GUPTA} --out surface`);
  const run = runs.at(-1);
  expect(tolerance).toBe(1e-4);
  expect(run.surface_stress.map((row: number[]) => row.length)).toEqual([2, 2]);
  expect(Object.keys(run.error_budget)).toEqual(["planar_energy", "surface_stress"]);
  expect(planar.frame[2].map((entry: number) => entry * Math.SQRT2)).toEqual(
    [1, 1, 0].map((entry) => expect.closeTo(entry, 9)),
  );
  const atoms = readFileSync(join(folder, "surface/atoms.extxyz"), "utf8");
  expect(atoms).toMatch(new RegExp(`^${run.atoms}\n.*pbc="T T F"`));
  expect(readdirSync(join(folder, "surface/figures"))).toEqual(
    expect.arrayContaining(["layers.svg", "side-view.svg"]),
  );
});

test("a γ-surface of an experiment file has a contour map, and the stable fault of its γ-line", () => {
  write("gamma.toml", '[potential]\nkind = "gupta"\nelement = "Cu"\n[gamma]\nplane = "111"\npoints = 7\n');
  const { gamma } = json("run gamma.toml --out gamma");
  expect(gamma.points).toHaveLength(49);
  expect(readdirSync(join(folder, "gamma/figures"))).toContain("gamma-surface.svg");
  const { stdout } = optatc(`gamma --plane 111 --along 1/6[11-2] --points 3 ${GUPTA}`);
  expect(stdout).toMatch(/^Unstable fault +0\.\d+ ± [\d.]+ J\/m²$/m);
  expect(stdout).toMatch(new RegExp(`^1.000 +${gamma.minima[0].energy.toFixed(5)}`, "m"));
});

test("a binding map gives each site the energy that it has alone", { tags: ["long"] }, () => {
  const plane = `--plane 111 ${GUPTA} --tolerance 1e-2`;
  const { binding_map: sites, planar } = json(
    `binding-map vacancy --near boundary ${plane} --within 3 --out map`,
  );
  expect(planar.sigma).toBe(3);
  expect(sites.map(({ shell }: { shell: number }) => shell)).toEqual([1, 2, 2]);
  const upper = sites.findLast(({ position }: { position: number[] }) => position[2] > 0);
  const [run] = json(`defect boundary vacancy ${plane} --at ${upper.at.join()}`).runs.slice(-1);
  expectWithin(run.binding_energy, upper.binding_energy, 2 * run.binding_energy_error_estimate);
  expect(readdirSync(join(folder, "map/figures"))).toContain("binding-map.svg");
});

test("copper's planar rows and boundaries are LAMMPS's own through LAMMPS", { tags: ["long"] }, (context) => {
  requiresLammps(context);
  write("copper.in", `pair_style eam/alloy\npair_coeff * * ${join(POTENTIALS, COPPER.potential)} Cu\n`);
  const { survey } = json(
    "survey -p copper.in --rows surface_*,stacking_fault,twin,unstable_fault_* --tolerance 1e-4",
  );
  const known = { ...COPPER, stacking_fault: COPPER.stable_fault_111, twin: COPPER.tilt_111 };
  expect(survey).toHaveLength(6);
  for (const { name, value, error_estimate: error } of survey) expectWithin(value, known[name], error + 3e-6);
  for (const plane of ["310", "113"]) {
    const [run] = json(`defect boundary --plane ${plane} -p copper.in`).runs.slice(-1);
    expectWithin(run.planar_energy, COPPER[`tilt_${plane}`], run.planar_energy_error_estimate + 3e-6);
  }
});

test("a plane that lacks a key, or has company that it cannot take, is refused", () => {
  refuses(`defect fault --plane 111 ${GUPTA}`, /A fault needs its shift/);
  refuses(
    `defect surface dislocation --plane 111 --burgers 1/2[110] ${GUPTA}`,
    /no second plane and no dislocation/,
  );
  refuses(`binding-map vacancy --near wall --within 3 ${GUPTA}`, /--near/);
});
