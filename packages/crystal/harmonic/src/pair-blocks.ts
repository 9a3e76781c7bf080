import type { Vector3 } from "@optatc/core";
import type { SiteIndex } from "@optatc/lattice";

/**
 * The Hessian of the infinite crystal, as a list of 3 × 3 blocks. Block p lies between site `from[p]` of any cell and
 * site `to[p]` of the cell ξ further on. Each pair is listed both ways, and each site's own block comes first, in the
 * motif's order. The blocks from a site add up to zero. Components that a chain or a sheet lacks mean nothing.
 */
export interface ForceConstants {
  /** The number of sites in the motif. */
  readonly atoms: number;
  /** The first site of each block, as an index into the motif. */
  readonly from: Int32Array;
  /** The second site of each block. */
  readonly to: Int32Array;
  /** The three integers of each block's ξ. */
  readonly offsets: Int32Array;
  /** Nine numbers for each block, by rows: entry 3i + j is ∂²E / ∂uᵢ(from) ∂uⱼ(to). */
  readonly blocks: Float64Array;
}

/** The triple by which a `SiteIndex` numbers the pair from site m to site n of the cell `offset`. */
export function pairKey(atoms: number, m: number, n: number, [i, j, k]: Vector3): Vector3 {
  return [i, j, (k * atoms + m) * atoms + n];
}

/** Makes the blocks of `pairs`, numbered by {@link pairKey}, symmetric, and gives each site the block that balances them. */
export function completed(atoms: number, pairs: SiteIndex, given: readonly number[]): ForceConstants {
  const [from, to, offsets] = [0, 1, 2].map((): number[] => []);
  const blocks = new Array<number>(9 * atoms).fill(0);
  const list = (m: number, n: number, i: number, j: number, k: number): void => {
    from.push(m);
    to.push(n);
    offsets.push(i | 0, j | 0, k | 0);
  };
  for (let m = 0; m < atoms; m++) list(m, m, 0, 0, 0);
  // A pair whose reverse is missing adds it to the end, where this loop then meets it.
  for (let p = 0; p < pairs.count; p++) {
    const [i, j, code] = [
      pairs.coordinates[3 * p],
      pairs.coordinates[3 * p + 1],
      pairs.coordinates[3 * p + 2],
    ];
    const k = Math.floor(code / (atoms * atoms));
    const [m, n] = [Math.floor(code / atoms) - k * atoms, code - atoms * Math.floor(code / atoms)];
    if (m === n && i === 0 && j === 0 && k === 0) continue;
    const reverse = pairs.add(-i | 0, -j | 0, (-k * atoms + n) * atoms + m);
    list(m, n, i, j, k);
    for (let c = 0; c < 9; c++) {
      const transposed = 3 * (c % 3) + Math.floor(c / 3);
      const value = ((given[9 * p + c] ?? 0) + (given[9 * reverse + transposed] ?? 0)) / 2;
      blocks.push(value);
      blocks[9 * m + c] -= value / 2;
      blocks[9 * m + transposed] -= value / 2;
    }
  }
  return {
    atoms,
    from: Int32Array.from(from),
    to: Int32Array.from(to),
    offsets: Int32Array.from(offsets),
    blocks: Float64Array.from(blocks),
  };
}
