export { forceConstants } from "./force-constants.js";
export { dipoleOf, momentOf, type KanzakiForces } from "./kanzaki.js";
export { GREENS_FUNCTION, latticeEnergy } from "./lattice-energy.js";
export { constantsStep } from "./measured-constants.js";
export type { ForceConstants } from "./pair-blocks.js";
export { HarmonicCell } from "./periodic-cell.js";
export { instability } from "./stability.js";
export { SAME_PLACE, symmetriesAbout, symmetriser, type AtomSymmetry, type Projection } from "./symmetry.js";
export { dispersionOf } from "./dispersion.js";
