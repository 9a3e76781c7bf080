export { tabulate } from "./cubic-table.js";
export { furtherTableSets, readEamFile, type EamFile } from "./eam-file.js";
export { TABLE_LIMITS } from "./eam-header.js";
export {
  isMadeFromTables,
  potentialFromCurves,
  potentialFromTables,
  type Curve,
  type EmbeddedAtomCurves,
  type PotentialDescription,
} from "./embedded-atom.js";
export {
  checkOptions,
  descriptionOf,
  eamPotential,
  pairPotential,
  type EamPotentialOptions,
  type PairPotentialOptions,
  type PlainPotentialOptions,
} from "./plain-functions.js";
export { repairable } from "./repair.js";
