export { positionsOf, type Atoms } from "./atoms.js";
export { engineOf, potentialOf } from "./engine.js";
export { computeForces } from "./forces.js";
export { AtomisticModel } from "./model.js";
export { EngineModel } from "./engine-model.js";
export { Neighbours } from "./neighbours.js";
