export { dynamicalMatrix } from "./dynamical-matrix.js";
export { forceConstants } from "./force-constants.js";
export { latticeEnergy } from "./lattice-energy.js";
export { constantsStep } from "./measured-constants.js";
export type { ForceConstants } from "./pair-blocks.js";
export { centreField, HarmonicCell } from "./periodic-cell.js";
export { instability } from "./stability.js";
