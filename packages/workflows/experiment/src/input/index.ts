export { setKey, type Table } from "./keys.js";
export { inputFiles } from "./locate.js";
export { parseExperiment } from "./parse.js";
export { readExperimentFile } from "./read.js";
export type * from "./types.js";
