import type { SitePotential } from "@optatc/core";
import { lammps } from "./programs.js";

/** Atoms in free space. */
export interface Cluster {
  readonly species: readonly number[];
  readonly positions: readonly (readonly number[])[];
}

/** The energy of a cluster, and x, y, z of the force on each atom. */
export interface Forces {
  readonly energy: number;
  readonly forces: readonly number[];
}

/** 48 atoms of an fcc crystal, each moved by up to 0.05 `a` along each axis, with the species mixed. */
export function rattledCluster(a: number, speciesCount: number): Cluster {
  const positions: number[][] = [];
  for (let site = 0; site < 96; site++) {
    const cell = [site % 4, (site >> 2) % 4, site >> 4];
    if ((cell[0] + cell[1] + cell[2]) % 2 === 0)
      positions.push(
        cell.map((index, axis) => a * (index / 2 + 0.05 * Math.sin((3 * site + axis + 1) ** 2))),
      );
  }
  return { positions, species: positions.map((_, k) => (k + Math.floor(k / 5)) % speciesCount) };
}

/** Sums the site energies of a cluster, over all pairs. */
export function clusterForces(potential: SitePotential, { species, positions }: Cluster): Forces {
  const forces = new Array<number>(3 * positions.length).fill(0);
  let energy = 0;
  positions.forEach((centre, i) => {
    const neighbours = positions
      .map((position, j) => ({ j, bond: position.map((x, axis) => x - centre[axis]) }))
      .filter(({ j, bond }) => j !== i && Math.hypot(...bond) < potential.cutoff);
    const bonds = Float64Array.from(neighbours.flatMap(({ bond }) => bond));
    const neighbourSpecies = Int32Array.from(neighbours, ({ j }) => species[j]);
    const gradient = new Float64Array(bonds.length);
    energy += potential.evaluate(
      { species: species[i], count: neighbours.length, bonds, neighbourSpecies },
      gradient,
    );
    gradient.forEach((value, k) => {
      forces[3 * i + (k % 3)] += value;
      forces[3 * neighbours[Math.floor(k / 3)].j + (k % 3)] -= value;
    });
  });
  return { energy, forces };
}

/** What LAMMPS gives for each cluster under its `pair_style` and `pair_coeff` commands, from one run. */
export function lammpsForces(
  jobs: readonly { cluster: Cluster; pair: string }[],
  files: Record<string, string> = {},
): Forces[] {
  const script = jobs.flatMap(({ cluster, pair }) => [
    "clear\nunits metal\nboundary f f f\natom_modify map array\nregion box block -10 30 -10 30 -10 30",
    `create_box ${Math.max(...cluster.species) + 1} box\nmass * 1`,
    ...cluster.positions.map(
      (position, k) => `create_atoms ${cluster.species[k] + 1} single ${position.join(" ")}`,
    ),
    pair,
    'run 0\nprint "ENERGY $(pe:%.17g)" append output',
    "write_dump all custom output fx fy fz modify sort id append yes header no format float %.17g",
  ]);
  return lammps(`${script.join("\n")}\n`, files)
    .output.split("ENERGY")
    .slice(1)
    .map((block) => {
      const [energy, ...forces] = block.trim().split(/\s+/).map(Number);
      return { energy, forces };
    });
}

/** The difference in energy and the largest difference in force. The latter is NaN if a force is missing. */
export function difference(ours: Forces, theirs: Forces): { energy: number; force: number } {
  const force = Math.max(...ours.forces.map((value, k) => Math.abs(value - theirs.forces[k])));
  return { energy: Math.abs(ours.energy - theirs.energy), force };
}
