import type { Holder } from "@optatc/core";
import {
  mainQuantities,
  readingsOf,
  unitIn,
  type NamedQuantity,
  type QuantityKeys,
  type Reading,
} from "./keys.js";
import { inSentence } from "./lines.js";
import { bound, decimalsFor, fixed } from "./numbers.js";
import { ERROR_FIELDS, SOLVE_FIELDS, type RunField, type RunResult } from "./run.js";
import type { Findings } from "./types.js";

/** A column of a table that has a row for each run. */
export interface RunColumn {
  /** The key that it shows. */
  readonly key: string;
  /** Its heading in a report. */
  readonly label: string;
  /** Its heading in the terminal, if it is shown there. */
  readonly short?: string;
  readonly unit: string;
  readonly cells: readonly string[];
}

/** The columns of a table of runs, in groups. Those that no run has are left out. */
export interface RunColumns {
  /** What was solved, and how. */
  readonly solve: RunColumn[];
  /** The main quantities, and their estimates. The terminal shows the first. */
  readonly answers: RunColumn[];
  /** The true errors. */
  readonly errors: RunColumn[];
}

function fieldColumns(
  fields: Readonly<Record<string, RunField>>,
  { runs, units, planar }: Findings,
): RunColumn[] {
  const hasMesh = !planar && runs.some(({ cells }) => cells === undefined);
  return Object.entries(fields).flatMap(([key, { label, short, unit, show = String, ofMesh }]) => {
    // A slab has no mesh, but its size is its r_core.
    if (!label || (ofMesh && !hasMesh && !(planar && key === "r_core"))) return [];
    const values = runs.map((run) => run[key as keyof RunResult] as number | undefined);
    const cells = values.map((value) => (value === undefined ? "" : show(value)));
    return { key, label, short, unit: unitIn(units, unit), cells };
  });
}

function answerColumns({ runs, units, barrier, crack }: Findings): RunColumn[] {
  const partsOf = <Of extends Holder>(
    holder: Of,
    parts: readonly QuantityKeys<Of>[],
  ): [Reading[][], NamedQuantity[]] => [
    runs.map((_, k) => readingsOf(holder, parts[k])),
    mainQuantities(holder, parts),
  ];
  const [readings, main] = barrier
    ? partsOf("barrier", barrier.runs)
    : crack
      ? partsOf("crack", crack.runs)
      : partsOf("run", runs);
  const estimateOnly = readings
    .flat()
    .find(({ quantity }) => quantity.shape === "estimate" && !quantity.minor);
  const columnsOf = (quantity: NamedQuantity, place: number): RunColumn[] => {
    const { key, label, name, owner } = quantity;
    const own = readings.map((all) => all.find((reading) => reading.quantity.key === key));
    const unit = unitIn(units, quantity.unit);
    const word = inSentence(label.split(" ")[0]);
    const inTerminal = place === 0 || barrier || crack || quantity.shape === "estimate";
    const values = own.map(({ value, estimate } = { quantity }, k) =>
      typeof value === "number" ? fixed(value, decimalsFor(value, estimate ?? runs[k].error_energy)) : "",
    );
    const estimates = own.map((reading) => (reading?.estimate === undefined ? "" : bound(reading.estimate)));
    const sign = `± ${owner === name ? word : owner}`;
    const isRepeated = main.slice(0, place).some((earlier) => earlier.owner === owner);
    return [
      { key, label, short: inTerminal && word, unit, cells: values },
      {
        key: quantity.estimateKey,
        label: sign,
        short: inTerminal && sign,
        unit,
        cells: isRepeated ? [] : estimates,
      },
    ].map((column) => ({ ...column, key: column.key ?? "", short: column.short || undefined }));
  };
  return [...main, ...(estimateOnly ? [estimateOnly.quantity] : [])].flatMap(columnsOf);
}

/** The columns for the runs of a result. With a barrier, the answers are the barrier's at each size. */
export function runColumns(result: Findings): RunColumns {
  const filled = (columns: RunColumn[]): RunColumn[] => columns.filter(({ cells }) => cells.some(Boolean));
  return {
    solve: filled(fieldColumns(SOLVE_FIELDS, result)),
    answers: filled(answerColumns(result)),
    errors: filled(fieldColumns(ERROR_FIELDS, result)),
  };
}

/** The columns that the terminal has room for, in order. A barrier and a crack have many answers, and so only their sizes beside them. */
export function terminalColumns(result: Findings): RunColumn[] {
  const { solve, answers, errors } = runColumns(result);
  const only = (...keys: string[]): RunColumn[] => solve.filter(({ key }) => keys.includes(key));
  const rest = solve.filter(({ key }) => key !== "mismatch" && key !== "seconds");
  const shown =
    (result.barrier ?? result.crack)
      ? [...only("cells", "r_core", "atoms"), ...answers]
      : [...rest, ...answers, ...only("mismatch"), ...errors];
  // A run of a barrier is only its first state, whose time says little.
  return [...shown, ...(result.barrier ? [] : only("seconds"))].filter(({ short }) => short);
}
