export { CauchyBorn } from "./density.js";
export { ContinuumModel } from "./model.js";
