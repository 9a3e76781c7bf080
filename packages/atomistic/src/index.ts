export { positionsOf, type Atoms } from "./atoms.js";
export { computeForces, type Configuration } from "./forces.js";
export { AtomisticModel } from "./model.js";
