// Elastic constants of crystals with a motif, against LAMMPS with its atoms relaxed in strained periodic cells.
import assert from "node:assert/strict";
import { join } from "node:path";
import type { Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { motifOf, type Crystal } from "@optatc/lattice";
import { bulkProperties, GPA } from "@optatc/material";
import { HOSTS, hostCrystal } from "../testing/hosts.js";
import { lammps, POTENTIALS } from "../testing/programs.js";

const STRAIN = 1e-4;
/** The entries xx, yy, zz, yz, xz and xy of a deformation gradient. */
const ENTRIES = [
  [0, 0],
  [1, 1],
  [2, 2],
  [1, 2],
  [0, 2],
  [0, 1],
];
const STYLES: Record<string, string> = { fs: "eam/fs", alloy: "eam/alloy", sw: "sw", tersoff: "tersoff" };

/** The atoms of a rectangular cell of a cubic or hexagonal crystal, and its edges. */
function rectangular(crystal: Crystal): { edges: Vector3; atoms: { at: Vector3; species: number }[] } {
  const { a, c, basis } = crystal.lattice;
  const edges: Vector3 = c ? [a, Math.sqrt(3) * a, c] : [a, a, a];
  const atoms = Array.from({ length: 7 ** 3 }, (_, code) =>
    [0, 1, 2].map((k) => (Math.floor(code / 7 ** k) % 7) - 3),
  )
    .flatMap((cell) =>
      motifOf(crystal).map(({ position, species }) => ({
        at: vec.add(position, vec.combine(basis, cell)),
        species,
      })),
    )
    .filter(({ at }) => at.every((x, k) => x > -1e-6 && x < edges[k] - 1e-6));
  return { edges, atoms };
}

/** LAMMPS's stress in GPa, in Voigt's order, with one entry of the deformation gradient changed and the atoms relaxed. */
function stressOf(crystal: Crystal, file: string, [i, j]: number[], strain: number): number[] {
  const { edges, atoms } = rectangular(crystal);
  const f = mat.of((p, q) => Number(p === q) + (p === i && q === j ? strain : 0));
  const kinds = [...new Set(atoms.map(({ species }) => species))];
  const data = [
    `\n\n${atoms.length} atoms\n${kinds.length} atom types`,
    ...["x", "y", "z"].map((axis, k) => `0 ${f[k][k] * edges[k]} ${axis}lo ${axis}hi`),
    `${f[0][1] * edges[1]} ${f[0][2] * edges[2]} ${f[1][2] * edges[2]} xy xz yz\n\nAtoms\n`,
    ...atoms.map(
      ({ at, species }, k) => `${k + 1} ${kinds.indexOf(species) + 1} ${mat.apply(f, at).join(" ")}`,
    ),
  ];
  const pressures = ["xx", "yy", "zz", "yz", "xz", "xy"].map((name) => `$(p${name}:%.12g)`).join(" ");
  const script = [
    "units metal\nread_data cell.data\nmass * 1\nreplicate 2 2 2",
    `pair_style ${STYLES[file.slice(file.lastIndexOf(".") + 1)]}`,
    `pair_coeff * * ${join(POTENTIALS, file)} ${kinds.map((species) => crystal.potential.species?.[species]).join(" ")}`,
    "thermo_style custom step pe pxx pyy pzz pyz pxz pxy\nminimize 0 1e-10 1000 10000",
    `print "pressure ${pressures}"`,
  ];
  const { log } = lammps(`${script.join("\n")}\n`, { "cell.data": `${data.join("\n")}\n` });
  const [, values] = /^pressure (.*)$/m.exec(log) ?? assert.fail(log);
  return values.split(" ").map((bars) => -Number(bars) / 1e4);
}

for (const name of ["Mg", "Si_sw", "NiAl", "Ni3Al", "SiC"] as const) {
  const crystal = hostCrystal(name);
  const { voigt } = bulkProperties(crystal);
  let worst = 0;
  for (const column of [0, 2, 3]) {
    const [ahead, behind] = [STRAIN, -STRAIN].map((strain) =>
      stressOf(crystal, HOSTS[name].file, ENTRIES[column], strain),
    );
    for (const row of column === 3 ? [3] : [0, 1, 2])
      worst = Math.max(
        worst,
        Math.abs((GPA * voigt[row][column] * 2 * STRAIN) / (ahead[row] - behind[row]) - 1),
      );
  }
  console.log(
    `${name.padEnd(6)} ${crystal.lattice.name.padEnd(11)} largest relative difference ${worst.toExponential(1)}`,
  );
  assert.ok(worst < 5e-3, `${name}'s elastic constants differ from LAMMPS's by over 0.5 %.`);
}
