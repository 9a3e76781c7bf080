export { runSurvey } from "./survey.js";
export { FORMATS } from "./output/files.js";
export type * from "./types.js";
