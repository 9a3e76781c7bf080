export { defaultMethod, METHOD_KINDS, METHOD_NAMES } from "./methods.js";
export { peierlsStress, type PeierlsOptions, type PeierlsStep, type PeierlsStress } from "./peierls.js";
export { discretise, type CellSolveOptions, type SolveOptions } from "./solve.js";
export type { StudyOptions } from "./study.js";
export { solve, study } from "./planes/entry.js";
export { gamma, type Gamma, type GammaPlane, type GammaPoint } from "./planes/gamma.js";
export { attach, type UnfinishedStudy } from "./finished-runs.js";
export { barrier } from "./barrier/barrier.js";
export type * from "./barrier/types.js";
