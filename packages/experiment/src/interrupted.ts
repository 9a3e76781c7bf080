import { EngineError } from "@optatc/core";
import type { Outcome } from "./result.js";

/** An experiment ended because its engine failed, after some of its runs were finished. */
export class InterruptedExperiment extends EngineError {
  /** The finished runs, fit for `writeOutput`. */
  readonly outcome: Outcome;

  constructor(cause: EngineError, outcome: Outcome) {
    super(cause.message, { cause });
    this.outcome = outcome;
  }
}
