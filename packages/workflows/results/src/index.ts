export * from "./answer.js";
export * from "./budget.js";
export * from "./columns.js";
export * from "./edits.js";
export * from "./keys.js";
export * from "./numbers.js";
export * from "./run.js";
export * from "./runs-table.js";
export type * from "./types.js";
