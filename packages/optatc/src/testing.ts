/**
 * The conformance kits for plugins, and their generators.
 * @module
 */
export {
  assertConforms,
  checkEngine,
  checkObjective,
  checkPotential,
  checkPreconditioner,
  checkSolver,
  linearSystems,
  rotations,
  singularSystems,
  sites,
  type CheckOptions,
  type ConformanceReport,
  type EngineCheckOptions,
  type LinearSystem,
  type PropertyResult,
} from "@optatc/testing";
export { checkCoupling } from "./check-coupling.js";
