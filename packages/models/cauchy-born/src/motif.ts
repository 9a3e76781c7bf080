import type { EmbeddedAtomForm } from "@optatc/core";
import { packTables, type Arena } from "@optatc/kernels";
import { motifOf, stencil, type Crystal } from "@optatc/lattice";
import { VOIGT } from "@optatc/linalg";
import { embeddingTable } from "./embedding-table.js";
import type { ShiftRelaxation } from "./shifts.js";

/** The most atoms of a motif that the kernels' work area holds. The potential itself serves a larger one. */
export const MOST_PACKED = 8;
/** The kernels follow two atoms' shifts until they differ by this share of the cutoff. */
const FARTHEST = 0.1;
/** A rough solve relaxes the shifts to this share of the spacing. The stress is corrected for the rest, and is then good to about 1e-10. */
const ROUGH = 1e-8;

/** A motif as `assembly/lib/motif.ts` reads it, with the bonds out to `margin` beyond the cutoff. */
export function packMotif(
  arena: Arena,
  crystal: Crystal,
  tables: EmbeddedAtomForm,
  relaxation: ShiftRelaxation,
  margin: number,
  isRough: boolean,
): Float64Array {
  const { cutoff } = crystal.potential;
  const species = motifOf(crystal).map((atom) => atom.species);
  const present = [...new Set(species)];
  const [table, kinds, pieces, perStep] = packTables(arena, tables, present);
  const groups = species.flatMap((own, m) => {
    const star = stencil(crystal, margin + FARTHEST, m);
    return species.flatMap((other, n) => {
      const bonds = star.filter(
        ({ to, offset }) => to === n && (n !== m || (offset[0] || offset[1] || offset[2]) > 0),
      );
      const packed = arena.doubles(bonds.flatMap(({ vector, length }) => [...vector, length]));
      const pair = present.indexOf(own) * kinds + present.indexOf(other);
      return [packed.byteOffset, bonds.length, table.byteOffset + 64 * pair * pieces];
    });
  });
  const { linear, compliance, shifts } = relaxation;
  const tolerance = isRough ? ROUGH * crystal.lattice.spacing : relaxation.tolerance;
  const arrays = [
    groups,
    species.flatMap((_, m) => embeddingTable(arena, tables, crystal, m)),
    Array.from(shifts).flatMap((_, k) => VOIGT.map(([i, j]) => linear[9 * k + 3 * i + j])),
    compliance,
  ];
  const addresses = arrays.map((values) => arena.doubles(values).byteOffset);
  return arena.doubles([species.length, cutoff, pieces, perStep, tolerance, FARTHEST * cutoff, ...addresses]);
}
