import { toCsv } from "@optatc/formats";
import { barrierCells, componentCells, crackCells, type RunResult } from "@optatc/results";
import type { Outcome } from "../result.js";

/** A run's numbers, words and flags by name, with its tensors and the core's position taken apart. */
function cellsOf(run: RunResult): Map<string, unknown> {
  const plain = Object.entries(run).filter(([, value]) => typeof value !== "object");
  const cells = new Map([...plain, ...componentCells("run", run)]);
  run.core?.position.slice(0, 2).forEach((value, axis) => cells.set(`core_${"xy"[axis]}`, value));
  return cells;
}

/** A row for each run. Each row names its experiment, so that the tables of several can be joined. */
export function runsCsv({ result, input, title, crystal }: Outcome): string {
  const runs = result.runs.map(
    (run, k) =>
      new Map([...barrierCells(result.barrier, k), ...crackCells(result.crack, k), ...cellsOf(run)]),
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
