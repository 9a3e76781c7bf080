import type { SurveyOptions, SurveyPotential, SurveyResult } from "./types.js";

/** Computes the table of one or several potentials. The code for it is loaded only now. */
export async function survey(
  potentials: SurveyPotential | readonly SurveyPotential[],
  options: SurveyOptions = {},
): Promise<SurveyResult> {
  return (await import("./survey.js")).runSurvey([potentials].flat(), options);
}
