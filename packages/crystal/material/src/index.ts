export {
  GPA,
  bulkProperties,
  namedConstants,
  relaxationStrain,
  relaxationVolume,
  volumeSensitivity,
  type BulkProperties,
} from "./bulk.js";
export { createCrystal, type CrystalOptions } from "./crystal.js";
export { inStandardAxes } from "./from-cell.js";
export { withRelaxedMotif } from "./relax-cell.js";
export { roughnessOf } from "./roughness.js";
export { repairError } from "./smooth-potential.js";
export { rankStructures, type RankedStructure } from "./stress-free.js";
export { refuseUnbound } from "./lower-structure.js";
