export { survey } from "./entry.js";
export { FORMATS } from "./output/files.js";
export type * from "./types.js";
