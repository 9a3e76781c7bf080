export * from "./dislocation.js";
export * from "./lattice.js";
export * from "./primitive.js";
export * from "./repeat.js";
export * from "./site-index.js";
export * from "./space-group.js";
export * from "./stencil.js";
export * from "./sites.js";
