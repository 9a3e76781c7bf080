// The benchmarks of the coupling literature, and what an adaptive run writes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { commandInFolder, expectWithin } from "./command.js";

const { folder, json, optatc, refuses } = commandInFolder();

it("gives the anti-plane screw the energy of the scalar model, at the rate of a symmetric core", () => {
  const { runs, slopes } = json(
    "run anti-plane-screw --set method.r_core=[4,6] --set method.reference_r_core=12",
  );
  const { relaxation_energy: energy, prelogarithmic_factor: factor, stable, error_relative: error } = runs[1];
  expectWithin(energy, -0.00207002273, 1e-8);
  // The shear modulus is 2π²√3.
  expectWithin(factor, (Math.sqrt(3) * Math.PI) / 2, 1e-5);
  expect([stable, error < 1e-3, slopes.optimization.error_energy_norm < -1.5]).toEqual([true, true, true]);
  refuses("defect dislocation -p lj --lattice triangular --burgers 0,0,1", /optatc run anti-plane-screw/);
});

it("adapts the micro-crack, and shows the indicators in its files", () => {
  const { runs } = json(
    "run micro-crack --adapt --max-dof 2000 --set method.reference_r_core=16 --out crack",
  );
  expectWithin(runs.at(-1).formation_energy, 8.617058, 2e-5);
  expectWithin(runs.at(-1).indicator / runs.at(-1).error_energy_norm, 1, 0.3);
  const read = (name: string) => readFileSync(join(folder, "crack", name), "utf8");
  expect(read("mesh.vtu")).toMatch(/Name="indicator"[^]*Name="error"/);
  expect(read("atoms.extxyz")).toMatch(/disp:R:3:indicator:R:1:error:R:1/);
  expect(read("report.html")).toMatch(
    /figure-convergence-indicator[^]*figure-indicators[^]*figure-local-errors/,
  );
});

it("adapts to a tolerance on the energy, and leaves out errors that its reference cannot measure", () => {
  const { stdout, stderr } = optatc(
    "defect vacancy -p morse-eam --adapt --tolerance 1e-5 --set method.reference_r_core=6",
  );
  expect(stdout).toMatch(/^Tolerance +1e-5, met$/m);
  expect(stderr).toMatch(/too fine for the reference run/);
});

it.for([
  [
    "barrier vacancy -p lj --lattice triangular --to 1,0 --r-core 8 --set method.adapt=true",
    /share one mesh/,
  ],
  ["diffusion self -p lj --lattice triangular --set method.adapt=true", /takes no method.adapt/],
  [
    "crack -p lj --lattice triangular --plane 0,1 --set method.temperatures=[1]",
    /temperatures does not apply to a crack/,
  ],
] as const)("refuses %s", ([line, message]) => refuses(line, message));
