import { mat, vec } from "@optatc/linalg";
import { measured } from "@optatc/results";
import { number } from "./text.js";
import type { Figure, ReportInput } from "./types.js";
import { atomView } from "./view.js";

/** The 3D view of a result's last run, or of its barrier's path. A chain at rest has none. */
export function runView({ fields, spacing, units, barrier, edits, dislocation }: ReportInput): Figure[] {
  const { atoms, centres, frames, mesh } = fields;
  if (mesh.dimension === 1 && !barrier) return [];
  const removed = edits?.removed.map(({ position }) => position) ?? [];
  const emptied = removed.map((site) => mat.apply(mat.from(dislocation?.frame ?? mat.identity), site));
  const ends = barrier?.moved.flatMap(({ from, to }) => [from, to]) ?? [];
  return atomView({
    atoms,
    centres: [...centres, ...emptied, ...(dislocation ? [] : ends.map(vec.from))],
    spacing,
    unit: units.length,
    periods: atoms.period && [atoms.period],
    emptied,
    filled: edits?.added.length && !barrier && !dislocation ? [...centres, ...edits.added.map(({ position }) => position)] : [],
    path: frames?.map((positions, k) => {
      const { energy = 0, kind = "image" } = barrier?.path[k] ?? {};
      return { positions, label: `${kind} at ${measured(number(energy, 3), units.energy)}` };
    }),
  });
}
