export { openKimModel, type KimModel, type KimOptions } from "./engine.js";
export { ATOM_TYPES } from "./simulator.js";
