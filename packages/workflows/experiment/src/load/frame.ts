import { InputError, type Edits, type Solution } from "@optatc/core";
import {
  editsOf,
  frameWarning,
  fromFileFrame,
  isPlanar,
  type Placement,
  type PointDefect,
} from "@optatc/defects";
import { fromAxes, type Crystal } from "@optatc/lattice";
import { defined, type Findings } from "@optatc/results";
import { FileAxes } from "@optatc/structures";
import type { DefectTable, Experiment, LoadTable } from "../input/types.js";

/** An experiment with `change` applied to every table that has a position or a direction. */
function withPlacements(
  experiment: Experiment,
  change: <Keys extends Placement>(keys: Keys) => Keys,
): Experiment {
  const changed = (load: LoadTable): LoadTable => {
    if (load.kind === "points") return { ...load, points: load.points.map(change) };
    return load.kind === "gaussian" ? change(load) : load;
  };
  const { defect, final, gamma, crack, load } = experiment;
  return defined({
    ...experiment,
    defect: defect?.map(change),
    final: final?.map(change),
    gamma: gamma && change(gamma),
    crack: crack && change(crack),
    load: load && changed(load),
  });
}

/** The same experiment with its positions and directions in the crystal's own axes, if they were in its file's. */
export function inCrystalFrame(experiment: Experiment, crystal: Crystal): Experiment {
  if (experiment.crystal?.frame !== "file") return experiment;
  if (!crystal.file)
    throw new InputError(
      'crystal.frame is "file" (--frame), but the crystal is from none. Give crystal.file (--crystal), or leave the frame out.',
    );
  const placed = withPlacements(experiment, (keys) => fromFileFrame(crystal, keys));
  return { ...placed, crystal: { ...experiment.crystal, frame: "crystal" } };
}

/** A position in the crystal's own axes, in the frame that an experiment asks for. */
export function inAskedFrame(
  experiment: Experiment,
  { lattice, file }: Crystal,
  at: readonly number[],
): readonly number[] {
  if (experiment.crystal?.frame !== "file" || !file) return at;
  return new FileAxes(lattice, file).inFile(fromAxes(lattice, at, "at"));
}

/** A warning if an experiment names no frame, and that of its crystal's file would give other defects. */
export function frameWarnings(experiment: Experiment, crystal: Crystal): string[] {
  if (experiment.crystal?.frame !== undefined) return [];
  const all: Placement[] = [];
  withPlacements(experiment, (keys) => (all.push(keys), keys));
  const warning = frameWarning(crystal, all);
  return warning === undefined ? [] : [warning];
}

/**
 * What a result says of the atoms that an experiment's point defects remove and add.
 * @param states - The first state and a barrier's second. On a plane, they name those atoms.
 */
export function editResults(
  experiment: Experiment,
  crystal: Crystal,
  states: readonly (Solution | undefined)[],
): Pick<Findings, "frame" | "edits" | "final_edits"> {
  const { frame = "crystal" } = experiment.crystal ?? {};
  const { defect = [], final, gamma } = inCrystalFrame(experiment, crystal);
  if (gamma || defect.some(isPlanar)) {
    const asked = (atoms: Edits["added"]): Edits["added"] =>
      atoms.map((atom) => ({ ...atom, at: inAskedFrame(experiment, crystal, atom.at) }));
    const [first, second] = states.map(
      (state) => state?.edits && { removed: asked(state.edits.removed), added: asked(state.edits.added) },
    );
    return defined({ frame: crystal.file && frame, edits: first, final_edits: second });
  }
  const editsFor = (tables: readonly DefectTable[]): Findings["edits"] => {
    const defects = tables.filter((table): table is PointDefect => table.kind !== "dislocation");
    return editsOf({ crystal, defects }, frame);
  };
  return defined({
    frame: crystal.file && frame,
    edits: editsFor(defect),
    final_edits: final && editsFor(final),
  });
}
