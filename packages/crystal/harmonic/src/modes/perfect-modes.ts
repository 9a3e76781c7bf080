import { withArena } from "@optatc/kernels";
import { motifSize, type Grid } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { coupledTo, rowsOf, type VibratingCell } from "./hessian-rows.js";
import { SymmetricMatrix } from "./symmetric-matrix.js";

/**
 * The squared angular frequencies of a perfect cell, in rising order and without those of its translations. They come
 * from the same differences as a defect's do. Site m of grid point p must be atom p M + m.
 */
export function perfectModes(cell: VibratingCell, grid: Grid): Float64Array {
  const [motif, components] = [motifSize(cell.crystal.lattice), cell.periods.length];
  const size = motif * components;
  const pairs = Array.from({ length: motif }, (_, from) => {
    const rows = rowsOf(cell, from);
    return coupledTo(rows, from).map((other) => ({
      from,
      to: other % motif,
      offset: grid.cellAt(Math.floor(other / motif)),
      block: rows.subarray(9 * other),
    }));
  }).flat();
  const values: number[] = [];
  withArena((arena) => {
    // The Hermitian matrix A + iB has the eigenvalues of the real [[A, −B], [B, A]], which has each twice.
    const matrix = new SymmetricMatrix(arena, 2 * size);
    const [real, imaginary] = [new Float64Array(size * size), new Float64Array(size * size)];
    for (let point = 0; point < grid.size; point++) {
      const wave = grid.waveAt(point);
      for (const { from, to, offset, block } of pairs) {
        const phase = 2 * Math.PI * vec.dot(wave, offset);
        const [cosine, sine] = [Math.cos(phase), Math.sin(phase)];
        for (let i = 0; i < components; i++) {
          for (let j = 0, at = (components * from + i) * size + components * to; j < components; j++, at++) {
            real[at] += cosine * block[3 * i + j];
            imaginary[at] += sine * block[3 * i + j];
          }
        }
      }
      for (let at = 0; at < real.length; at++) {
        const [row, column] = [(at / size) | 0, at % size];
        matrix.add(row, column, real[at]);
        matrix.add(row + size, column + size, real[at]);
        matrix.add(row + size, column, imaginary[at]);
        matrix.add(row, column + size, -imaginary[at]);
        real[at] = imaginary[at] = 0;
      }
      const twice = matrix.eigenvalues();
      for (let k = point === 0 ? components : 0; k < size; k++) values.push(twice[2 * k]);
    }
  });
  return Float64Array.from(values).sort();
}
