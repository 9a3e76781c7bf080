// Usage: node tools/run.mjs tools/validate/point-defects.ts [references | tolerances | near | far | ten]...
// The checks of point defects that are too long for the test suite. They need LAMMPS and its potential files.
import assert from "node:assert/strict";
import { Matrix, solve as solveDense } from "ml-matrix";
import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { solve, study } from "@optatc/studies";
import type { Problem, PointDefect } from "@optatc/defects";
import { createCrystal, GPA } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { copperCell } from "../bench/point-defects.js";
import { potentialFile, REFERENCE } from "../testing/crystals.js";
import { referenceProblem } from "../testing/problems.js";
import { lammps } from "../testing/programs.js";

const COPPER = REFERENCE.bulk["Cu_mishin1.eam.alloy"];
const copper = (defects: PointDefect[]): Problem => ({ ...referenceProblem("Cu_mishin1_vacancy"), defects });
const dumbbells = (at: number[]): Problem => copper([{ kind: "dumbbell" }, { kind: "dumbbell", at }]);
const row = (...cells: (string | number)[]): void =>
  console.log(
    `| ${cells.map((cell) => (typeof cell === "number" ? cell.toExponential(1) : cell)).join(" | ")} |`,
  );

/** Each reference defect at a fixed radius: the errors of its energy, with and without the correction, and of its dipole. */
async function references(): Promise<void> {
  for (const [name, expected] of Object.entries(REFERENCE.defects)) {
    const solution = await solve(referenceProblem(name), {
      solver,
      coreRadius: expected.potential === "lj" ? 5.2 : 12,
    });
    const error = (solution.formationEnergy ?? NaN) - expected.formation_energy;
    const p = solution.dipoleTensor ?? mat.identity;
    const misses = [p[0][0], p[1][1], p[2][2], p[1][2], p[0][2], p[0][1]].map((value, k) =>
      Math.abs(value - expected.dipole_voigt[k]),
    );
    const dipole = Math.max(...misses) / Math.max(...expected.dipole_voigt.map(Math.abs));
    row(name, error, error - (solution.latticeCorrection ?? 0), `${(100 * dipole).toFixed(3)} %`);
    assert(Math.abs(error) < 2e-5 && dipole < 2e-3);
  }
}

/** Error and estimate at three tolerances. Defects without a LAMMPS value are judged by a run at a large radius. */
async function tolerances(): Promise<void> {
  const cases = Object.entries(REFERENCE.defects).map(([name, { formation_energy }]) => ({
    name,
    problem: referenceProblem(name),
    truth: formation_energy,
  }));
  const others: [string, PointDefect][] = [
    ["Fe_mm.eam.fs", { kind: "dumbbell", direction: [1, 1, 0] }],
    ["Al_mm.eam.fs", { kind: "dumbbell" }],
    ["Al_mm.eam.fs", { kind: "vacancy" }],
    ["Au_u3.eam", { kind: "dumbbell" }],
    ["W_zhou.eam.alloy", { kind: "vacancy" }],
  ];
  for (const [file, defect] of others) {
    const problem = { crystal: createCrystal({ potential: potentialFile(file) }), defects: [defect] };
    const { formationEnergy = NaN } = await solve(problem, { solver, coreRadius: 36 });
    cases.push({ name: `${file} ${defect.kind}`, problem, truth: formationEnergy });
  }
  for (const { name, problem, truth } of cases) {
    const cells: string[] = [];
    for (const tolerance of [1e-3, 1e-4, 1e-5]) {
      const { solution, energyErrorEstimate: estimate = NaN } = (
        await study(problem, { solver, tolerance })
      ).runs.slice(-1)[0];
      const error = Math.abs((solution.formationEnergy ?? NaN) - truth);
      cells.push(`${error.toExponential(0)} ≤ ${estimate.toExponential(0)}`);
      assert(error <= estimate && estimate <= tolerance, `${name}: ${cells.join(", ")}`);
    }
    row(name, ...cells);
  }
}

/** Two dumbbells 14.5 Å apart, against four periodic cells fitted to E + A/N + B/N^(5/3) + C/N^(7/3). */
async function near(): Promise<void> {
  const sides = [14, 17, 20, 24];
  const script = sides.map(
    (side) => `${copperCell(side)}
      region second sphere 4 0 0 0.1
      group origin region second
      displace_atoms origin move 0.3 0 0
      create_atoms 1 single ${side - 0.3} 0 0
      create_atoms 1 single 3.7 0 0
      minimize 0 1e-5 10000 100000
      print "$(c_formation:%.12g)" append output`,
  );
  const energies = lammps(script.join("\n")).output.trim().split("\n").map(Number);
  const design = new Matrix(sides.map((side) => [0, 3, 5, 7].map((power) => (14 / side) ** power)));
  const limit = solveDense(design, Matrix.columnVector(energies)).get(0, 0);
  const { formationEnergy = NaN, interactionEnergy } = await solve(dumbbells([4, 0, 0]), {
    solver,
    coreRadius: 12,
  });
  console.log(`14.5 Å apart: ${formationEnergy} eV, LAMMPS ${limit} eV; interaction ${interactionEnergy} eV`);
  assert(Math.abs(formationEnergy - limit) < 1e-4);
}

