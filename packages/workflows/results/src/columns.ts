import type { Holder } from "@optatc/core";
import {
  byRank,
  quantitiesOf,
  readingsOf,
  type NamedQuantity,
  type QuantityKeys,
  type Reading,
  type Rows,
} from "./keys.js";
import type { BarrierResult, CrackResult } from "./types.js";

/** A column of a CSV file, and its value in one row. */
export type Cell = [column: string, value: unknown];

/** The entries of the lists in part of a result, and the upper triangles of its tensors. */
export function componentCells<Of extends Holder>(holder: Of, part: QuantityKeys<Of>): Cell[] {
  return readingsOf(holder, part).flatMap(({ quantity: { column, shape }, value }): Cell[] => {
    if (shape === "list") return (value as number[]).map((entry, k) => [`${column}_${k + 1}`, entry]);
    if (shape !== "tensor") return [];
    return (value as Rows).flatMap((row, i) =>
      row.map((entry, j): Cell => [`${column}_${"xyz"[i]}${"xyz"[j]}`, entry]).slice(i),
    );
  });
}

function numberCells(readings: readonly Reading[]): Cell[] {
  return readings
    .filter(({ value }) => typeof value === "number")
    .flatMap(({ quantity: { column }, value, estimate }): Cell[] => [
      [column, value],
      [`${column}_error_estimate`, estimate],
    ]);
}

/** The numbers that a barrier gives the row of one of its runs, with their estimates. The last run has the barrier's own too. */
export function barrierCells(barrier: BarrierResult | undefined, run: number): Cell[] {
  if (!barrier?.runs[run]) return [];
  const own = run === barrier.runs.length - 1 ? { ...barrier, ...barrier.runs[run] } : barrier.runs[run];
  return numberCells(readingsOf("barrier", own));
}

/** The numbers that a crack gives the row of one of its runs, with their estimates. The last run has the predictions too. */
export function crackCells(crack: CrackResult | undefined, run: number): Cell[] {
  if (!crack) return [];
  return numberCells(readingsOf("crack", run === crack.runs.length - 1 ? crack : crack.runs[run]));
}

/** The quantity that a column holds the value, a component or the estimate of. */
export function quantityIn(column: string): NamedQuantity | undefined {
  const stem = column.replace(/_(?:error_estimate|[xyz]{2}|\d+)$/, "");
  const all = [
    ...quantitiesOf("run"),
    ...quantitiesOf("barrier"),
    ...quantitiesOf("gamma"),
    ...quantitiesOf("crack"),
    ...quantitiesOf("diffusion"),
  ];
  return (
    all.find((quantity) => [column, stem].includes(quantity.column)) ?? all.find(({ key }) => key === stem)
  );
}

/** The column that holds the error estimate of another, if that is a quantity or a component of one. */
export function estimateColumn(column: string): string | undefined {
  const quantity = column.endsWith("_error_estimate") ? undefined : quantityIn(column);
  if (!quantity?.estimate) return undefined;
  const isOfRun = quantitiesOf("run").some((own) => own.column === quantity.column);
  return isOfRun ? quantity.estimateKey : `${quantity.column}_error_estimate`;
}

/** The columns that hold the main answers, in the order in which they are shown. */
export const MAIN_COLUMNS: readonly string[] = [
  "peierls_stress",
  ...[quantitiesOf("diffusion"), quantitiesOf("barrier"), quantitiesOf("crack"), quantitiesOf("run")].flatMap(
    (all) => byRank(all).map(({ column }) => column),
  ),
];

/** Whether a column says nothing new in a row: its quantity only stands in for one that the row has. */
export function isStandIn(column: string, row: Readonly<Record<string, unknown>>): boolean {
  const { standsInFor } = quantityIn(column) ?? {};
  return (
    standsInFor !== undefined &&
    quantitiesOf("run").some((own) => own.name === standsInFor && own.column in row)
  );
}
