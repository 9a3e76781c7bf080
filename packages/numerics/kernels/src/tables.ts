import type { EmbeddedAtomForm } from "@optatc/core";
import { Arena, heapOf } from "./heap.js";
import { kernels } from "./vectors.js";

/** The tables of the species present, in the layout of `assembly/lib/cubic.ts`, followed by their sizes. */
export function packTables(
  arena: Arena,
  form: EmbeddedAtomForm,
  present: number[],
): [table: Float64Array, species: number, pieces: number, perStep: number] {
  const { step, coefficients } = form.pair[0][0];
  const table = arena.doubles(2 * coefficients.length * present.length ** 2);
  const functions = present.flatMap((i) =>
    present.flatMap((j) => [form.embedding?.density[i][j], form.pair[i][j]]),
  );
  functions.forEach((given, k) => {
    if (!given) return;
    const place = table.subarray((k & ~1) * coefficients.length + (k & 1));
    const source = new Arena(heapOf(table));
    kernels.call("interleave", coefficients.length, source.doubles(given.coefficients), place);
    source.dispose();
  });
  return [table, present.length, coefficients.length / 4, 1 / step];
}
