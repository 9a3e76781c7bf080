/**
 * The parts from which the built-in potentials and engines are made, for plugins that need more than `optatc` gives.
 * @module
 */

// Check parameters, and read them from files
export {
  checkDescription,
  closePackedSpacing,
  decodeText,
  didYouMean,
  elementHint,
  elementOf,
  elementOfMass,
  elementOfNumber,
  parseNumber,
  reason,
  requirePositive,
} from "@optatc/core";
export { mat, maxAbs, vec } from "@optatc/linalg";

// Make an embedded-atom potential from curves or tables
export {
  furtherTableSets,
  potentialFromCurves,
  potentialFromTables,
  readEamFile,
  repairable,
  tabulate,
  type Curve,
  type EamFile,
} from "@optatc/tables";

// Drive another program as a force engine
export {
  askServer,
  Child,
  findPrograms,
  PIPES,
  Program,
  readGreeting,
  serve,
  type Box,
  type BoxAnswer,
  type Launch,
} from "@optatc/engine-child";
