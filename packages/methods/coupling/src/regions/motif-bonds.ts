import type { Vector3 } from "@optatc/core";
import { motifSize, neighboursWithin, type Lattice } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { connectedParts } from "../models/fields.js";

/** Takes in a first shell that c / a or a relaxation has split, and leaves out bcc's second, at 1.155. */
const NEAR = 1.12;

/** A bond from site `from` of a cell to site `to` of the cell `offset` further on. */
export interface MotifBond {
  readonly from: number;
  readonly to: number;
  /** It is zero along a period. */
  readonly offset: Vector3;
  /** The undeformed length. */
  readonly length: number;
  /** Whether it joins near neighbours. The others join a site to its cell's first. */
  readonly near: boolean;
}

/** The shortest bonds that hold the motif together, one of each opposite pair. */
function shortestBonds(lattice: Lattice): MotifBond[] {
  const count = motifSize(lattice);
  for (let radius = NEAR * lattice.spacing; ; radius *= NEAR) {
    const bonds = Array.from({ length: count }, (_, from) =>
      neighboursWithin(lattice, radius, "undeformed", from).map(({ to, offset, length }) => ({
        from,
        to,
        offset: vec.from(offset.slice(0, lattice.dimension)),
        length,
        near: true,
      })),
    ).flat();
    const parts = connectedParts(count, (join) => bonds.forEach(({ from, to }) => join(from, to)));
    if (parts.every((part) => part === 0))
      return bonds.filter(({ from, to, offset }) => (to - from || offset[0] || offset[1] || offset[2]) > 0);
  }
}

/**
 * The bonds that a mesh of the cells lacks: those between near neighbours that are not both first in their cells,
 * and one from each site to its own cell's first. A Bravais lattice has none.
 */
export function motifBonds(lattice: Lattice): MotifBond[] {
  const bonds = shortestBonds(lattice).filter(({ to }) => to > 0);
  const inCell = new Set(bonds.filter(({ from, offset }) => !from && !vec.norm(offset)).map(({ to }) => to));
  const spokes = (lattice.motif ?? [])
    .map((position, to) => ({ from: 0, to, offset: vec.zero, length: vec.norm(position), near: false }))
    .filter(({ to }) => to > 0 && !inCell.has(to));
  return [...bonds, ...spokes];
}
