import {
  ConvergenceError,
  unlessRefused,
  type Exterior,
  type Run,
  type Solution,
  type Study,
} from "@optatc/core";
import {
  errorIndicators,
  errorsOnMesh,
  hasIndicators,
  TooNarrow,
  type AdaptOptions,
  type Coupling,
  type PolarOptions,
  type Resolution,
  type SolverOptions,
} from "@optatc/coupling";
import type { Problem, VectorField } from "@optatc/defects";
import { judge } from "@optatc/estimates";
import { withBinding, type Solver } from "./binding.js";
import { withBuckling } from "./buckling.js";
import { FinishedRuns } from "./finished-runs.js";
import { followingCore } from "./follow-core.js";
import type { HarmonicOptions } from "./heat/request.js";
import { defaultMethod, exteriorOf, meshOf } from "./methods.js";
import { fittedReference, orderOf } from "./pilot.js";
import { referenceRun } from "./reference-run.js";
import { checkedSizes, checkRequest } from "./request.js";
import { fitSlopes } from "./slopes.js";
import type { SearchOptions } from "./states/list.js";
import { OneState } from "./states/one-state.js";
import { prepare } from "./states/prepare.js";
import { checkWideLoop } from "./wide-loop.js";

/** A reference run must have this many times the nodes of an adaptive run, whose mesh is the better one. */
const FINER = 2;
/** A size that proves too narrow is widened by this factor, at most so many times. Silicon carbide's screw needs it once. */
const [WIDER, MOST_WIDENINGS] = [1.5, 2];
/** That is tried for so many runs of a series. Later ones are wide already, and dear. */
const SMALL_RUNS = 2;

/** A run that has outgrown the reference, with a warning in place of its true errors. */
function unmeasured(run: Run): Run {
  const warning =
    "The last adaptive runs are too fine for the reference run, so their true errors are left out. Give a larger method.reference_r_core.";
  return { ...run, solution: { ...run.solution, warnings: [...run.solution.warnings, warning] } };
}

/** Options of {@link study}. */
export interface StudyOptions
  extends Omit<Resolution, "coreRadius">, SolverOptions, SearchOptions, HarmonicOptions, AdaptOptions {
  /** Names of {@link METHOD_NAMES}, `corrected-cell`, `auto`, or your own methods. Default: `optimization`, or `auto` with an outside engine. */
  readonly methods?: readonly (string | Coupling)[];
  /** One core radius, which only atoms cover, or several. */
  readonly coreRadius?: number | readonly number[];
  /** For `corrected-cell`, one size or several, in conventional cells. */
  readonly cells?: number | readonly number[];
  /** Instead, grow the regions until the error is within this: an energy for point defects, else an ℓ² strain error. */
  readonly tolerance?: number;
  /** What `tolerance` bounds. For a dislocation, `energy` is its core energy per period. Default: as above. */
  readonly target?: "energy" | "strain";
  /** Measure errors against an `optimization` run at this R_core, unless there is an exact solution. */
  readonly referenceCoreRadius?: number;
  /** Gives each run on linear elements its `indicators`, as `adapt` does. Default: no. */
  readonly indicators?: boolean;
  /** In place of `referenceCoreRadius`: a solution of the same problem to measure errors against, or its exact displacement. */
  readonly reference?: Solution | VectorField;
  /** Called with the runs that are finished, before each further one starts. The study waits for it. */
  readonly onRuns?: (runs: readonly Run[]) => void | Promise<void>;
}

/** Makes and keeps the runs of one study. */
interface Runner {
  /** The minimum at one size. `previous` is that of the size before, which it may also start from. */
  minimum(exterior: Exterior, size: number, previous?: Solution, continued?: boolean): Promise<Solution>;
  /** Keeps a run. */
  finish(run: Run): Run;
}

/** Grows a method's size, each run starting from the last, until its estimate meets its tolerance or it can go no further. */
async function refine(exterior: Exterior, runner: Runner): Promise<Run[]> {
  const runs: Run[] = [];
  let widenings = 0;
  const minimum = (size: number): Promise<Solution> =>
    runner.minimum(exterior, size, runs.at(-1)?.solution).catch((error: unknown) => {
      if (!(error instanceof TooNarrow) || runs.length >= SMALL_RUNS || widenings++ === MOST_WIDENINGS)
        throw error;
      const wider = Number((WIDER * size).toPrecision(3));
      const fits = unlessRefused(() => {
        exterior.check(wider);
        return true;
      });
      if (!fits) throw error;
      return minimum(wider);
    });
  for (let size = exterior.nextSize(runs); size !== undefined; size = exterior.nextSize(runs)) {
    const run = exterior.estimate(await minimum(size), runs);
    if (!run) break;
    runs.push(runner.finish(run));
  }
  return runs;
}

/** A method with its runs. */
interface Series {
  readonly exterior: Exterior;
  readonly runs: Run[];
}

