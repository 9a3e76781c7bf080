// Usage: node tools/run.mjs tools/validate/lammps-lattices.ts [PROGRAM]
// Gives LAMMPS perfect crystals in seeded, sheared cells, for one pair style of each family. It fails if there is a
// force, or if the energy of an atom depends on the cell.
import assert from "node:assert/strict";
import { computeForces } from "@optatc/atomistic";
import type { Configuration, Vector3 } from "@optatc/core";
import { buildPotential, releaseEngine } from "@optatc/experiment";
import { mat, maxAbs, vec } from "@optatc/linalg";
import fc from "fast-check";

// prettier-ignore
const BASES: Record<string, Vector3[]> = {
  fcc: [[0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]],
  bcc: [[-0.5, 0.5, 0.5], [0.5, -0.5, 0.5], [0.5, 0.5, -0.5]],
};

const STYLES: [style: string, coefficients: string, lattice: string, a: number][] = [
  ["eam", "Ni_u3.eam", "fcc", 3.52],
  ["eam/alloy", "Cu_mishin1.eam.alloy Cu", "fcc", 3.602],
  ["eam/fs", "Fe_mm.eam.fs Fe", "bcc", 2.855],
  ["eam/cd", "FeCr.cdeam Fe Cr", "bcc", 2.855],
  ["adp", "Ni.adp Ni", "fcc", 3.52],
  ["morse 6", "0.34 1.36 2.87", "fcc", 3.6],
  ["meam/spline", "Ti.meam.spline Ti", "bcc", 3.25],
  ["polymorphic", "CuTa_eam.poly Cu Ta", "fcc", 3.615],
  ["sw", "Si.sw Si", "diamond", 5.431],
  ["tersoff", "Si.tersoff Si", "diamond", 5.431],
  ["edip", "Si.edip Si", "diamond", 5.431],
  ["vashishta", "SiC.vashishta Si", "fcc", 4.3],
  ["lcbop", "C.lcbop C", "diamond", 3.567],
  ["airebo 3", "CH.airebo C", "diamond", 3.567],
];

/** The crystal in the cell of these integer multiples of its primitive vectors, which are upper triangular. */
function crystal(lattice: string, a: number, [nx, ny, nz, xy, xz, yz]: number[]): Configuration {
  const basis = mat.transpose(mat.from(BASES[lattice] ?? BASES.fcc));
  const place = (cell: Vector3): Vector3 => vec.scale(mat.apply(basis, cell), a);
  const shifts = lattice === "diamond" ? [0, a / 4] : [0];
  const positions = Array.from({ length: nx * ny * nz }, (_, k) =>
    place([k % nx, Math.floor(k / nx) % ny, Math.floor(k / (nx * ny))]),
  ).flatMap((site) => shifts.flatMap((shift) => site.map((x) => x + shift)));
  return {
    positions: Float64Array.from(positions),
    species: new Int32Array(positions.length / 3),
    cell: [place([nx, xy, xz]), place([0, ny, yz]), place([0, 0, nz])],
  };
}

const [count, tilt] = [fc.integer({ min: 1, max: 5 }), fc.integer({ min: -2, max: 2 })];
const cells = [
  ...[1, 2, 3, 4, 5, 6].map((n) => [n, n, n, 0, 0, 0]),
  ...fc.sample(fc.tuple(count, count, count, tilt, tilt, tilt), { seed: 2759, numRuns: 54 }),
];

let failures = 0;
for (const [style, coefficients, lattice, a] of STYLES) {
  const commands = [`pair_style ${style}`, `pair_coeff * * ${coefficients}`];
  const { potential } = await buildPotential({ kind: "lammps", commands, executable: process.argv[2] }, ".");
  const answers = cells.map((cell) => computeForces(potential, crystal(lattice, a, cell)));
  releaseEngine(potential);
  const errors = answers.map(({ energy, forces }) =>
    Math.max(
      maxAbs(forces),
      Math.abs(energy / forces.length - answers[0].energy / answers[0].forces.length) * 3,
    ),
  );
  const wrong = errors.filter((error) => !(error < 1e-8)).length;
  console.log(
    `${style}: wrong in ${wrong} of ${cells.length} cells, by at most ${Math.max(...errors).toExponential(1)}`,
  );
  failures += wrong;
}
assert.equal(failures, 0);
