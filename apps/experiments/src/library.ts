import { guardPotential, guardSolver, type LinearSolver } from "@optatc/core";
import * as coupling from "@optatc/coupling";
import * as elasticity from "@optatc/elasticity";
import type { Crystal } from "@optatc/lattice";
import { parseExperiment, readExperimentFile, type Experiment } from "./experiment/index.js";
import { defaultThreads, solvers } from "./load/solver.js";
import type { Outcome } from "./result.js";

/** How to solve one problem. The solver defaults to `solvers.auto`, and the threads to the cores, at most 4. */
export interface SolveOptions extends coupling.Resolution, Partial<coupling.SolverOptions> {
  /** A name of `METHOD_NAMES`, or a method of your own. Default: `optimization`. */
  readonly method?: string | coupling.Coupling;
  /** A solution of a nearby problem, as the first guess. */
  readonly start?: coupling.Solution;
}

/** What a study is to compute. Give `coreRadius` or `tolerance`. */
export interface StudyOptions
  extends Omit<coupling.Resolution, "coreRadius">, Partial<coupling.SolverOptions> {
  /** Names of `METHOD_NAMES`, or methods of your own. Default: `optimization`. */
  readonly methods?: (string | coupling.Coupling)[];
  /** One core radius or several. */
  readonly coreRadius?: number | number[];
  /** The error allowed: in energy, or in the ℓ² norm of the strain for a dislocation. */
  readonly tolerance?: number;
  /** The core radius of the run that errors are measured against. */
  readonly referenceCoreRadius?: number;
}

function completed<T extends Partial<coupling.SolverOptions>>(options: T): T & { solver: LinearSolver } {
  const { solver = solvers.auto, threads = defaultThreads() } = options;
  const builtIn = Object.values(solvers).includes(solver);
  return { ...options, threads, solver: builtIn ? solver : guardSolver(solver, "passed to the library") };
}

/** Builds a perfect crystal, and refuses one that is unstable under its potential. */
export function createCrystal(options: elasticity.CrystalOptions): Crystal {
  const label = options.potential?.name ?? "passed to createCrystal";
  return elasticity.createCrystal({ ...options, potential: guardPotential(options.potential, label) });
}

/** Solves a problem at one core radius. It rejects with an `InputError` or a `ConvergenceError`. */
export async function solve(problem: coupling.Problem, options: SolveOptions): Promise<coupling.Solution> {
  return coupling.solve(problem, completed(options));
}

/** Solves a problem to a tolerance, or at several radii and with several methods, and measures the errors. */
export async function study(problem: coupling.Problem, options: StudyOptions): Promise<coupling.Study> {
  return coupling.study(problem, completed(options));
}

/**
 * Reads and checks an experiment file, or the bundled example of that name. `sets` are as for `--set`.
 * Pass `folder` on to {@link runExperiment}, which looks there for the potential and the plugins.
 */
export function readExperiment(
  path: string,
  sets: readonly string[] = [],
): { experiment: Experiment; folder: string } {
  const { raw, folder } = readExperimentFile(path, sets);
  return { experiment: parseExperiment(raw, path), folder };
}

/** Writes the files of `--out` in `folder`, and returns the path of the report. */
export async function writeOutput(folder: string, outcome: Outcome): Promise<{ report: string }> {
  return (await import("./output/index.js")).writeOutput(folder, outcome);
}
