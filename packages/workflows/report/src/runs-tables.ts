import { runColumns, stateWord, type Findings, type RunColumn } from "@optatc/results";
import { table } from "./page.js";
import { count, headed, withSigns } from "./text.js";

/** The columns that tell one run from another. */
const SIZES = ["cells", "r_core", "dof"];

/** The tables that have a row for each run: its size and main quantities, and its true errors. */
export function runsTables(result: Findings): string[] {
  const { solve, answers, errors } = runColumns(result);
  const sizes = solve.filter(({ key }) => SIZES.includes(key));
  const tableOf = (columns: readonly RunColumn[]): string =>
    table(
      ["Method", ...columns.map(({ label, unit }) => headed(label, unit))],
      result.runs.map((run, k) => [
        run.stable || result.gamma ? run.method : `${run.method} (${stateWord(run)})`,
        ...columns.map(({ cells }) =>
          /^\d+$/.test(cells[k]) ? count(Number(cells[k])) : withSigns(cells[k]),
        ),
      ]),
    );
  return [
    tableOf([...(result.barrier ? sizes : solve), ...answers]),
    errors.length > 0 ? tableOf([...sizes, ...errors]) : "",
  ];
}
