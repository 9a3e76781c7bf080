export { readCommands, type Commands } from "./commands.js";
export { lammpsEngine, type LammpsOptions } from "./engine.js";
export { hasCommands, needsAllElements, parameterCommands, splineElements } from "./parameter-files.js";
export { atomTypes } from "./types.js";
