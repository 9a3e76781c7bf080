/** LAMMPS as the judge of dislocations: forces on given atoms, and the Peierls stress and core energy of a clamped cylinder. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Vector3, Solution } from "@optatc/core";
import { mat, maxAbs, vec } from "@optatc/linalg";
import { analyseCore, createDislocation, type DislocationOptions } from "@optatc/defects";
import { createCrystal } from "@optatc/material";
import { deformedCell, motifOf, type Crystal, type Dislocation } from "@optatc/lattice";
import { parseEam } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { lammps, POTENTIALS } from "../testing/programs.js";

/** A crystal, and the commands that give LAMMPS the same potential. */
export interface Material {
  /** The stress-free crystal. */
  readonly crystal: Crystal;
  /** The `pair_style` and `pair_coeff` lines. */
  readonly pair: string;
}

/** The crystal of one of Debian's `.eam.alloy` or `.eam.fs` files, or for `lj` the triangular one. */
export function material(name: string): Material {
  if (name === "lj") {
    const crystal = createCrystal({ potential: lennardJones(), lattice: "triangular" });
    return { crystal, pair: "pair_style lj/smooth/linear 2.5\npair_coeff * * 1 1" };
  }
  const path = join(POTENTIALS, name);
  const crystal = createCrystal({ potential: parseEam(readFileSync(path, "latin1"), name) });
  const style = name.endsWith(".fs") ? "eam/fs" : "eam/alloy";
  return { crystal, pair: `pair_style ${style}\npair_coeff * * ${path} ${crystal.element}` };
}

/** Runs `commands` on atoms that are periodic along z, and returns their `columns`. The group `held` is the rest of `free`. */
function run(
  pair: string,
  positions: Float64Array,
  free: Uint8Array,
  period: number,
  commands: string,
  columns: string,
): Float64Array {
  const reach = maxAbs(positions) + 20;
  const rows = Array.from(free, (flag, k) => `${k + 1} ${flag} 1 ${vec.at(positions, k).join(" ")}`);
  const box = `${-reach} ${reach} xlo xhi\n${-reach} ${reach} ylo yhi\n0 ${period} zlo zhi`;
  const data = `atoms\n\n${free.length} atoms\n1 atom types\n${box}\n\nAtoms\n\n${rows.join("\n")}\n`;
  const script = `units metal
    boundary f f p
    atom_style bond
    read_data data
    ${pair}
    mass 1 1
    neighbor 0.6 bin
    group held molecule 0
    ${commands}
    write_dump all custom output ${columns} modify sort id format float %.15g`;
  const lines = lammps(script, { data }).output.trim().split("\n").slice(9);
  return Float64Array.from(lines.flatMap((line) => line.trim().split(/\s+/).map(Number)));
}

/** The largest force that LAMMPS finds on a free atom of a solution, and the number of those atoms. */
export function largestFreeForce({ pair }: Material, solution: Solution): { force: number; free: number } {
  const { positions, displacements, free, period } = solution.atoms();
  const relaxed = positions.map((value, k) => value + displacements[k]);
  const forces = run(pair, relaxed, free, period?.[2] ?? 20, "run 0", "fx fy fz");
  const sizes = [...free.keys()].filter((k) => free[k]).map((k) => vec.norm(vec.at(forces, k)));
  return { force: maxAbs(Float64Array.from(sizes)), free: sizes.length };
}

/** The shortest distance between two atoms within `radius` of a solution's core, periodic images included. */
export function shortestBond(solution: Solution, radius: number): number {
  const { positions, displacements, free, period = vec.zero } = solution.atoms();
  const [x, y] = solution.core?.position ?? vec.zero;
  const near = Array.from(free, (_, k) => vec.add(vec.at(positions, k), vec.at(displacements, k))).filter(
    (atom) => Math.hypot(atom[0] - x, atom[1] - y) < radius,
  );
  const distance = (a: Vector3, b: Vector3): number =>
    vec.norm(vec.add(vec.sub(a, b), period, period[2] ? -Math.round((a[2] - b[2]) / period[2]) : 0));
  return Math.min(...near.flatMap((a, k) => near.slice(0, k).map((b) => distance(a, b))));
}

/**
 * Brackets the Peierls stress of a cylinder that LAMMPS relaxes, with the atoms beyond `radius` held at the elastic
 * field. Each of the `stresses` starts from the one before, until the core moves; `halvings` bisections follow.
 */
