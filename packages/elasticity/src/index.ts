export { bulkProperties, GPA, relaxationVolume, type BulkProperties } from "./bulk.js";
export { createCrystal, type CrystalOptions } from "./crystal.js";
export { latticeEnergy } from "./lattice-energy.js";
export { analyseCore, type CoreAnalysis } from "./core-analysis.js";
export { createDislocation, type DislocationOptions } from "./dislocation.js";
export type { SlipOptions } from "./slip-system.js";
