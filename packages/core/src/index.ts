export * from "./errors.js";
export * from "./geometry.js";
export * from "./model.js";
export * from "./potential.js";
export * from "./site-hessian.js";
export * from "./solver.js";
export * from "./sparse.js";
export * from "./vectors.js";
