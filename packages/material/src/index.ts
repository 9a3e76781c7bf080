export { solveDense } from "./algebra.js";
export { GPA, bulkProperties, relaxationVolume, type BulkProperties } from "./bulk.js";
export { createCrystal, type CrystalOptions } from "./crystal.js";
export { latticeEnergy } from "./lattice-energy.js";
export { instability } from "./stability.js";
