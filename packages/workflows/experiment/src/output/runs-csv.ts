import { toCsv } from "@optatc/formats";
import { barrierColumns } from "../barrier-result.js";
import type { Outcome, RunResult } from "../result.js";

/** A run's numbers, words and flags by name, with the dipole tensor and the core's position taken apart. */
function cellsOf(run: RunResult): Map<string, unknown> {
  const cells = new Map(Object.entries(run).filter(([, value]) => typeof value !== "object"));
  run.dipole_tensor?.forEach((row, i) =>
    row.forEach((value, j) => j >= i && cells.set(`dipole_${"xyz"[i]}${"xyz"[j]}`, value)),
  );
  run.core?.position.slice(0, 2).forEach((value, axis) => cells.set(`core_${"xy"[axis]}`, value));
  return cells;
}

/** A row for each run. Each row names its experiment, so that the tables of several can be joined. */
export function runsCsv({ result, input, title, crystal }: Outcome): string {
  const runs = result.runs.map(
    (run, k) => new Map([...Object.entries(barrierColumns(result.barrier, k)), ...cellsOf(run)]),
  );
  const columns = [...new Set(runs.flatMap((cells) => [...cells.keys()]))];
  const potential = input.potential.file ?? input.potential.plugin ?? crystal.potential.name;
  return toCsv(
    [...columns, "length_unit", "energy_unit", "potential", "title"],
    runs.map((cells) => [
      ...columns.map((column) => cells.get(column)),
      ...[result.units.length, result.units.energy, potential, title],
    ]),
  );
}
