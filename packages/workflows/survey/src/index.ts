export { runSurvey } from "./survey.js";
export { runBindingMap } from "./binding-map/binding-map.js";
export { mapShortfall, mapTable, mapWarnings } from "./binding-map/output.js";
export type * from "./binding-map/types.js";
export { FORMATS } from "./output/files.js";
export type * from "./types.js";
export { runDiffusion } from "./diffusion/diffusion.js";
export type * from "./diffusion/types.js";
