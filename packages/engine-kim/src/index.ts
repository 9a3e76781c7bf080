export { openKimModel, type KimModel, type KimOptions } from "./engine.js";
