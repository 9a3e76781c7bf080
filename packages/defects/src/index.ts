export { analyseCore, type CoreAnalysis } from "./dislocation/core-analysis.js";
export { createDislocation, type DislocationOptions } from "./dislocation/create.js";
export type { SlipOptions } from "./dislocation/slip-system.js";
export { fromAxes, nearestSite, placeDefects, type PlacedDefect, type PointDefect } from "./point/place.js";
