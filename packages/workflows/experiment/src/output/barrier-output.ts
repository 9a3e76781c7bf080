import type { AtomFields } from "@optatc/core";
import { toExtxyz, type Atoms } from "@optatc/formats";
import type { Barrier } from "@optatc/studies";

/** The files that a barrier adds to a run's, each with what it is for. */
export const BARRIER_FILES = [
  ["path.extxyz", "The images of the path as one trajectory, each with its energy, for OVITO or ASE."],
  ["saddle.extxyz", "The atoms of the highest saddle, at the last size."],
] as const;

/** The images of a path as one extended XYZ file, in pieces. `complete` adds what is written of any atoms. */
export function* trajectory({ path }: Barrier, complete: (fields: AtomFields) => Atoms): Generator<string> {
  const first = complete(path[0].atoms());
  for (const { atoms, coordinate, energy, kind = "image" } of path)
    yield* toExtxyz(complete(atoms()), { info: { coordinate, energy, kind }, boxOf: first });
}

/** The positions of the atoms at each point of a path. */
export function framesOf({ path }: Barrier): Float64Array[] {
  return path.map((point) => {
    const { positions, displacements } = point.atoms();
    return positions.map((x, k) => x + displacements[k]);
  });
}
