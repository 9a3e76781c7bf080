import { siteHessian, type Site } from "@optatc/core";
import { stencil, type Bond, type Crystal } from "@optatc/lattice";
import { VOIGT } from "./algebra.js";

/** The Hessian of the infinite crystal: K(ξ) is the block between a site and the site ξ from it. */
export interface ForceConstants {
  /** Three integers for each ξ, zero included. */
  readonly offsets: Int32Array;
  /** Six numbers for each ξ, in Voigt's order. In a Bravais lattice K(ξ) = K(−ξ) is symmetric. */
  readonly blocks: Float64Array;
}

/** With more neighbours than this, a site's Hessian (72 bytes for each pair of them) is never held whole. */
const MOST_STORED = 1000;
/** The difference step, as a fraction of the bond's length. */
const STEP = 2e-6;

const cache = new WeakMap<Crystal, ForceConstants>();

/** Returns a function that gives one row of the Hessian of a site of the perfect crystal. */
function hessianRows({ potential, species }: Crystal, bonds: readonly Bond[]): (row: number) => Float64Array {
  const size = 3 * bonds.length;
  const site: Site = {
    species,
    count: bonds.length,
    bonds: Float64Array.from(bonds.flatMap((bond) => bond.vector)),
    neighbourSpecies: new Int32Array(bonds.length).fill(species),
  };
  if (bonds.length <= MOST_STORED) {
    const hessian = new Float64Array(size * size);
    siteHessian(potential, site, hessian);
    return (row) => hessian.subarray(row * size, (row + 1) * size);
  }
  const [ahead, behind] = [new Float64Array(size), new Float64Array(size)];
  return (row) => {
    const [value, step] = [site.bonds[row], STEP * bonds[Math.floor(row / 3)].length];
    site.bonds[row] = value + step;
    potential.evaluate(site, ahead.fill(0));
    site.bonds[row] = value - step;
    potential.evaluate(site, behind.fill(0));
    site.bonds[row] = value;
    for (let k = 0; k < size; k++) ahead[k] = (ahead[k] - behind[k]) / (2 * step);
    return ahead;
  };
}

function compute(crystal: Crystal): ForceConstants {
  const bonds = stencil(crystal);
  const half = [0, 1, 2].map(
    (axis) => 2 * bonds.reduce((most, { offset }) => Math.max(most, offset[axis]), 0),
  );
  const [width, depth, height] = half.map((extent) => 2 * extent + 1);
  const cells = width * depth * height;
  const origin = (cells - 1) / 2;
  const shifts = Int32Array.from(bonds, ({ offset: [i, j, k] }) => (i * depth + j) * height + k);
  const box = new Float64Array(9 * cells);
  const rowOf = hessianRows(crystal, bonds);
  for (let row = 0; row < 3 * bonds.length; row++) {
    const values = rowOf(row);
    const from = shifts[Math.floor(row / 3)];
    const start = 9 * origin + 3 * (row % 3);
    for (let to = 0; to < shifts.length; to++) {
      for (let j = 0; j < 3; j++) {
        const value = values[3 * to + j];
        box[start + 9 * (shifts[to] - from) + j] += value;
        box[start - 9 * from + j] -= value;
        box[start + 9 * shifts[to] + j] -= value;
        box[start + j] += value;
      }
    }
  }
  const offsets: number[] = [];
  const blocks: number[] = [];
  for (let cell = 0; cell < cells; cell++) {
    const [here, mirror] = [9 * cell, 9 * (cells - 1 - cell)];
    let empty = true;
    for (let k = 0; k < 9 && empty; k++) empty = box[here + k] === 0 && box[mirror + k] === 0;
    if (empty) continue;
    const [i, j, k] = [Math.floor(cell / (depth * height)), Math.floor(cell / height) % depth, cell % height];
    offsets.push(i - half[0], j - half[1], k - half[2]);
    for (const [p, q] of VOIGT) {
      const [upper, lower] = [3 * p + q, 3 * q + p];
      blocks.push((box[here + upper] + box[here + lower] + box[mirror + upper] + box[mirror + lower]) / 4);
    }
  }
  return { offsets: Int32Array.from(offsets), blocks: Float64Array.from(blocks) };
}

/** The crystal's force constants, many-body terms included. They are computed once for each crystal. */
export function forceConstants(crystal: Crystal): ForceConstants {
  const constants = cache.get(crystal) ?? compute(crystal);
  cache.set(crystal, constants);
  return constants;
}
