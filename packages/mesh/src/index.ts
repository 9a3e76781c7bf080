export { edgesOf, fromEdges } from "./edges.js";
export { Mesh, cornerOffset, kuhnSimplices } from "./mesh.js";
export { condenseMatrix, laplacian } from "./operators.js";
export { chainTiling, dyadicTiling, type RefinementRule } from "./tilings.js";
