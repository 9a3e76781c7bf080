import type { SurveyOptions, SurveyPotential, SurveyResult } from "@optatc/survey";
import {
  anything,
  callable,
  checkArguments,
  count,
  flag,
  listOf,
  objectOf,
  oneOf,
  positive,
  text,
  type Rule,
} from "./arguments.js";
import { SIGNAL } from "./rules.js";

const SURVEY: Rule = objectOf<SurveyOptions>({
  crystal: anything,
  solutes: listOf(text),
  rows: listOf(text),
  tolerance: positive,
  method: text,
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
