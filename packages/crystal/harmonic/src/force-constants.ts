import { cached, siteHessian } from "@optatc/core";
import { engineOf } from "@optatc/atomistic";
import { motifOf, perfectSite, SiteIndex, stencil, type Bond, type Crystal } from "@optatc/lattice";
import { measuredConstants } from "./measured-constants.js";
import { completed, type ForceConstants } from "./pair-blocks.js";

/** With more neighbours than this, a site's Hessian (72 bytes for each pair of them) is never held whole. */
const MOST_STORED = 1000;
/** The difference step, as a fraction of the bond's length. */
const STEP = 2e-6;

/** Returns a function that gives one row of the Hessian of site m of the perfect crystal. */
function hessianRows(
  crystal: Crystal,
  m: number,
  bonds: readonly Bond[],
  given?: number,
): (row: number) => Float64Array {
  const { potential } = crystal;
  const size = 3 * bonds.length;
  const site = perfectSite(crystal, m, bonds);
  if (bonds.length <= MOST_STORED && given === undefined) {
    const hessian = new Float64Array(size * size);
    siteHessian(potential, site, hessian);
    return (row) => hessian.subarray(row * size, (row + 1) * size);
  }
  const [ahead, behind] = [new Float64Array(size), new Float64Array(size)];
  return (row) => {
    const [value, step] = [site.bonds[row], given ?? STEP * bonds[Math.floor(row / 3)].length];
    site.bonds[row] = value + step;
    potential.evaluate(site, ahead.fill(0));
    site.bonds[row] = value - step;
    potential.evaluate(site, behind.fill(0));
    site.bonds[row] = value;
    for (let k = 0; k < size; k++) ahead[k] = (ahead[k] - behind[k]) / (2 * step);
    return ahead;
  };
}

/** Sums the Hessians of the motif's site energies. */
function fromSites(crystal: Crystal, step?: number): ForceConstants {
  const stars = motifOf(crystal).map((_, m) => stencil(crystal, 0, m));
  const atoms = stars.length;
  const half = [0, 1, 2].map(
    (axis) => 2 * stars.flat().reduce((most, { offset }) => Math.max(most, Math.abs(offset[axis])), 0),
  );
  const [width, depth, height] = half.map((extent) => 2 * extent + 1);
  const cells = width * depth * height;
  const origin = (cells - 1) / 2;
  // The block from site m of a cell to site n of the cell ξ further on is number (m · atoms + n) · cells + ξ.
  const box = new Float64Array(9 * cells * atoms * atoms);
  stars.forEach((bonds, m) => {
    const shifts = bonds.map(({ offset: [i, j, k] }) => (i * depth + j) * height + k);
    const starts = Int32Array.from(bonds, ({ to }, k) => 9 * (to * atoms * cells + origin - shifts[k]));
    const ends = Int32Array.from(bonds, ({ to }, k) => 9 * (to * cells + shifts[k]));
    const [centreStart, centreEnd] = [9 * (m * atoms * cells + origin), 9 * m * cells];
    const rowOf = hessianRows(crystal, m, bonds, step);
    for (let row = 0; row < 3 * bonds.length; row++) {
      const values = rowOf(row);
      const start = starts[Math.floor(row / 3)] + 3 * (row % 3);
      const centre = centreStart + 3 * (row % 3);
      for (let to = 0; to < ends.length; to++) {
        for (let j = 0; j < 3; j++) {
          const value = values[3 * to + j];
          box[start + ends[to] + j] += value;
          box[start + centreEnd + j] -= value;
          box[centre + ends[to] + j] -= value;
        }
      }
    }
  });
  const pairs = new SiteIndex();
  const blocks: number[] = [];
  for (let at = 0; at < box.length / 9; at++) {
    let empty = true;
    for (let k = 0; k < 9 && empty; k++) empty = box[9 * at + k] === 0;
    if (empty) continue;
    const [cell, pair] = [at % cells, Math.floor(at / cells)];
    const [i, j, k] = [Math.floor(cell / (depth * height)), Math.floor(cell / height) % depth, cell % height];
    pairs.add(i - half[0], j - half[1], (k - half[2]) * atoms * atoms + pair);
    for (let c = 0; c < 9; c++) blocks.push(box[9 * at + c]);
  }
  return completed(atoms, pairs, blocks);
}

/**
 * The crystal's force constants, many-body terms included. They are computed once for each crystal.
 * @param step - Takes them from forces with an atom moved this far each way, which shows how rough the potential is.
 */
export const forceConstants = cached((crystal: Crystal, step?: number): ForceConstants => {
  const source = engineOf(crystal.potential);
  const measured = !source.sites || (step !== undefined && crystal.potential.shells === undefined);
  return measured ? measuredConstants(crystal, source, step) : fromSites(crystal, step);
});
