import { InputError, type AtomFields, type Study, type Vector3 } from "@optatc/core";
import { isPlanar, type Problem } from "@optatc/defects";
import { fromAxes, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import {
  defined,
  quantityKeys,
  type BarrierResult,
  type BarrierRunResult,
  type MovedAtomResult,
  type StationaryPointResult,
} from "@optatc/results";
import {
  barrier,
  type Barrier,
  type BarrierOptions,
  type BarrierRun,
  type BarrierStep,
  type StationaryPoint,
  type StudyOptions,
} from "@optatc/studies";
import { footprintResult } from "./footprint.js";
import type { DefectTable, Experiment } from "./input/types.js";
import { buildProblem } from "./load/problem.js";

/** An atom is listed as moved if it goes this share of the furthest one's way, and this many are listed at most. */
const [MOVED_SHARE, MOST_MOVED] = [0.2, 24];
/** A valley may be named to within this share of the distance between two. */
const NEAR_VALLEY = 0.05;

const lineOf = (tables: readonly DefectTable[] = []): DefectTable | undefined =>
  tables.find(({ kind }) => kind === "dislocation");

/** Whether the final dislocation's `at` names the valley behind the first one's. It refuses any but that and the next. */
function isBackward({ crystal, dislocation }: Problem, first: DefectTable, final: DefectTable): boolean {
  if (!dislocation || !final.at) return false;
  const place = (at?: readonly number[]): Vector3 =>
    at
      ? mat.apply(crystal.lattice.deformation, fromAxes(crystal.lattice, at, "The dislocation's at"))
      : vec.zero;
  const [x, y] = mat.apply(dislocation.frame, vec.sub(place(final.at), place(first.at)));
  const { deformation, basis } = dislocation.crystal.lattice;
  const [valley] = mat.apply(deformation, basis[0]);
  if (Math.hypot(Math.abs(x) - valley, y) < NEAR_VALLEY * valley) return x < 0;
  throw new InputError(
    `The final dislocation lies ${x.toFixed(3)} along its slip plane and ${y.toFixed(3)} out of it, but the next valley is ±${valley.toFixed(3)} along it. ` +
      "Leave out its at (--to) for the next valley, and choose the direction with plane (--plane).",
  );
}

/** The second state, as the study takes it. */
function finalOf(
  input: Experiment,
  problem: Problem,
  crystal: Crystal,
): Pick<BarrierOptions, "final" | "backward"> {
  const { defect = [], final = [] } = input;
  const [plane, later] = [defect, final].map((tables) => JSON.stringify(tables.find(isPlanar)));
  if (later !== undefined && later !== plane)
    throw new InputError(
      "The two states differ in their planar defect. List only the point defects as [[final]].",
    );
  const first = lineOf(defect);
  // Point defects that move beside a line need not repeat it.
  const second = lineOf(final) ?? (defect.length > 1 ? first : undefined);
  const alone = defect.length === 1 && final.length === 1;
  const keys = Object.keys({ ...first, ...second }).filter(
    (key) => !alone || key !== "at",
  ) as (keyof DefectTable)[];
  const other = keys.find((key) => JSON.stringify(first?.[key]) !== JSON.stringify(second?.[key]));
  if (other) {
    throw new InputError(
      `The two states differ in their dislocation's ${other}. Repeat the dislocation's table as a [[final]]: alone, it asks for the barrier to the next valley.`,
    );
  }
  if (first && second && alone) return { backward: isBackward(problem, first, second) };
  return { final: buildProblem({ ...input, defect: final }, crystal).defects ?? [] };
}

/** A barrier as a study, whose runs are those of the first state. */
export function asStudy(found: Barrier): Study & { barrier: Barrier } {
  return {
    runs: found.runs.map(({ initial }) => initial),
    slopes: {},
    predictedSlopes: {},
    toleranceMet: found.toleranceMet,
    limitedBy: found.limitedBy,
    harmonic: found.harmonic,
    barrier: found,
  };
}

/** Finds the barrier of an experiment with `[[final]]` tables. */
export async function runBarrier(
  input: Experiment,
  problem: Problem,
  crystal: Crystal,
  {
    methods = [],
    referenceCoreRadius,
    ...request
  }: Omit<StudyOptions, "onRuns"> & Pick<BarrierOptions, "onRuns">,
): Promise<Barrier> {
  const { load } = input;
  if (methods.length > 1)
    throw new InputError("A barrier takes one method. To compare several, sweep over method.kind.");
  if (referenceCoreRadius !== undefined)
    throw new InputError("A barrier has no reference run. Leave out method.reference_r_core.");
  if (load?.kind === "peierls" || (load?.kind === "stress" && (load.steps ?? 1) > 1))
    throw new InputError("A barrier is found under one stress. Give that alone, or sweep over load.stress.");
  return barrier(problem, { ...request, method: methods[0], ...finalOf(input, problem, crystal) });
}

/** The atoms of a path's first point, its highest and its last. */
function landmarks({ path }: Barrier): AtomFields[] {
  const top = path.reduce((highest, point) => (point.energy > highest.energy ? point : highest));
  return [path[0], top, path[path.length - 1]].map((point) => point.atoms());
}

function movedAtoms(found: Barrier, names: readonly string[]): MovedAtomResult[] {
  const states = landmarks(found);
  const atoms = Array.from(states[0].species, (species, atom) => {
    const [from, saddle, to] = states.map(({ positions, displacements }) =>
      vec.add(vec.at(positions, atom), vec.at(displacements, atom)),
    );
    const way = Math.max(vec.norm(vec.sub(saddle, from)), vec.norm(vec.sub(to, from)));
    return { way, atom: { element: names[species], from, saddle, to } };
  }).sort((a, b) => b.way - a.way);
  return atoms
    .slice(0, MOST_MOVED)
    .filter(({ way }) => way >= MOVED_SHARE * atoms[0].way)
    .map(({ atom }) => atom);
}

function stationaryResult(
  { point, run, footprint }: StationaryPoint,
  dimension: number,
  names: readonly string[],
): StationaryPointResult {
  return {
    point,
    ...quantityKeys("run", { ...run.solution, ...run }, dimension),
    footprint: footprintResult(footprint, names),
  };
}

/** A barrier in the layout of a result, with a dipole tensor of `dimension` rows. `names` are those of the species. */
export function barrierResult(found: Barrier, dimension: number, names: readonly string[]): BarrierResult {
  const keysOf = (own: Barrier | BarrierRun | BarrierStep): BarrierRunResult =>
    quantityKeys("barrier", own, dimension) as BarrierRunResult;
  return {
    ...keysOf(found),
    path: found.path.map(({ coordinate, energy, slope, kind }) =>
      defined({ coordinate, energy, slope, kind }),
    ),
    steps: found.steps.map((step) => defined({ ...keysOf(step), points: step.points, ends_in: step.endsIn })),
    moved: movedAtoms(found, names),
    runs: found.runs.map(keysOf),
    ...(found.stationaryPoints && {
      stationary_points: found.stationaryPoints.map((point) => stationaryResult(point, dimension, names)),
    }),
  };
}
