export type { Atoms } from "./atoms.js";
export { toCsv } from "./csv.js";
export { toLammpsData } from "./lammps-data.js";
export { parseExtxyz, type Configuration } from "./parse-extxyz.js";
export { XYZ_LIMITS } from "./xyz-header.js";
export { toVtu, type SimplexMesh } from "./vtu.js";
export { toExtxyz } from "./write-extxyz.js";
export { parseStructure } from "./parse-structure.js";
export { speciesNamed, type Structure } from "./structure.js";
