export type { Dependents } from "./dependents.js";
export { edgesOf, fromEdges } from "./edges.js";
export { cornerOffset, kuhnSimplices, type Simplices } from "./kuhn.js";
export { Mesh } from "./mesh.js";
export { condenseMatrix, laplacian } from "./operators.js";
export { byFamilies, chainTiling, dyadicTiling, type RefinementRule } from "./tilings.js";
export { PolarMesh } from "./polar/polar-mesh.js";
export { Rings, type Polar } from "./polar/rings.js";
