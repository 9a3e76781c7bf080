export { aseEngine, type AseOptions } from "./engine.js";
