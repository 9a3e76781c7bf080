import type { Row } from "./measure.js";
import { dumbbell, extrapolation } from "./point-defects.js";

const AUTO = ["method.kind=auto"];

/** The copper dumbbell by `--method auto`, against the expert's three cells and against one. */
export function fastDumbbell(): Row[] {
  const rows = [...extrapolation(AUTO), ...dumbbell(1e-4, 1, AUTO)];
  return rows.map((row) => ({
    ...row,
    work: row.work.replace("Copper dumbbell", "Copper dumbbell by `auto`"),
  }));
}
