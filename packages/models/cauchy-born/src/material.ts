import { vec } from "@optatc/linalg";
import { packTables, type Arena } from "@optatc/kernels";
import { cellVolume, motifSize, stencil, unitOf } from "@optatc/lattice";
import type { CauchyBorn } from "./density.js";
import { embeddingTable } from "./embedding-table.js";
import type { Expansion } from "./expansion.js";
import { MOST_PACKED, packMotif } from "./motif.js";

/** The share of the expansion's range from which the exact density is blended in. */
const BLEND_FROM = 0.8;
/** The kernels use a potential's tables up to this strain; beyond it the potential itself is called. */
const WIDEST = 0.15;

/** A crystal's density as `assembly/lib/density.ts` reads it. */
export function packMaterial(
  arena: Arena,
  { crystal: given, relaxation }: CauchyBorn,
  expansion: Expansion,
  restEnergy: number,
  isRough: boolean,
): Float64Array {
  const crystal = unitOf(given);
  const { potential, species } = crystal;
  const material = arena.doubles(16 + expansion.coefficients.length);
  material.set([
    (BLEND_FROM * expansion.range) ** 2,
    expansion.range ** 2,
    restEnergy,
    1 / cellVolume(crystal.lattice),
  ]);
  material.set(expansion.coefficients, 16);
  if (!potential.tables || potential.shells !== undefined || motifSize(crystal.lattice) > MOST_PACKED)
    return material;
  const margin = 1 / (1 - WIDEST) - 1;
  if (relaxation) {
    material.set([WIDEST ** 2, potential.cutoff], 4);
    material[15] = packMotif(arena, crystal, potential.tables, relaxation, margin, isRough).byteOffset;
    return material;
  }
  const bonds = stencil(crystal, margin).filter(({ offset }) => (offset[0] || offset[1] || offset[2]) > 0);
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
  const embedding = embeddingTable(arena, potential.tables, crystal, 0);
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
