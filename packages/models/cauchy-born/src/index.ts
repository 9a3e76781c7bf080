export { CauchyBorn, cellEnergy, densityOf } from "./density.js";
export { noisyStep } from "./engine-cell.js";
export { ContinuumModel } from "./model.js";
