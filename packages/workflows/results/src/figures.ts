/** Every figure that the report of a run can have. Each is also a file of its folder. */
export const FIGURES = [
  "convergence-energy-norm",
  "convergence-max-norm",
  "convergence-energy",
  "convergence-time",
  "convergence-bound",
  "atoms",
  "path",
  "moves",
  "energy",
  "regions-near",
  "regions-middle",
  "regions-whole",
  "displacement",
  "displacement-whole",
  "decay",
  "strain-decay",
  "mismatch",
  "differential-displacement",
  "differential-displacement-partial",
  "iterations",
  "gamma-line",
  "gamma-surface",
  "side-view",
  "layers",
  "load",
  "tip-before",
  "tip-after",
  "convergence-k",
] as const;

/** The name of one of those. */
export type FigureName = (typeof FIGURES)[number];
