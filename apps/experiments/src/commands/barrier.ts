import { InputError } from "@optatc/core";
import { readVector, type Table } from "@optatc/experiment";
import { defectExperiment, isExtended, type DefectOptions } from "./defect.js";
import { COMMAND_LINE } from "./options.js";
import { solveAndPrint } from "./solve.js";

interface BarrierOptions extends DefectOptions {
  readonly to?: readonly string[];
  readonly toDirection?: readonly string[];
}

/** Whether two tables give one position, where the default is the origin. */
function atOnePlace(one: unknown, other: unknown): boolean {
  const [first, second] = [one, other].map((at) => (Array.isArray(at) ? (at as number[]) : []));
  if (typeof one === "string" || typeof other === "string") return one === other;
  return [0, 1, 2, 3].every((k) => Math.abs((first[k] ?? 0) - (second[k] ?? 0)) < 5e-3);
}

/** The defects at their new positions. One position moves the first defect, and any defect that was there takes its place. */
function moved(defects: readonly Table[], to: readonly string[]): Table[] {
  const places: unknown[] = to.map((text) => readVector("--to", text));
  if (places.length > 1 && places.length !== defects.length)
    throw new InputError(
      `There are ${defects.length} defects and ${places.length} of --to. Give one for the first, or one for each.`,
    );
  if (places.length === 1)
    places.push(...defects.slice(1).map(({ at }) => (atOnePlace(at, places[0]) ? defects[0].at : undefined)));
  return defects.map((table, k) =>
    places[k] === undefined ? { ...table } : { ...table, site: undefined, at: places[k] },
  );
}

function finalTables(defects: readonly Table[], { to = [], toDirection = [] }: BarrierOptions): Table[] {
  // Beside point defects, a dislocation or a plane stays where it is.
  const points = defects.filter(({ kind }) => !isExtended(kind as string));
  if (to.length + toDirection.length === 0 && points.length > 0)
    throw new InputError(
      "Say where the defect goes, as in --to 1/2,1/2,0, or turn a dumbbell with --to-direction.",
    );
  const tables = moved(points.length > 0 ? points : defects, to);
  const directed = tables.filter((table) => "direction" in table);
  if (toDirection.length > directed.length) {
    throw new InputError(
      directed.length === 0
        ? "--to-direction applies to dumbbell, crowdion only. Remove it."
        : `There are ${toDirection.length} of --to-direction, and only ${directed.length} of the defects can turn. Give one for each.`,
    );
  }
  toDirection.forEach((text, k) => (directed[k].direction = readVector("--to-direction", text)));
  return tables;
}

/** `optatc barrier`. */
export async function barrier(names: readonly string[], options: BarrierOptions): Promise<void> {
  const raw = defectExperiment(names, options);
  await solveAndPrint(
    { ...raw, final: finalTables(raw.defect as Table[], options) },
    COMMAND_LINE,
    ".",
    options,
  );
}
