/** The input cannot be used. The message names the cause and the cure. The command exits with status 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** One step of an iteration. */
export interface IterationRecord {
  /** The part of the solve that took the step, such as `predictor` or `coupling`. */
  readonly stage: string;
  /** What the stage drives to zero. For the coupling it is the largest strain of the step. */
  readonly residual: number;
}

/** A solve ended without an answer. The command exits with status 1. */
export class ConvergenceError extends Error {
  override readonly name: string = "ConvergenceError";
  /** The steps taken before giving up. */
  readonly history: readonly IterationRecord[];

  constructor(message: string, history: readonly IterationRecord[] = []) {
    super(message);
    this.history = history;
  }
}

/** An outside engine is missing or has failed. The message holds its own words. The command exits with status 2. */
export class EngineError extends InputError {
  override readonly name: string = "EngineError";
}

/** A solver refuses a matrix because it is singular, or is not positive definite as promised. */
export class MatrixError extends Error {
  override readonly name: string = "MatrixError";
}

/** The result of an action, or nothing if it throws. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The result of an action, or nothing if it throws an `InputError`. The failure of an engine is still thrown. */
export function unlessRefused<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError && !(error instanceof EngineError)) return undefined;
    throw error;
  }
}

/** For a promise's `catch`: nothing in place of a solve that did not converge. */
export function unlessLost(error: unknown): undefined {
  if (error instanceof ConvergenceError) return undefined;
  throw error;
}