/** The Green's function of cubic linear elasticity: the mean inverse acoustic tensor on the circle normal to x, over 4π|x|. */
function green(x: Vector3): Matrix3 {
  const [c11, c12, c44] = [COPPER.c11, COPPER.c12, COPPER.c44].map((value) => value / GPA);
  const first = vec.unit(vec.cross(x, [0.3, 0.5, 0.9]));
  const second = vec.unit(vec.cross(x, first));
  const inverses = Array.from({ length: 128 }, (_, k) => {
    const n = vec.combine([first, second], [Math.cos((Math.PI * k) / 128), Math.sin((Math.PI * k) / 128)]);
    return mat.inverse(
      mat.of((i, j) => (i === j ? c44 + (c11 - c44) * n[i] ** 2 : (c12 + c44) * n[i] * n[j])),
    );
  });
  return mat.of(
    (i, j) => inverses.reduce((sum, inverse) => sum + inverse[i][j], 0) / (128 * 4 * Math.PI * vec.norm(x)),
  );
}

/** P_ij G_ik,jl P_kl for two equal diagonal dipoles. */
function dipoleInteraction(dipole: readonly number[], x: Vector3): number {
  const h = 1e-3 * vec.norm(x);
  const at = (i: number, a: number, k: number, b: number): number =>
    green(vec.add(vec.add(x, mat.identity[i], a * h), mat.identity[k], b * h))[i][k];
  const terms = mat.of(
    (i, k) =>
      (dipole[i] * dipole[k] * (at(i, 1, k, 1) - at(i, 1, k, -1) - at(i, -1, k, 1) + at(i, -1, k, -1))) /
      (4 * h * h),
  );
  return terms.flat().reduce((sum, term) => sum + term);
}

/** Two dumbbells 80 Å apart, against anisotropic dipole theory. */
async function far(): Promise<void> {
  for (const at of [
    [22, 0, 0],
    [13, 13, 13],
  ]) {
    const theory = dipoleInteraction(
      REFERENCE.defects.Cu_mishin1_dumbbell100.dipole_voigt,
      vec.scale(vec.from(at), COPPER.a),
    );
    let miss = NaN;
    for (const coreRadius of [8, 12, 18]) {
      const single = await solve(referenceProblem("Cu_mishin1_dumbbell100"), { solver, coreRadius });
      const pair = await solve(dumbbells(at), { solver, coreRadius });
      miss = (pair.interactionEnergy ?? NaN) / theory - 1;
      row(
        `[${at.join(", ")}]`,
        String(coreRadius),
        (pair.interactionEnergy ?? NaN).toExponential(3),
        theory.toExponential(3),
        `${(100 * miss).toFixed(1)} %`,
        (pair.seconds / single.seconds).toFixed(1),
      );
    }
    assert(Math.abs(miss) < 0.1);
  }
}

/** Ten vacancies, each 145 Å from the next. */
async function ten(): Promise<void> {
  const began = performance.now();
  const defects = Array.from({ length: 10 }, (_, k) => ({
    kind: "vacancy" as const,
    at: [40 * (k % 3), 40 * (Math.floor(k / 3) % 2), 40 * Math.floor(k / 6)],
  }));
  const {
    formationEnergy = NaN,
    interactionEnergy = NaN,
    regions,
    dof,
  } = await solve(copper(defects), { solver, coreRadius: 12 });
  const gigabytes = process.resourceUsage().maxRSS / 2 ** 20;
  const error =
    formationEnergy - interactionEnergy - 10 * REFERENCE.defects.Cu_mishin1_vacancy.formation_energy;
  console.log(
    `${regions} regions, ${dof} nodes, ${gigabytes.toFixed(2)} GB, ${((performance.now() - began) / 1000).toFixed(0)} s; interaction ${interactionEnergy} eV, error of the rest ${error} eV`,
  );
  assert(regions === 10 && gigabytes < 8 && Math.abs(error) < 2e-5);
}

const checks = new Map(Object.entries({ references, tolerances, near, far, ten }));
for (const name of process.argv.length > 2 ? process.argv.slice(2) : checks.keys()) {
  const check = checks.get(name);
  assert(check, `The checks are ${[...checks.keys()].join(", ")}.`);
  console.log(`\n${name}`);
  await check();
}
