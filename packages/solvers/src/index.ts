export { cg } from "./cg/index.js";
export { dense } from "./dense/index.js";
