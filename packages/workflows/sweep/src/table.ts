import { barrierColumns, type Rows, type RunResult, type Units } from "@optatc/experiment";
import type { SweepPoint } from "./types.js";

/** The upper triangle of a symmetric tensor, with a name for each entry. */
function entriesOf(name: string, rows: Rows = []): [string, unknown][] {
  return rows.flatMap((row, i) =>
    row.map((value, j): [string, unknown] => [`${name}_${"xyz"[i]}${"xyz"[j]}`, j >= i ? value : undefined]),
  );
}

/** A point's barrier at the size of one of its runs. The last run also has the saddle's dipole. */
function barrierNumbers({ barrier, runs }: SweepPoint, run: RunResult): [string, unknown][] {
  return [
    ...Object.entries(barrierColumns(barrier, runs.indexOf(run))),
    ...entriesOf("saddle_dipole", run === runs.at(-1) ? barrier?.dipole_tensor : undefined),
  ];
}

/** The numbers of a point's crystal and of one of its runs, by the names that the table and the report use. */
export function numbersOf(point: SweepPoint, run: RunResult): Record<string, number> {
  const { crystal, peierls, slopes } = point;
  const fits = Object.entries(slopes?.[run.method] ?? {}).map(([name, value]) => [`slope_${name}`, value]);
  const entries = [
    ...barrierNumbers(point, run),
    ...Object.entries({ ...run, peierls_stress: peierls?.stress }),
    ...entriesOf("dipole", run.dipole_tensor),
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

/** The unit of a number of {@link numbersOf}, or nothing if it has none. */
export function unitOf(name: string, units: Units): string | undefined {
  if (units.length === "reduced" || name.startsWith("slope_")) return undefined;
  if (/_energy(_error_estimate)?$|^energy_|dipole_|barrier|^lattice_correction$|^prelogarithmic/.test(name))
    return units.energy;
  if (/^c\d\d$|_stress$/.test(name)) return units.stress;
  if (/^[ac]$|^r_|_norm$|^strain_error/.test(name)) return units.length;
  return name.startsWith("relaxation_volume") ? `${units.length}³` : undefined;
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
