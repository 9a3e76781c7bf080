import * as atomistic from "@optatc/atomistic";
import type {
  Configuration,
  Edits,
  ForceEngine,
  SitePotential,
  LinearSolver,
  Solution,
  Study,
} from "@optatc/core";
import { guardEngine, guardPotential, guardPreconditioner, guardSolver, pluginKind } from "@optatc/guards";
import type { Crystal, Dislocation } from "@optatc/lattice";
import {
  argumentName,
  checkedObjective,
  parseExperiment,
  readExperimentFile,
  defaultThreads,
  rules,
  solvers,
  unusedOptions,
  unusedWarning,
  claimFolder,
  type Experiment,
  type Outcome,
  writeOutput as write,
} from "@optatc/experiment";
import * as studies from "@optatc/studies";
import * as material from "@optatc/material";
import * as defects from "@optatc/defects";
import type { DislocationOptions, Problem } from "@optatc/defects";
import type { Coupling, Resolution, System } from "@optatc/coupling";
import {
  BARRIER,
  CRACK,
  CRACK_OPTIONS,
  CRYSTAL,
  DISLOCATION,
  GAMMA_PLANE,
  MADE_CRYSTAL,
  PEIERLS,
  PLACEMENT,
  PROBLEM,
  SOLVE,
  SOLVE_CELL,
  STUDY,
} from "./rules.js";

const { checkArguments, oneOf } = rules;

/** How to solve one problem. */
export interface SolveOptions extends Omit<studies.SolveOptions, "solver" | "threads"> {
  /** The linear solver. Default: `solvers.auto`. */
  readonly solver?: LinearSolver;
  /** The number of threads. Default: the available cores, at most 4. */
  readonly threads?: number;
}

/** What a study is to compute. Give `coreRadius`, `cells` or `tolerance`. */
export interface StudyOptions
  extends Omit<studies.StudyOptions, "solver" | "threads">, Pick<SolveOptions, "solver" | "threads"> {}

/** The options of a call with their defaults, and with its plugins under guard. */
export function completed<
  T extends Pick<SolveOptions, "solver" | "threads" | "preconditioner" | "objective">,
>(options: T): T & { solver: LinearSolver } {
  const { solver = solvers.auto, threads = defaultThreads() } = options;
  const builtIn = Object.values(solvers).includes(solver);
  const label = "passed to the library";
  return {
    ...options,
    threads,
    solver: builtIn ? solver : guardSolver(solver, label),
    objective: options.objective && checkedObjective(options.objective, label),
    preconditioner: options.preconditioner && guardPreconditioner(options.preconditioner, label),
  };
}

/** The warnings for the options of a call that had no effect on its solutions. */
function unused(problem: Problem, options: object, solutions: readonly Solution[]): string[] {
  const given = options as Record<string, unknown> & Pick<SolveOptions, "solver">;
  const loaded: Record<string, unknown> = {
    "method.objective": given.objective,
    "solver.plugin": given.solver === solvers.auto ? undefined : given.solver,
    "solver.preconditioner": given.preconditioner,
  };
  return unusedOptions(
    (option) => given[argumentName(option) ?? ""] ?? loaded[`${option.table}.${option.key}`],
    { problem, options, solutions },
  ).map(unusedWarning);
}

/** Puts the warnings about a call's arguments beside its answer. */
function warned(solution: Solution, warnings: readonly string[]): Solution {
  return Object.assign(solution, { warnings: [...warnings, ...solution.warnings] });
}

/** The potential of each engine that has been passed in, so that crystals of one engine share its count and its data. */
const enginePotentials = new WeakMap<ForceEngine, SitePotential>();

/** The guarded potential that stands for an engine, or nothing if the value is a site potential. */
function asEnginePotential(value: SitePotential | ForceEngine, label: string): SitePotential | undefined {
  if (pluginKind(value) !== "engine") return (value as SitePotential)?.engine && (value as SitePotential);
  const given = value as ForceEngine;
  if (!enginePotentials.has(given))
    enginePotentials.set(given, atomistic.potentialOf(guardEngine(given, label)));
  return enginePotentials.get(given);
}

/** Describes a perfect crystal whose forces come from an engine. */
export interface EngineCrystalOptions extends Omit<material.CrystalOptions, "potential"> {
  /** How the atoms interact. */
  readonly potential: ForceEngine;
}

/** The energy of a configuration and the force on each atom, from a potential or an engine. */
export function computeForces(
  potential: SitePotential | ForceEngine,
  configuration: Configuration,
): { energy: number; forces: Float64Array; warnings: string[] } {
  const used = asEnginePotential(potential, "passed to computeForces") ?? (potential as SitePotential);
  return atomistic.computeForces(used, configuration);
}

/** Builds a perfect crystal, and refuses one that is unstable under its potential. */
export function createCrystal(options: material.CrystalOptions | EngineCrystalOptions): Crystal {
  checkArguments({ options: [CRYSTAL, options] });
  const label = options.potential?.name ?? "passed to createCrystal";
  const potential = asEnginePotential(options.potential, label) ?? guardPotential(options.potential, label);
  return material.createCrystal({ ...options, potential });
}

/** Builds a straight dislocation in its own frame, with the anisotropic elastic field of the crystal's own potential. */
export function createDislocation(crystal: Crystal, options: DislocationOptions): Dislocation {
  checkArguments({ options: [DISLOCATION, options] });
  return defects.createDislocation(crystal, options);
}

/**
 * Takes a point defect, a dislocation's options or a point force whose position and directions are in the axes and origin
 * of the cell that `crystal` was made from, and returns it in the crystal's own axes.
 */
