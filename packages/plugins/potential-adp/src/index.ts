export { isAdp, parseAdp } from "./adp.js";