export function cylinderPeierlsStress(
  { crystal, pair }: Material,
  options: DislocationOptions,
  radius: number,
  stresses: readonly number[],
  halvings: number,
  report?: (stress: number, shift: number) => void,
): { lower: number; upper: number } {
  const idle = createDislocation(crystal, options);
  const idleCell = deformedCell(idle.crystal.lattice);
  const outer = radius + 2.2 * crystal.potential.cutoff;
  const [across, up] = mat.inverse(idleCell).map((row) => Math.ceil(outer * vec.norm(row)) + 1);
  const distance = (site: Vector3): number =>
    Math.hypot(...vec.sub(mat.apply(idleCell, site), idle.centre).slice(0, 2));
  const sites: Vector3[] = [];
  for (let i = -across; i <= across; i++)
    for (let j = -up; j <= up; j++) if (distance([i, j, 0]) < outer) sites.push([i, j, 0]);
  const free = Uint8Array.from(sites, (site) => Number(distance(site) < radius));

  let corrector: Float64Array = new Float64Array(3 * sites.length);
  const moves = (stress: number): boolean => {
    const dislocation = createDislocation(crystal, { ...options, stress });
    const cell = deformedCell(dislocation.crystal.lattice);
    const perfect = sites.map((site) => mat.apply(cell, site));
    const positions = Float64Array.from(perfect.flat());
    const elastic = Float64Array.from(perfect.flatMap((x) => vec.add(x, dislocation.displacement(x))));
    const start = elastic.map((value, k) => value + corrector[k]);
    const commands = "fix hold held setforce 0 0 0\nmin_modify dmax 0.02\nminimize 0 1e-6 50000 200000";
    const relaxed = run(pair, start, free, cell[2][2], commands, "xu yu zu");
    const core = analyseCore(
      dislocation,
      positions,
      relaxed.map((value, k) => value - positions[k]),
    );
    const shift = vec.norm(vec.sub(core.position, dislocation.centre));
    report?.(stress, shift);
    if (shift > 0.75 * cell[0][0]) return true;
    corrector = relaxed.map((value, k) => value - elastic[k]);
    return false;
  };
  const first = stresses.findIndex(moves);
  if (first < 1)
    throw new Error(`The stresses do not bracket the Peierls stress of the cylinder of radius ${radius}.`);
  let [lower, upper] = [stresses[first - 1], stresses[first]];
  for (let k = 0; k < halvings; k++) {
    const middle = (lower + upper) / 2;
    if (moves(middle)) upper = middle;
    else lower = middle;
  }
  return { lower, upper };
}

/** Commands after which the column `c_e` holds each atom's energy. */
const SITE_ENERGIES =
  "compute e all pe/atom\ncompute sum all reduce sum c_e\nthermo_style custom c_sum\nrun 0";

/** The atoms of one period within a radius of the core, nearest first, at the elastic field. */
function cylinder({ crystal, centre, displacement }: Dislocation, radius: number): Vector3[] {
  const cell = deformedCell(crystal.lattice);
  const [across, up] = mat.inverse(cell).map((row) => Math.ceil(radius * vec.norm(row)) + 3);
  const motif = motifOf(crystal);
  const atoms: { distance: number; position: Vector3 }[] = [];
  for (let i = -across; i <= across; i++)
    for (let j = -up; j <= up; j++)
      motif.forEach(({ position }, index) => {
        const site = vec.add(mat.apply(cell, [i, j, 0]), position);
        const distance = Math.hypot(site[0] - centre[0], site[1] - centre[1]);
        if (distance < radius) atoms.push({ distance, position: vec.add(site, displacement(site, index)) });
      });
  return atoms.sort((a, b) => a.distance - b.distance).map(({ position }) => position);
}

/**
 * The core energy of cylinders of rising `radii`, which LAMMPS relaxes inside held atoms. Its energies of the atoms, less
 * the perfect crystal's, are summed under a window that falls like cos² from 1.2 to 1.8 radii, and `factor` ∫ χ dr / r from |b| is taken off.
 */
export function cylinderCoreEnergies(
  made: Material,
  dislocation: Dislocation,
  factor: number,
  radii: readonly number[],
): number[] {
  const { crystal, pair } = made;
  const { cutoff } = crystal.potential;
  const bulk = bulkEnergy(made, dislocation);
  const period = deformedCell(dislocation.crystal.lattice)[2][2];
  const positions = Float64Array.from(cylinder(dislocation, 1.8 * Math.max(...radii) + 2 * cutoff).flat());
  return radii.map((radius) => {
    const [inner, rim, outer] = [radius, radius + 2.2 * cutoff, 1.8 * radius + 2 * cutoff].map(
      (reach) => cylinder(dislocation, reach).length,
    );
    const free = new Uint8Array(outer).fill(1, 0, inner);
    const relax =
      "fix hold held setforce 0 0 0\nmin_modify dmax 0.05 line quadratic\nminimize 0 2e-4 20000 100000";
    positions.set(run(pair, positions.slice(0, 3 * rim), free.slice(0, rim), period, relax, "xu yu zu"));
    const energies = run(pair, positions.slice(0, 3 * outer), free, period, SITE_ENERGIES, "c_e");
    const [x, y] = [0, 1].map(
      (axis) => energies.reduce((sum, _, k) => sum + positions[3 * k + axis], 0) / outer,
    );
    const window = (r: number): number =>
      Math.cos((Math.PI / 2) * Math.min(1, Math.max(0, (r / radius - 1.2) / 0.6))) ** 2;
    const within = energies.reduce(
      (sum, energy, k) =>
        sum + (energy - bulk) * window(Math.hypot(positions[3 * k] - x, positions[3 * k + 1] - y)),
      0,
    );
    const steps = Array.from({ length: 2000 }, (_, k) => 1.2 + (0.6 * (k + 0.5)) / 2000);
    const logarithm = steps.reduce(
      (sum, share) => sum + (window(share * radius) * 0.6) / (steps.length * share),
      Math.log((1.2 * radius) / vec.norm(dislocation.burgers)),
    );
    return within - factor * logarithm;
  });
}

/** LAMMPS's energy of an atom of the perfect crystal. */
function bulkEnergy(made: Material, dislocation: Dislocation): number {
  const period = deformedCell(dislocation.crystal.lattice)[2][2];
  const perfect = cylinder(
    { ...dislocation, displacement: () => vec.zero },
    3 * made.crystal.potential.cutoff,
  );
  const positions = Float64Array.from(perfect.flat());
  return run(made.pair, positions, new Uint8Array(perfect.length), period, SITE_ENERGIES, "c_e")[0];
}
