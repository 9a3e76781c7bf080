import { InputError } from "@optatc/core";
import { isTable, setKey, type Table } from "@optatc/experiment";

/** The most points of one sweep. */
export const MAX_POINTS = 100_000;

/** An experiment and the values that are put into it. */
export interface Grid {
  /** The experiment without its `sweep` table, not yet checked. */
  readonly base: Table;
  /** Each swept key with its values. */
  readonly axes: readonly (readonly [key: string, values: readonly unknown[]])[];
  /** In place of `base`: a whole experiment for each point. The one axis then holds their labels. */
  readonly experiments?: readonly Table[];
}

/** TOML reads the unquoted `crystal.a = […]` as a table within a table. */
function flatten(table: Table, prefix = "", depth = 0): [string, unknown][] {
  return Object.entries(table).flatMap(([key, value]): [string, unknown][] =>
    isTable(value) && depth < 8 ? flatten(value, `${prefix}${key}.`, depth + 1) : [[prefix + key, value]],
  );
}

/** Splits off the `sweep` table, less the `fixed` keys, and refuses one that is malformed or too large. */
export function makeGrid(raw: Table, source: string, fixed: readonly string[] = []): Grid {
  const { sweep, ...base } = raw;
  const example = 'such as "crystal.a" = [3.60, 3.62]';
  const entries = isTable(sweep) ? [...new Map(flatten(sweep))] : [];
  if (entries.length === 0) {
    throw new InputError(
      `${source}: there is nothing to sweep. Add a [sweep] table with a line ${example}, or use optatc run.`,
    );
  }
  const axes = entries
    .filter(([key]) => !fixed.includes(key))
    .map(([key, values]): [string, unknown[]] => {
      if (/^sweep\b/.test(key))
        throw new InputError(`${source}: the sweep table cannot sweep itself. Remove "${key}".`);
      if (Array.isArray(values) && values.length > 0) return [key, values];
      throw new InputError(`${source}: sweep."${key}" must be a list of at least one value, ${example}.`);
    });
  const count = pointCount({ base, axes });
  if (count > MAX_POINTS) {
    const sizes = axes.map(([, values]) => values.length).join(" × ");
    throw new InputError(
      `${source}: the sweep has ${count.toLocaleString("en")} points (${sizes}), and the limit is ` +
        `${MAX_POINTS.toLocaleString("en")}. Sweep fewer values, or split it over several folders.`,
    );
  }
  return { base, axes };
}

/** The number of combinations. */
export function pointCount(grid: Grid): number {
  return grid.axes.reduce((count, [, values]) => count * values.length, 1);
}

/** The value of each swept key at a point. The last key varies fastest. */
export function parametersAt(grid: Grid, index: number): Table {
  let stride = pointCount(grid);
  return Object.fromEntries(
    grid.axes.map(([key, values]) => {
      stride /= values.length;
      return [key, values[Math.floor(index / stride) % values.length]];
    }),
  );
}

/** The experiment at a point, not yet checked. A swept table is put in before a swept key within it. */
export function experimentAt(grid: Grid, index: number): Table {
  if (grid.experiments) return structuredClone(grid.experiments[index]);
  const [raw, parameters] = structuredClone([grid.base, parametersAt(grid, index)]);
  const depth = (key: string): number => key.split(/[.[]/).length;
  for (const key of Object.keys(parameters).sort((a, b) => depth(a) - depth(b)))
    setKey(raw, key, parameters[key]);
  return raw;
}

/** A point's parameters as one line of text. */
export function describe(parameters: Readonly<Table>): string {
  const parts = Object.entries(parameters).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
  return parts.join(", ") || "the only point";
}
