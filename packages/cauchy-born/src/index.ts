export { CauchyBorn } from "./density.js";
export { cornerOffset, kuhnSimplices, Mesh, type Tiling } from "./mesh.js";
export { ContinuumModel, type ContinuumOptions } from "./model.js";
export { condenseMatrix, laplacian } from "./operators.js";
export { chainTiling, dyadicTiling, type RefinementRule } from "./tilings.js";
