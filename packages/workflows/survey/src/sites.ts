import type { Vector3 } from "@optatc/core";
import { motifOf, neighboursWithin, spaceGroup } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { Host } from "./host.js";

/** A site of the crystal, as an experiment names it. */
export interface Site {
  /** Its position in the cell's axes. */
  readonly at: readonly number[];
  /** The element on it. */
  readonly element: string;
}

/** One of the sites that no symmetry relates. */
export interface DistinctSite extends Site {
  /** Its element, with a number if that has several such sites. */
  readonly tag: string;
  /** The number of sites like it in a primitive cell. */
  readonly count: number;
  /** One neighbour at each distance for each element, nearest first. */
  readonly neighbours: readonly Site[];
}

/** Neighbours are looked for within this many spacings, and further if the cell is longer. */
const REACH = 2.1;
/** Distances that differ by less than this many spacings are the same. */
const SAME = 1e-5;

/** The sites that no symmetry relates, the origin first. */
export function distinctSites({ crystal, elements }: Host): DistinctSite[] {
  const { lattice } = crystal;
  const { axes, basis, spacing } = lattice;
  const motif = lattice.motif ?? [vec.zero];
  const square = mat.of((i, j) => (j < axes.length ? axes[j][i] : Number(i === j)));
  // Rounding keeps an experiment's name the same from one start to the next, even with a noisy engine.
  const inAxes = (position: Vector3): number[] =>
    mat
      .apply(mat.inverse(square), position)
      .slice(0, axes.length)
      .map((x) => Number(x.toFixed(4)) + 0);
  const group = spaceGroup(crystal);
  const first = motifOf(crystal).map((_, m) => Math.min(...group.map(({ images }) => images[m].to)));
  const chosen = [...new Set(first)];
  const reach = Math.max(REACH * spacing, (1 + SAME) * Math.min(...basis.map(vec.norm)));
  return chosen.map((m) => {
    const alike = chosen.filter((other) => elements[other] === elements[m]);
    const bonds = neighboursWithin(lattice, reach, "undeformed", m);
    const shells = bonds.filter(
      ({ length, to }, k) =>
        bonds.findIndex(
          (other) => elements[other.to] === elements[to] && Math.abs(other.length - length) < SAME * spacing,
        ) === k,
    );
    return {
      at: inAxes(motif[m]),
      element: elements[m],
      tag: alike.length > 1 ? `${elements[m]}${alike.indexOf(m) + 1}` : elements[m],
      count: first.filter((other) => other === m).length,
      neighbours: shells.map(({ offset, to }) => ({
        at: inAxes(vec.add(vec.combine(basis, offset), motif[to])),
        element: elements[to],
      })),
    };
  });
}

/** A neighbour of the origin in an element's crystal, with its name in rows and in words. */
export interface Pair {
  readonly tag: string;
  readonly words: string;
  readonly at: readonly number[];
}

/** The two kinds of neighbour that pairs are formed with: the first and second, or hcp's two that are nearly as near. */
export function pairsOf(host: Host, { neighbours }: DistinctSite): Pair[] {
  if (host.bulk.lattice === "hcp") {
    return [
      { tag: "basal", words: "in the basal plane", at: [1, 0, 0] },
      { tag: "nonbasal", words: "out of the basal plane", at: [1 / 3, 2 / 3, 1 / 2] },
    ];
  }
  return neighbours
    .slice(0, 2)
    .map(({ at }, k) => ({ tag: `${k + 1}nn`, words: `${["first", "second"][k]} neighbours`, at }));
}
