export { checkEngine, type EngineCheckOptions } from "./check-engine.js";
export { checkObjective } from "./check-objective.js";
export { checkPotential } from "./check-potential.js";
export { checkPreconditioner } from "./check-preconditioner.js";
export { checkSolver } from "./check-solver.js";
export {
  assertConforms,
  Checklist,
  type CheckOptions,
  type ConformanceReport,
  type PropertyResult,
} from "./report.js";
export { rotations, sites } from "./sites.js";
export { linearSystems, singularSystems, type LinearSystem } from "./systems.js";
