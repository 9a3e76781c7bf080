export { expandBlocks, groupPattern, type Pattern } from "./blocks.js";
export { smallestEigenvalue, solveDense, VOIGT } from "./dense.js";
export { applyDense, descend, invertDefinite } from "./descent.js";
export { mat, vec } from "./geometry.js";
export {
  RowBuilder,
  Triplets,
  enlarged,
  multiply,
  product,
  sortRange,
  submatrix,
  transpose,
} from "./sparse.js";
export { Total, addScaled, dot, maxAbs, rescale } from "./vectors.js";
export { gmres } from "./gmres.js";
export { positionKey } from "./position-key.js";
export { eigenpairsBelow } from "./tridiagonal.js";
