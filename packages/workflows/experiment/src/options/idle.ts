import type { Solution } from "@optatc/core";
import { compile, type Problem } from "@optatc/defects";

/** What was solved, as far as it decides whether an option had an effect. */
export interface Solved {
  readonly problem: Problem;
  /** The options, under the library's names. */
  readonly options: {
    readonly method?: unknown;
    readonly methods?: unknown;
    readonly tolerance?: number;
    readonly harmonic?: boolean;
    readonly temperatures?: readonly number[];
    readonly continuumRadius?: number;
    readonly referenceCoreRadius?: number;
  };
  /** The solution of every run. */
  readonly solutions: readonly Solution[];
  /** Whether the crystal came from a file. Only an experiment tells. */
  readonly hasCrystalFile?: boolean;
}

/** Tells why an option had no effect, or gives nothing if it may have had one. */
export type Idle = (solved: Solved) => string | undefined;

const when =
  (reason: string, holds: (solved: Solved) => boolean): Idle =>
  (solved) =>
    holds(solved) ? reason : undefined;

/** The first of some reasons that holds. */
export const either =
  (...reasons: Idle[]): Idle =>
  (solved) =>
    reasons.map((reason) => reason(solved)).find(Boolean);

/** A method of the user's own may read any option. */
const hasOwnMethod = ({ options }: Solved): boolean =>
  [options.methods ?? options.method].flat().some((method) => typeof method === "object");

/** For what the corrected cell does not read. It refuses the keys of a mesh outright. */
export const inCorrectedCell = when(
  "the corrected cell relaxes its atoms in a way of its own. To apply it, use the method optimization",
  ({ solutions }) => solutions.every(({ cells }) => cells !== undefined),
);

/** For the linear solver. Each stage records which it used, and `gmres` is no choice of the user's. */
export const withoutLinearSolves = either(
  inCorrectedCell,
  when("no stage of the solve needed the linear solver", (solved) => {
    const stages = solved.solutions.flatMap(({ tools = {} }) => Object.values(tools));
    return !hasOwnMethod(solved) && stages.every(({ solver = "gmres" }) => solver === "gmres");
  }),
);

/** For what only the paper's method reads. A reference run is by that method. */
export const withoutOptimization = when(
  "only the method optimization reads it",
  (solved) =>
    !hasOwnMethod(solved) &&
    solved.options.referenceCoreRadius === undefined &&
    solved.solutions.every(({ method }) => method !== "optimization"),
);

/** For the mesh beyond the atoms. */
export const withClampedAtoms = when(
  "clamped atoms have a mesh only to measure errors on, and none were measured",
  ({ problem: { load, body, dislocation }, options, solutions }) =>
    !(load ?? body ?? dislocation ?? options.referenceCoreRadius) &&
    solutions.every(({ method }) => method === "clamped"),
);

/** For what is measured on the elements of a coupling. */
export const withoutElements = when("clamped atoms have no elements", ({ solutions }) =>
  solutions.every(({ method }) => method === "clamped"),
);

/** For the outer radius. */
export const beyondBody = when(
  "the finite body ends before that radius",
  ({ problem, options: { continuumRadius = 0 }, solutions }) =>
    problem.body !== undefined && solutions.every((solution) => solution.continuumRadius < continuumRadius),
);

/** For the size of the elements. */
export const inChain = when(
  "a chain has the paper's own mesh",
  ({ problem }) => problem.crystal.lattice.dimension === 1,
);

/** For the reference run. */
export const withExactSolution = when(
  "the errors are measured against the exact solution",
  ({ problem }) =>
    (problem.load?.manufactured ?? problem.load?.exact) !== undefined && compile(problem).exact !== undefined,
);

/** For what steers a tolerance. */
export const withoutTolerance = when(
  "the sizes were given, and no tolerance",
  ({ options }) => options.tolerance === undefined,
);

/** For what enters only a formation energy. */
export const withoutPointDefects = when(
  "there is no point defect, and so no formation energy",
  ({ problem }) => !problem.defects?.length,
);

/** For the choice of the elements around a line. */
export const withoutDislocation = when("there is no dislocation", ({ problem }) => !problem.dislocation);

/** For holding a line against point defects. */
export const withoutDefectsOnLine = when(
  "there are no point defects on a dislocation",
  ({ problem }) => !(problem.dislocation && problem.defects?.length),
);

/** For what only vibrations read. */
export const withoutVibrations = when(
  "no vibrations were asked for. Add --harmonic",
  ({ options }) => !(options.harmonic ?? options.temperatures),
);

/** For what is done to the cell of a file. */
export const withoutCrystalFile = when(
  "the crystal is not from a file",
  ({ hasCrystalFile }) => hasCrystalFile === false,
);
