export type { Atoms } from "./atoms.js";
export { toCsv } from "./csv.js";
export { toLammpsData } from "./lammps-data.js";
export { parseExtxyz, XYZ_LIMITS, type Configuration } from "./parse-extxyz.js";
export { toVtu, type SimplexMesh } from "./vtu.js";
export { toExtxyz } from "./write-extxyz.js";
