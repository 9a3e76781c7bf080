import type { Matrix3 } from "@optatc/core";
import { cellVolume, deformedCell, fractionsOf, nearestBonds, type Lattice } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { motifBonds } from "../regions/motif-bonds.js";

/** A bond from site `from` of a cell to site `to` of the cell (a, b, c) further on. */
export type NormBond = Readonly<Record<"from" | "to" | "a" | "b" | "c", number>>;

/** The bonds whose differences a strain error is the norm of, one of each opposite pair. */
export function normBonds(lattice: Lattice): NormBond[] {
  return [
    ...nearestBonds(lattice)
      .map(({ offset }) => ({ from: 0, to: 0, offset: vec.from(offset.slice(0, lattice.dimension)) }))
      .filter(({ offset }) => offset.some(Boolean)),
    ...motifBonds(lattice).filter(({ near }) => near),
  ].map(({ from, to, offset: [a, b, c] }) => ({ from, to, a: a | 0, b: b | 0, c: c | 0 }));
}

/** The sum of b ⊗ b over those bonds in a unit volume, in the directions in which fields vary. */
export function bondMetric(lattice: Lattice): Matrix3 {
  const [cell, motif] = [deformedCell(lattice), fractionsOf(lattice)];
  const vectors = normBonds(lattice).map(({ from, to, a, b, c }) =>
    vec.from(
      mat.apply(cell, vec.add([a, b, c], vec.sub(motif[to], motif[from]))).slice(0, lattice.dimension),
    ),
  );
  return mat.of((i, j) => vectors.reduce((sum, bond) => sum + bond[i] * bond[j], 0) / cellVolume(lattice));
}
