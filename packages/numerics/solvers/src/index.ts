export { auto } from "./auto/index.js";
export { cg } from "./cg/index.js";
export { csparse } from "./csparse/index.js";
export { dense } from "./dense/index.js";
export { supernodal } from "./supernodal/index.js";
