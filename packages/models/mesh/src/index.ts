export { edgesOf, fromEdges } from "./edges.js";
export { cornerOffset, kuhnSimplices, type Simplices } from "./kuhn.js";
export { Mesh } from "./mesh.js";
export { condenseMatrix, laplacian } from "./operators.js";
export type { QuadraticSpace } from "./quadratic.js";
export { byFamilies, chainTiling, dyadicTiling, type RefinementRule } from "./tilings.js";
