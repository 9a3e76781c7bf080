/** One of the distinct states that a solve has met. */
export interface State {
  /** The first that it has of its formation, excess, core and relaxation energies. Only the answer's has an error estimate. */
  readonly energy: number;
  /** Whether it is known to be a local minimum. */
  readonly stable: boolean;
  /** How it was started, in words. */
  readonly start: string;
}
