import type { Vector3 } from "@optatc/core";
import type { Tiling } from "./kuhn.js";

/** Decides whether the cube with this lowest corner and edge length is to be halved. */
export type RefinementRule = (i: number, j: number, k: number, size: number) => boolean;

/** Halves cubes, starting from one that spans ±`extent` or more about the origin, for as long as the rule asks. */
export function dyadicTiling(dimension: number, extent: number, refine: RefinementRule): Tiling {
  const half = 2 ** Math.ceil(Math.log2(Math.max(2, extent)));
  const [lowI, lowJ, lowK] = [0, 1, 2].map((axis) => (axis < dimension ? -half : 0));
  const children = 2 ** dimension;
  // An entry is the place of the first child, or the complement of the number of a cube.
  const tree: number[] = [0];
  const cubes: number[] = [];
  const grow = (node: number, i: number, j: number, k: number, size: number): void => {
    if (size === 1 || (node > 0 && !refine(i, j, k, size))) {
      tree[node] = ~(cubes.push(i, j, k, size) / 4 - 1);
      return;
    }
    const first = (tree[node] = tree.length);
    for (let c = 0; c < children; c++) tree.push(0);
    const h = size / 2;
    for (let c = 0; c < children; c++)
      grow(first + c, i + h * (c & 1), j + h * ((c >> 1) & 1), k + h * (c >> 2), h);
  };
  grow(0, lowI, lowJ, lowK, 2 * half);
  const nodes = Int32Array.from(tree);
  const leaves = Int32Array.from(cubes);

  const locate = (i: number, j: number, k: number): number => {
    const x = i - lowI;
    const y = j - lowJ;
    const z = k - lowK;
    if (x < 0 || y < 0 || z < 0 || x >= 2 * half || y >= 2 * half || z >= 2 * half) return -1;
    let entry = nodes[0];
    for (let bit = half; entry >= 0; bit >>= 1)
      entry = nodes[entry + (x & bit ? 1 : 0) + (y & bit ? 2 : 0) + (z & bit ? 4 : 0)];
    return ~entry;
  };

  // A vertex first appears as the midpoint of an edge. It hangs unless every cube around that edge was halved.
  const hangsBy = (i: number, j: number, k: number): Vector3 | undefined => {
    const bits = i | j | k;
    const step = bits & -bits;
    if (step === 0 || step >= half) return undefined;
    const along = (i & step ? 1 : 0) + (j & step ? 2 : 0) + (k & step ? 4 : 0);
    for (let c = 0; c < children; c++) {
      if (c & along) continue;
      const cube = locate(i - (c & 1), j - ((c >> 1) & 1), k - (c >> 2));
      if (cube >= 0 && leaves[4 * cube + 3] > step) return [i & step, j & step, k & step];
    }
    return undefined;
  };
  return { cubes: leaves, locate, hangsBy };
}

/** A rule that halves a cube whenever `refine` would halve it or a sibling, so that each family can carry quadratic elements. */
export function byFamilies(dimension: number, extent: number, refine: RefinementRule): RefinementRule {
  return (i, j, k, size) => {
    if (size >= extent) return true;
    for (let c = 0; c < 2 ** dimension; c++) {
      const [x, y, z] = [c & 1 ? i ^ size : i, c & 2 ? j ^ size : j, c & 4 ? k ^ size : k];
      if (refine(x, y, z, size)) return true;
    }
    return false;
  };
}

/** Keeps `floor` from losing a whole number to rounding. */
const GUARD = 1 + 1e-12;

/** The paper's chain: every site up to `atomistic`, then steps of ⌊(ξ / R_a)^exponent⌋ up to `outer`, mirrored. */
export function chainTiling(atomistic: number, outer: number, exponent: number): Tiling {
  const right: number[] = [];
  for (let node = 0; node < outer; node += Math.max(1, Math.floor((node / atomistic) ** exponent * GUARD)))
    right.push(node);
  right.push(outer);
  const nodes = [
    ...right
      .slice(1)
      .map((node) => -node)
      .reverse(),
    ...right,
  ];
  const cubes = Int32Array.from(nodes.slice(1).flatMap((node, k) => [nodes[k], 0, 0, node - nodes[k]]));
  const locate = (i: number): number => {
    if (Math.abs(i) > outer) return -1;
    let low = 0;
    let high = nodes.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (nodes[middle] <= i) low = middle;
      else high = middle;
    }
    return low;
  };
  return { cubes, locate, hangsBy: () => undefined };
}
