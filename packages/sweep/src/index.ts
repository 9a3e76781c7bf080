export { sweep } from "./entry.js";
export { describe } from "./grid.js";
export { documentPieces } from "./json.js";
export { TASK_COMMAND, WORKER_COMMAND } from "./names.js";
export { runSweep } from "./sweep.js";
export { answersOf, numbersOf, unitOf } from "./table.js";
export { runTask } from "./slurm/task.js";
export { serve } from "./worker.js";
export type * from "./types.js";
