export type { Box, BoxAnswer } from "./box.js";
export { findProgram, PIPES, type Child, type Launch } from "./child.js";
export { Program, type Dialogue } from "./program.js";
