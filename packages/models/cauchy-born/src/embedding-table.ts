import type { EmbeddedAtomForm } from "@optatc/core";
import type { Arena } from "@optatc/kernels";
import { motifOf, stencil, type Crystal } from "@optatc/lattice";

/** The embedding function is tabulated from half the crystal's density to half as much again. */
const EMBEDDING_PIECES = 8192;

/** Cubic Hermite pieces of F and of F′ about the density at site m of the motif: their address, number, start and rate. */
export function embeddingTable(
  arena: Arena,
  { embedding }: EmbeddedAtomForm,
  crystal: Crystal,
  m: number,
): number[] {
  if (!embedding) return [0, 0, 0, 0];
  const motif = motifOf(crystal);
  const { species } = motif[m];
  const density = stencil(crystal, 0, m).reduce((sum, { length, to }) => {
    const { step: grid, coefficients } = embedding.density[species][motif[to].species];
    return sum + coefficients[4 * Math.min(Math.floor(length / grid), coefficients.length / 4 - 1)];
  }, 0);
  const step = Math.abs(density) / EMBEDDING_PIECES || 1;
  const from = density - Math.abs(density) / 2;
  const table = arena.doubles(8 * EMBEDDING_PIECES);
  const [left, right] = [new Float64Array(3), new Float64Array(3)];
  embedding.energy(species, from, right);
  for (let piece = 0; piece < EMBEDDING_PIECES; piece++) {
    left.set(right);
    embedding.energy(species, from + (piece + 1) * step, right);
    for (let lane = 0; lane < 2; lane++) {
      const rise = right[lane] - left[lane];
      const before = step * left[lane + 1];
      const after = step * right[lane + 1];
      table[8 * piece + lane] = left[lane];
      table[8 * piece + 2 + lane] = before;
      table[8 * piece + 4 + lane] = 3 * rise - 2 * before - after;
      table[8 * piece + 6 + lane] = before + after - 2 * rise;
    }
  }
  return [table.byteOffset, EMBEDDING_PIECES, from, 1 / step];
}
