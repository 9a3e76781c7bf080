export { bulkProperties, GPA, relaxationVolume, type BulkProperties } from "./bulk.js";
export { createCrystal, type CrystalOptions } from "./crystal.js";
export { latticeEnergy } from "./lattice-energy.js";
