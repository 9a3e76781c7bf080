import type { AtomFields } from "@optatc/core";
import { toExtxyz, type Atoms } from "@optatc/formats";
import type { Crack } from "@optatc/studies";

/** The file that a crack adds to a run's, with what it is for. */
export const CRACK_FILE = [
  "steps.extxyz",
  "The tip at each load as one trajectory, in the order of rising K, for OVITO or ASE.",
] as const;

/** The steps of a crack as one extended XYZ file, in pieces. `complete` adds what is written of any atoms. */
export function* stepFrames({ steps }: Crack, complete: (fields: AtomFields) => Atoms): Generator<string> {
  const widest = complete(steps[steps.length - 1].atoms());
  for (const { atoms, k, opening, kind } of steps)
    yield* toExtxyz(complete(atoms()), { info: { K: k, opening, kind }, boxOf: widest });
}
