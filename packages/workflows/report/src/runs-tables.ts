import { runColumns, type Findings, type RunColumn } from "@optatc/results";
import { isSaddle } from "./answer.js";
import { table } from "./page.js";
import { withSigns } from "./text.js";

/** The columns that tell one run from another. */
const SIZES = ["cells", "r_core", "dof"];

/** The tables that have a row for each run: its size and main quantities, and its true errors. */
export function runsTables(result: Findings): string[] {
  const { solve, answers, errors } = runColumns(result);
  const sizes = solve.filter(({ key }) => SIZES.includes(key));
  const tableOf = (columns: readonly RunColumn[]): string =>
    table(
      ["Method", ...columns.map(({ label, unit }) => (unit ? `${label} (${unit})` : label))],
      result.runs.map((run, k) => [
        isSaddle(run) ? `${run.method} (saddle)` : run.method,
        ...columns.map(({ cells }) => withSigns(cells[k])),
      ]),
    );
  return [
    tableOf([...(result.barrier ? sizes : solve), ...answers]),
    errors.length > 0 ? tableOf([...sizes, ...errors]) : "",
  ];
}
