/** One source of error in a quantity. */
export interface ErrorTerm {
  /** Where it comes from, such as `region`, `mesh`, `iteration`, `noise` or `table smoothing`. */
  readonly name: string;
  /** What it adds to the estimate, in the quantity's unit. */
  readonly size: number;
  /** The power of the method's size with which it falls. Absent if no larger size lessens it. */
  readonly rate?: number;
}

/** The terms of an error estimate, which is their sum. */
export type ErrorBudget = readonly ErrorTerm[];
