import { mat, vec } from "@optatc/linalg";
import { measured } from "@optatc/results";
import { number } from "./text.js";
import type { Figure, ReportInput } from "./types.js";
import { atomView } from "./view.js";

/** The 3D view of a result's last run, or of its barrier's path. A chain at rest has none. */
export function runView({
  fields,
  spacing,
  units,
  barrier,
  edits,
  dislocation,
  planar,
}: ReportInput): Figure[] {
  const { atoms, centres, frames, mesh } = fields;
  if (mesh.dimension === 1 && !barrier && !planar) return [];
  const frame = mat.from(dislocation?.frame ?? mat.identity);
  const [removed, added] = [edits?.removed, edits?.added].map(
    (edited = []) => planar?.centres ?? edited.map(({ position }) => mat.apply(frame, position)),
  );
  const ends = barrier?.moved.flatMap(({ from, to }) => [from, to]) ?? [];
  const figures = atomView({
    atoms,
    centres: [...centres, ...removed, ...(dislocation ? [] : ends.map(vec.from))],
    spacing,
    unit: units.length,
    periods: planar ? atoms.cell : atoms.period && [atoms.period],
    emptied: removed,
    // A dumbbell adds one atom, and the other one lies as near its centre.
    filled: added.length === 0 || barrier ? [] : [...added, ...(dislocation ? [] : centres)],
    path: frames?.map((positions, k) => {
      const { energy = 0, kind = "image" } = barrier?.path[k] ?? {};
      return { positions, label: `${kind} at ${measured(number(energy, 3), units.energy)}` };
    }),
  });
  // Programs that were written for 0.2.0 look for a hop's picture under this name.
  return barrier && !dislocation ? figures.map((figure) => ({ ...figure, name: "moves" })) : figures;
}
