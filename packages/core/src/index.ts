export * from "./errors.js";
export * from "./geometry.js";
export * from "./model.js";
export * from "./potential.js";
export * from "./site-hessian.js";
export * from "./solver.js";
export * from "./sparse.js";
export * from "./vectors.js";
export { tabulate } from "./cubic-table.js";
export { checkDescription, requirePositive } from "./description.js";
export * from "./eam-file.js";
export { TABLE_LIMITS } from "./eam-header.js";
export {
  type Curve,
  type EmbeddedAtomCurves,
  type PotentialDescription,
  potentialFromCurves,
  potentialFromTables,
} from "./embedded-atom.js";
export * from "./plain-functions.js";
export * from "./species.js";
export * from "./text.js";
export { guardPotential, pluginKind } from "./guard-potential.js";
export * from "./guard-solver.js";
export * from "./blocks.js";
