import { densityOf } from "@optatc/cauchy-born";
import type { Matrix3 } from "@optatc/core";
import { withArena } from "@optatc/kernels";
import { deformedCell, motifSize, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { kernels } from "./kernels.js";

/** A defect's Kanzaki forces: those that would hold the perfect harmonic crystal at its displacements. They decay fast. */
export interface KanzakiForces {
  /** The three integer coordinates of each force's cell. */
  readonly cells: Int32Array;
  /** Each force's site in the motif. */
  readonly motif: Int32Array;
  /** x, y, z for each. */
  readonly forces: Float64Array;
}

/** −∂(excess energy)/∂(strain): the work of the forces under a uniform strain, in which the motif shifts too. */
export function momentOf(crystal: Crystal, { cells, motif, forces }: KanzakiForces): Matrix3 {
  const sums = withArena((arena) => {
    const out = arena.doubles(9 + 3 * motifSize(crystal.lattice));
    kernels.call(
      "moments",
      arena.integers(cells),
      arena.integers(motif),
      arena.doubles(forces),
      motif.length,
      out,
    );
    return out.slice();
  });
  const [matrix, response] = [deformedCell(crystal.lattice), densityOf(crystal).motifResponse];
  const work = (i: number, j: number): number =>
    sums
      .subarray(9)
      .reduce(
        (sum, force, row) => sum + force * response[9 * row + 3 * i + j],
        vec.dot(vec.at(sums, i), matrix[j]),
      );
  return mat.of((i, j) => (work(i, j) + work(j, i)) / 2);
}

/** The elastic dipole tensor of a defect that has `gained` host atoms. Taken from a stressed crystal, they change their energy with its strain. */
export function dipoleOf(crystal: Crystal, moment: Matrix3, gained: number): Matrix3 {
  const { volume, restStress: stress } = densityOf(crystal);
  return mat.of((i, j) => moment[i][j] + (gained * volume * (stress[3 * i + j] + stress[3 * j + i])) / 2);
}
