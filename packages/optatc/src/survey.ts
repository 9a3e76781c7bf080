import { rules, type Experiment } from "@optatc/experiment";
import type {
  BindingMapOptions,
  BindingMapResult,
  DiffusionOptions,
  DiffusionResult,
  PlaneMapResult,
  SurveyOptions,
  SurveyPotential,
  SurveyResult,
} from "@optatc/survey";
import { SIGNAL } from "./rules.js";

const { anything, callable, checkArguments, count, flag, listOf, objectOf, oneOf, positive, text } = rules;

const EXECUTION = {
  set: listOf(text),
  folder: text,
  out: text,
  action: oneOf("run", "status", "collect"),
  executor: oneOf("local", "slurm"),
  jobs: count,
  memory: anything,
  dryRun: flag,
  partition: text,
  account: text,
  time: text,
  pointsPerTask: count,
  sbatch: listOf(text),
  detach: flag,
  onProgress: callable,
  onNotice: callable,
  signal: SIGNAL,
};

const SURVEY = objectOf<SurveyOptions>({
  crystal: anything,
  solutes: listOf(text),
  rows: listOf(text),
  harmonic: flag,
  tolerance: positive,
  method: text,
  compare: text,
  digits: count,
  ...EXECUTION,
});

/**
 * Computes the standard table of defects for one or several potentials, on worker processes or on Slurm. A row that
 * fails is no error here: it has an `error` in place of a `value`.
 */
export async function survey(
  potentials: SurveyPotential | readonly SurveyPotential[],
  options: SurveyOptions = {},
): Promise<SurveyResult> {
  const warnings = checkArguments({ options: [SURVEY, options] });
  const result = await (await import("@optatc/survey")).runSurvey([potentials].flat(), options);
  return { ...result, warnings: [...warnings, ...result.warnings] };
}

/**
 * Computes the binding energy of a point defect at every site within `binding_map.radius` of a dislocation's core or of a plane, on
 * worker processes or on Slurm. A site that fails is no error here: it has an `error` in place of a `binding_energy`.
 * @param source - An experiment file, or its content, with a dislocation or a planar defect, and one point defect.
 * @typeParam Found - {@link PlaneMapResult} for a planar defect.
 */
export async function bindingMap<Found extends BindingMapResult | PlaneMapResult = BindingMapResult>(
  source: string | Experiment,
  options: BindingMapOptions = {},
): Promise<Found> {
  const warnings = checkArguments({ options: [objectOf<BindingMapOptions>(EXECUTION), options] });
  const result = (await (await import("@optatc/survey")).runBindingMap(source, options)) as Found;
  return { ...result, warnings: [...warnings, ...result.warnings] };
}

/**
 * Computes how an experiment's point defect diffuses, from its states and jumps, on worker processes or on Slurm. It
 * throws a `ConvergenceError` if the finished calculations give no coefficient.
 * @param source - An experiment file, or its content, with a `diffusion` table.
 */
export async function diffusion(
  source: string | Experiment,
  options: DiffusionOptions = {},
): Promise<DiffusionResult> {
  const warnings = checkArguments({ options: [objectOf<DiffusionOptions>(EXECUTION), options] });
  const result = await (await import("@optatc/survey")).runDiffusion(source, options);
  return { ...result, warnings: [...warnings, ...result.warnings] };
}
