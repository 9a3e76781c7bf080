import type { EmbeddedAtomForm } from "@optatc/core";
import type { Arena } from "./heap.js";

/** The tables of the species present, in the layout of `assembly/lib/cubic.ts`, followed by their sizes. */
export function packTables(
  arena: Arena,
  form: EmbeddedAtomForm,
  present: number[],
): [table: Float64Array, species: number, pieces: number, perStep: number] {
  const { step, coefficients } = form.pair[0][0];
  const table = arena.doubles(2 * coefficients.length * present.length ** 2);
  let next = 0;
  for (const i of present) {
    for (const j of present) {
      const pair = form.pair[i][j].coefficients;
      const density = form.embedding?.density[i][j].coefficients;
      for (let k = 0; k < pair.length; k++, next += 2) {
        table[next] = density ? density[k] : 0;
        table[next + 1] = pair[k];
      }
    }
  }
  return [table, present.length, coefficients.length / 4, 1 / step];
}
