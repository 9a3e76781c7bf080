import { InputError, type Matrix3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { SiteIndex } from "@optatc/lattice";
import { positionsOf, type Atoms } from "./atoms.js";

/** The most periodic images kept for one search. */
const MAX_IMAGES = 50_000_000;

/** Atoms and their periodic images, sorted into cubes as wide as the search radius. */
export interface Bins {
  /** The integer coordinates of the cubes that hold something. */
  readonly cubes: SiteIndex;
  /** Cube c holds the entries from `start[c]` up to `start[c + 1]`. */
  readonly start: Int32Array;
  /** The position of each entry. */
  readonly positions: Float64Array;
  /** The atom of which each entry is an image. */
  readonly atom: Int32Array;
  /** The site of each entry. */
  readonly sites: Int32Array;
  /** For each atom, its entry inside the periodic cell. */
  readonly home: Int32Array;
  /** For each atom, the cube of that entry. */
  readonly homeCube: Int32Array;
}

/** The atoms wrapped into the periodic cell, followed by their images within `radius` of it. */
function withImages(
  atoms: Atoms,
  cell: Matrix3,
  shifts: Float64Array,
  radius: number,
): { atom: Int32Array; sites: Int32Array } {
  const count = atoms.species.length;
  if (!atoms.periodic.includes(true)) return { atom: atoms.species.map((_, i) => i), sites: atoms.sites };
  const inverse = mat.inverse(cell);
  const pad = inverse.map((row, axis) => (atoms.periodic[axis] ? radius * vec.norm(row) : 0));
  if (!(pad.reduce((total, reach) => total * (1 + 2 * reach), count) <= MAX_IMAGES)) {
    throw new InputError(
      "The periodic cell is far thinner than the potential's cutoff. Check its vectors and their unit.",
    );
  }
  const atom = Array.from(atoms.species, (_, i) => i);
  const sites = Array.from(atoms.sites);
  const [low, high] = [new Int32Array(3), new Int32Array(3)];
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < 3; axis++) {
      if (!atoms.periodic[axis]) continue;
      const row = inverse[axis];
      const fraction = row[0] * shifts[3 * i] + row[1] * shifts[3 * i + 1] + row[2] * shifts[3 * i + 2];
      const whole = Math.floor(fraction);
      sites[3 * i + axis] = -whole | 0;
      low[axis] = Math.ceil(whole - fraction - pad[axis]);
      high[axis] = Math.floor(whole - fraction + pad[axis] + 1);
    }
    for (let a = low[0]; a <= high[0]; a++) {
      for (let b = low[1]; b <= high[1]; b++) {
        for (let c = low[2]; c <= high[2]; c++) {
          if (a === 0 && b === 0 && c === 0) continue;
          atom.push(i);
          sites.push(sites[3 * i] + a, sites[3 * i + 1] + b, sites[3 * i + 2] + c);
        }
      }
    }
  }
  return { atom: Int32Array.from(atom), sites: Int32Array.from(sites) };
}

/** Bins the atoms for a search within `radius`, with `cell` and `shifts` in place of their own. */
export function binAtoms(atoms: Atoms, cell: Matrix3, shifts: Float64Array, radius: number): Bins {
  const { atom, sites } = withImages(atoms, cell, shifts, radius);
  const imageShifts = new Float64Array(sites.length);
  for (let k = 0; k < sites.length; k++) imageShifts[k] = shifts[3 * atom[(k / 3) | 0] + (k % 3)];
  const positions = positionsOf({ cell, sites, shifts: imageShifts });
  const cubes = new SiteIndex();
  const along = (k: number): number => Math.floor(positions[k] / radius) | 0;
  const cubeOf = atom.map((_, k) => cubes.add(along(3 * k), along(3 * k + 1), along(3 * k + 2)));
  const start = new Int32Array(cubes.count + 1);
  for (const cube of cubeOf) start[cube + 1]++;
  for (let cube = 0; cube < cubes.count; cube++) start[cube + 1] += start[cube];
  const count = atoms.species.length;
  const bins = {
    cubes,
    start,
    positions: new Float64Array(sites.length),
    atom: new Int32Array(atom.length),
    sites: new Int32Array(sites.length),
    home: new Int32Array(count),
    homeCube: cubeOf.subarray(0, count),
  };
  const next = start.slice();
  for (let k = 0; k < atom.length; k++) {
    const entry = next[cubeOf[k]]++;
    if (k < count) bins.home[k] = entry;
    bins.atom[entry] = atom[k];
    for (let c = 0; c < 3; c++) {
      bins.positions[3 * entry + c] = positions[3 * k + c];
      bins.sites[3 * entry + c] = sites[3 * k + c];
    }
  }
  return bins;
}