export function fromFileFrame<const Keys extends defects.Placement>(crystal: Crystal, keys: Keys): Keys {
  checkArguments({ crystal: [MADE_CRYSTAL, crystal], keys: [PLACEMENT, keys] });
  return defects.fromFileFrame(crystal, keys);
}

/** The atoms that a problem's point defects remove and add. With the frame `file`, each `at` is in the axes and origin of the crystal's cell. */
export function editsOf(problem: Problem, frame: "crystal" | "file" = "crystal"): Edits {
  checkArguments({ problem: [PROBLEM, problem], frame: [oneOf("crystal", "file"), frame] });
  return defects.editsOf(problem, frame);
}

/** Builds the regions, the mesh and both models without solving. Call `resources.dispose()` to free them at once. */
export function discretise(
  problem: Problem,
  resolution: Resolution & { readonly method?: string | Coupling },
): System {
  checkArguments({ problem: [PROBLEM, problem], resolution: [SOLVE, resolution] });
  return studies.discretise(problem, resolution);
}

/** Solves a problem at one core radius, or in one corrected cell. It rejects with an `InputError` or a `ConvergenceError`. */
export async function solve(
  problem: Problem,
  options: SolveOptions | studies.CellSolveOptions,
): Promise<Solution> {
  const rule = Object(options).cells === undefined ? SOLVE : SOLVE_CELL;
  const warnings = checkArguments({ problem: [PROBLEM, problem], options: [rule, options] });
  const solution = await studies.solve(problem, completed(options));
  return warned(solution, [...warnings, ...unused(problem, options, [solution])]);
}

/** Solves a problem to a tolerance, or at several radii and with several methods, and measures the errors. */
export async function study(problem: Problem, options: StudyOptions): Promise<Study> {
  const warnings = checkArguments({ problem: [PROBLEM, problem], options: [STUDY, options] });
  const found = await studies.study(problem, completed(options));
  const solutions = found.runs.map(({ solution }) => solution);
  for (const solution of solutions) warned(solution, [...warnings, ...unused(problem, options, solutions)]);
  return found;
}

/** Which barrier to compute. Give `coreRadius`, `cells` or `tolerance`. */
export interface BarrierOptions
  extends Omit<studies.BarrierOptions, "solver" | "threads">, Pick<SolveOptions, "solver" | "threads"> {}

/**
 * Finds the minimum-energy path from a problem's state to that of `final`, and the barrier along it. For a dislocation
 * it gives the Peierls barrier. It rejects rather than give anything but a first-order saddle between two minima.
 */
export async function barrier(problem: Problem, options: BarrierOptions): Promise<studies.Barrier> {
  const warnings = checkArguments({ problem: [PROBLEM, problem], options: [BARRIER, options] });
  const found = await studies.barrier(problem, completed(options));
  return {
    ...found,
    warnings: [
      ...warnings,
      ...unused(problem, options, [found.saddle, found.runs[0].initial.solution]),
      ...found.warnings,
    ],
  };
}

/** How to compute a γ-line or a γ-surface. Give `tolerance`, in J/m², or the depths of the slabs as `coreRadius`. */
export interface GammaOptions extends Pick<
  StudyOptions,
  "tolerance" | "coreRadius" | "preconditioner" | "onProgress" | "signal"
> {}

/** Computes the energy of a plane's faults against their shift: along one vector with its top, or over the whole plane with its minima. */
export async function gamma(
  crystal: Crystal,
  plane: studies.GammaPlane,
  options: GammaOptions,
): Promise<studies.Gamma> {
  const warnings = checkArguments({
    crystal: [MADE_CRYSTAL, crystal],
    plane: [GAMMA_PLANE, plane],
    options: [STUDY, options],
  });
  const found = await studies.gamma(crystal, plane, completed(options));
  return { ...found, warnings: [...warnings, ...found.warnings] };
}

/** How to compute a crack. Give `tolerance`, which is relative, or `coreRadius`. */
export interface CrackOptions
  extends Omit<studies.CrackOptions, "solver" | "threads">, Pick<SolveOptions, "solver" | "threads"> {}

/**
 * Finds the loads between which the tip of a mode I crack rests in the infinite crystal, and what happens at the upper
 * one. With `k` it relaxes the tip under that load. If it fails after some steps, its error has them as `crack`.
 */
export async function crack(
  crystal: Crystal,
  request: studies.CrackRequest,
  options: CrackOptions,
): Promise<studies.Crack> {
  const warnings = checkArguments({
    crystal: [MADE_CRYSTAL, crystal],
    crack: [CRACK, request],
    options: [CRACK_OPTIONS, options],
  });
  const found = await studies.crack(crystal, request, completed(options));
  return { ...found, warnings: [...warnings, ...found.warnings] };
}

/** How to search for a Peierls stress. Stresses are in energy per volume. */
export interface PeierlsOptions
  extends Omit<studies.PeierlsOptions, "solver" | "threads">, Pick<SolveOptions, "solver" | "threads"> {}

/** Raises the shear stress on a dislocation until its core moves, and brackets that stress. */
export async function peierlsStress(
  crystal: Crystal,
  dislocation: Omit<DislocationOptions, "stress">,
  options: PeierlsOptions,
): Promise<studies.PeierlsStress> {
  const warnings = checkArguments({ dislocation: [DISLOCATION, dislocation], options: [PEIERLS, options] });
  const found = await studies.peierlsStress(crystal, dislocation, completed(options));
  return {
    ...found,
    warnings: [...warnings, ...unused({ crystal }, options, [found.solution]), ...found.warnings],
  };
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

/** Writes the files of `--out` in `folder`, and returns the path of the report. It refuses a folder that a command is using, or that holds a sweep. */
export async function writeOutput(folder: string, outcome: Outcome): Promise<{ report: string }> {
  const lock = await claimFolder(folder);
  return write(folder, outcome).finally(() => lock.release());
}
