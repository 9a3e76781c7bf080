export type { Box, BoxAnswer } from "./box.js";
export { Child, findPrograms, PIPES, type Launch } from "./child.js";
export { Program, type Dialogue } from "./program.js";
export { askServer, readGreeting, serve } from "./packets.js";
