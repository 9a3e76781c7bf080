import type { EmbeddedAtomForm } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { packTables, type Arena } from "@optatc/kernels";
import { motifSize, stencil, type Bond } from "@optatc/lattice";
import type { CauchyBorn } from "./density.js";
import type { Expansion } from "./expansion.js";

/** The share of the expansion's range from which the exact density is blended in. */
const BLEND_FROM = 0.8;
/** The kernels use a potential's tables up to this strain; beyond it the potential itself is called. */
const WIDEST = 0.15;
/** The embedding function is tabulated from half the crystal's density to half as much again. */
const EMBEDDING_PIECES = 8192;

/** Cubic Hermite pieces of F and of F′ about the crystal's density, with their grid. */
function embeddingTable(
  arena: Arena,
  { embedding }: EmbeddedAtomForm,
  species: number,
  bonds: Bond[],
  cutoff: number,
): number[] {
  if (!embedding) return [0, 0, 0, 0];
  const { step: grid, coefficients } = embedding.density[species][species];
  const pieceAt = (r: number): number => Math.min(Math.floor(r / grid), coefficients.length / 4 - 1);
  const density = bonds.reduce(
    (sum, { length }) => sum + (length < cutoff ? 2 * coefficients[4 * pieceAt(length)] : 0),
    0,
  );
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

/** A crystal's density as `assembly/lib/density.ts` reads it. */
export function packMaterial(
  arena: Arena,
  { crystal, volume }: CauchyBorn,
  expansion: Expansion,
  restEnergy: number,
): Float64Array {
  const { potential, species } = crystal;
  const material = arena.doubles(16 + expansion.coefficients.length);
  material.set([(BLEND_FROM * expansion.range) ** 2, expansion.range ** 2, restEnergy, 1 / volume]);
  material.set(expansion.coefficients, 16);
  if (!potential.tables || potential.shells !== undefined || motifSize(crystal.lattice) > 1) return material;
  const bonds = stencil(crystal, 1 / (1 - WIDEST) - 1).filter(
    ({ offset }) => (offset[0] || offset[1] || offset[2]) > 0,
  );
  const packed = arena.doubles(
    bonds.flatMap(({ vector: v, length }) => [
      vec.dot(v, v),
      length,
      v[0] * v[0],
      v[1] * v[1],
      v[2] * v[2],
      v[1] * v[2],
      v[0] * v[2],
      v[0] * v[1],
    ]),
  );
  const [table, , pieces, perStep] = packTables(arena, potential.tables, [species]);
  const embedding = embeddingTable(arena, potential.tables, species, bonds, potential.cutoff);
  material.set(
    [
      WIDEST ** 2,
      potential.cutoff,
      packed.byteOffset,
      bonds.length,
      table.byteOffset,
      pieces,
      perStep,
      ...embedding,
    ],
    4,
  );
  return material;
}
