import { ConvergenceError, InputError } from "@optatc/core";
import type { Experiment } from "../input/types.js";
import { buildCrystal } from "../load/crystal.js";
import { releaseEngine } from "../load/kept-engines.js";
import type { Outcome } from "../result.js";
import type { Answer, Calculation } from "./exploration.js";
import { DiffusionPlan } from "./plan.js";

/** Builds the crystal of a checked experiment, and plans its diffusion. */
export async function planDiffusion(input: Experiment, folder: string): Promise<DiffusionPlan> {
  const { crystal, warnings } = await buildCrystal(input, folder);
  try {
    return new DiffusionPlan(input, crystal, warnings);
  } finally {
    releaseEngine(crystal.potential);
  }
}

/**
 * Makes the calculations of an experiment's diffusion one after the other, as one point of a sweep does.
 * The outcome is that of the first state, with `diffusion` in its result.
 */
export async function runDiffusionInTurn(
  input: Experiment,
  folder: string,
  run: (experiment: Experiment) => Promise<Outcome>,
): Promise<Outcome> {
  const plan = await planDiffusion(input, folder);
  const answers = new Map<string, Answer>();
  let first: Outcome | undefined;
  for (let open: Calculation[] = []; ; open = []) {
    const { diffusion, error, warnings } = plan.findings(
      (own) => answers.get(own.label) ?? void open.push(own),
    );
    if (error) throw new ConvergenceError([error, ...warnings].join(" "), []);
    if (diffusion && first) {
      const { format, units, crystal, edits, runs } = first.result;
      const { title } = plan;
      return {
        ...first,
        barrier: undefined,
        title,
        input,
        result: { format, title, units, crystal, edits, runs, diffusion, warnings },
      };
    }
    for (const { label, experiment } of open) {
      try {
        const outcome = await run(experiment);
        answers.set(label, outcome.result);
        if (outcome.result.harmonic) first ??= outcome;
      } catch (cause) {
        if (!(cause instanceof InputError || cause instanceof ConvergenceError)) throw cause;
        answers.set(label, { error: cause.message });
      }
    }
  }
}