/** Grows the method that `auto` chose. If it fails or would outgrow its limits, the next is tried too, and the better one counts. */
async function refineOrFallBack(first: Exterior, runner: Runner): Promise<Series> {
  const runs = await refine(first, runner).catch((error: unknown): Run[] => {
    if (error instanceof ConvergenceError) return [];
    throw error;
  });
  const exterior = first.fallBack?.(runs);
  if (!exterior) return { exterior: first, runs };
  const coupled = await refine(exterior, runner);
  const errorOf = (made: readonly Run[]): number => made.at(-1)?.energyErrorEstimate ?? Infinity;
  return errorOf(runs) < errorOf(coupled) ? { exterior: first, runs } : { exterior, runs: coupled };
}

/** Runs a method at each of the given sizes. */
async function series(exterior: Exterior, sizes: readonly number[], runner: Runner): Promise<Run[]> {
  const runs: Run[] = [];
  for (const size of sizes) {
    const solution = await runner.minimum(exterior, size, runs.at(-1)?.solution, exterior.continues);
    runs.push(runner.finish(exterior.estimate(solution, runs) ?? { solution }));
  }
  return runs;
}

/** Solves a problem of point defects to a tolerance by the fastest method. */
export const solveAlone: Solver = async (problem, options) => {
  const { runs } = await study(problem, { ...options, methods: ["auto"] });
  return runs[runs.length - 1];
};

/** Runs each method on the mesh that the options name. */
async function studyBy(
  methods: readonly (string | Coupling)[],
  problem: Problem,
  given: StudyOptions & PolarOptions,
): Promise<Study> {
  const { tolerance } = given;
  const options = { ...given, order: orderOf(problem, given, methods) };
  checkWideLoop(problem, methods, options);
  const fitted = await fittedReference(problem, options);
  const reference = await withBinding(fitted.reference, options, solveAlone);
  const exteriors = methods.map((method) => exteriorOf(reference, method, options));
  const sizes = checkedSizes(exteriors, options);
  const finer = referenceRun(reference, options);

  const all: Series[] = [];
  const [finished, state] = [
    new FinishedRuns(reference, options),
    new OneState(reference, options, fitted.core),
  ];
  const runner: Runner = {
    minimum: (...run) => finished.next(async () => withBuckling(reference, await state.minimum(...run))),
    finish: (run) => finished.add(run),
  };
  for (const [k, exterior] of exteriors.entries()) {
    // What `auto` chose may also have been named.
    if (methods[k] === "auto" && methods.includes(exterior.name)) continue;
    if (tolerance === undefined && !options.adapt)
      all.push({ exterior, runs: await series(exterior, sizes[k], runner) });
    else if (exterior.fallBack && !methods.includes("optimization"))
      all.push(await refineOrFallBack(exterior, runner));
    else all.push({ exterior, runs: await refine(exterior, runner) });
  }
  const start = all.find(({ exterior }) => exterior.name === "optimization")?.runs.at(-1)?.solution;
  const finest = finer && (await runner.minimum(finer.exterior, finer.size, start));
  const measured = all.map(({ exterior, runs }) => {
    const withErrors = runs.map((run) => {
      if (options.adapt && finest && FINER * run.solution.dof > finest.dof) return unmeasured(run);
      const errors = given.reference
        ? errorsOnMesh(run.solution, given.reference)
        : exterior.errors(run.solution, finest);
      const isWanted = (given.indicators || given.adapt) && hasIndicators(run.solution);
      const indicators = isWanted && errorIndicators(run.solution, errors && (given.reference ?? finest));
      return { ...run, ...(errors && { errors }), ...(indicators && { indicators }) };
    });
    return { exterior, runs: withErrors, slopes: fitSlopes(exterior, withErrors) };
  });
  const sloped = measured.filter(({ slopes }) => Object.keys(slopes).length > 0);
  const budgets = all.map(({ exterior, runs }) => runs.at(-1)?.errorBudget?.[exterior.target]);
  return {
    runs: measured.flatMap(({ runs }) => runs),
    slopes: Object.fromEntries(sloped.map(({ exterior, slopes }) => [exterior.name, slopes])),
    predictedSlopes: Object.fromEntries(sloped.map(({ exterior }) => [exterior.name, exterior.rates])),
    ...(tolerance !== undefined && judge(budgets, tolerance)),
  };
}

/** Solves a problem by each method, at each radius or to a tolerance, and measures errors and their slopes. If it fails after some runs, its error has them as `runs`. */
export async function study(problem: Problem, given: StudyOptions): Promise<Study> {
  const { potential } = problem.crystal;
  checkRequest(given, potential);
  const methods = (given.methods ?? [defaultMethod(potential, given)]).map((method) =>
    typeof method === "string" ? method.toLowerCase() : method,
  );
  const prepared = await prepare(problem, { ...given, mesh: meshOf(problem, given, methods) });
  const { options, listed } = prepared;
  const found = await followingCore(prepared.problem, options, (followed, resting) =>
    studyBy(methods, followed, { ...options, resting }),
  );
  return { ...found, runs: found.runs.map((run) => ({ ...run, solution: listed(run.solution) })) };
}
