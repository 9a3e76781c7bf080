import {
  barrierCells,
  componentCells,
  crackCells,
  ERROR_FIELDS,
  quantityIn,
  SOLVE_FIELDS,
  unitIn,
  type RunField,
  type RunResult,
  type Units,
} from "@optatc/results";
import type { SweepPoint } from "./types.js";

/** The numbers of a point's crystal and of one of its runs, by the names that the table and the report use. */
export function numbersOf(point: SweepPoint, run: RunResult): Record<string, number> {
  const { crystal, peierls, slopes, barrier, gamma, runs } = point;
  const fits = Object.entries(slopes?.[run.method] ?? {}).map(([name, value]) => [`slope_${name}`, value]);
  const entries = [
    ...barrierCells(barrier, runs.indexOf(run)),
    ...crackCells(point.crack, runs.indexOf(run)),
    ...(barrier && run === runs.at(-1) ? componentCells("barrier", barrier) : []),
    ...(gamma && run === runs.at(-1) ? Object.entries(gamma) : []),
    ...(point.diffusion && run === runs.at(-1) ? Object.entries(point.diffusion) : []),
    ...Object.entries({ ...run, peierls_stress: peierls?.stress }),
    ...componentCells("run", run),
    ...fits,
    ...Object.entries({ ...crystal, ...crystal?.elastic_constants }),
  ];
  return Object.fromEntries(entries.filter(([, value]) => typeof value === "number")) as Record<
    string,
    number
  >;
}

/** The last run of each method: the answers of a point. */
export function answersOf(point: SweepPoint): RunResult[] {
  return point.status === "done" ? [...new Map(point.runs.map((run) => [run.method, run])).values()] : [];
}

/** The units of the numbers that are not a run's: the crystal's, and the Peierls stress. */
const OTHER_UNITS = [
  [/^[ac]$/, "Å"],
  [/^energy_per_atom$/, "eV"],
  [/^c\d\d$|^peierls_stress$/, "GPa"],
] as const;

/** The unit of a number of {@link numbersOf}, or nothing if it has none. */
export function unitOf(name: string, units: Units): string {
  const fields: Readonly<Record<string, RunField>> = { ...SOLVE_FIELDS, ...ERROR_FIELDS };
  const other = OTHER_UNITS.find(([pattern]) => pattern.test(name))?.[1];
  return unitIn(units, (quantityIn(name) ?? fields[name])?.unit ?? other);
}

/** A row for each run of each point, and one for a point that has none. */
export function tabulate(
  keys: readonly string[],
  points: readonly SweepPoint[],
): { columns: string[]; rows: unknown[][] } {
  const names = new Map<string, number>();
  const entries = points.flatMap((point) =>
    (point.runs.length > 0 ? point.runs : [undefined]).map((run) => {
      const numbers: number[] = [];
      for (const [name, value] of Object.entries(run ? numbersOf(point, run) : {})) {
        if (!names.has(name)) names.set(name, names.size);
        numbers[names.get(name) as number] = value;
      }
      return { point, run, numbers };
    }),
  );
  const rows = entries.map(({ point, run, numbers }) => [
    ...keys.map((key) => point.parameters[key]),
    ...[point.status, run?.method, run?.stable],
    ...Array.from(names.values(), (column) => numbers[column]),
    ...[point.units?.energy, point.warnings?.join(" "), point.error],
  ]);
  return {
    columns: [...keys, "status", "method", "stable", ...names.keys(), "energy_unit", "warnings", "error"],
    rows,
  };
}
