import { parseFraction } from "@optatc/core";
import { optionsOf } from "../options/table.js";
import { COMPACT, indices, parseVector, plain } from "./directions.js";
import { isTable } from "./keys.js";

const keysOf = (kind: string): string[] =>
  optionsOf().flatMap(({ key, value }) => (value.vector === kind ? key : []));

/** The keys whose values are Miller indices. */
const INDEX_KEYS = keysOf("indices");

/** The keys whose values are vectors, in any table but the potential's. Each may be typed as in print. */
export const VECTOR_KEYS: readonly string[] = [...INDEX_KEYS, ...keysOf("position"), "force", "normal"];

function vectorOf(key: string, value: unknown, chain: boolean): unknown {
  const isIndices = INDEX_KEYS.includes(key);
  if (typeof value === "string")
    return parseVector(value, chain && !isIndices ? false : isIndices || undefined) ?? value;
  if (!Array.isArray(value)) return value;
  // TOML reads the unquoted [111] as a list of one number.
  const [first] = value as unknown[];
  if (isIndices && !chain && value.length === 1 && typeof first === "number" && COMPACT.test(String(first)))
    return indices(String(first));
  return value.map((entry: unknown) => {
    const number = typeof entry === "string" && entry.includes("/") ? parseFraction(plain(entry)) : NaN;
    return Number.isFinite(number) ? number : entry;
  });
}

/** A copy of an experiment's tables in which every vector is a list of numbers. What cannot be read stays as it is. */
export function withVectors(root: Record<string, unknown>): Record<string, unknown> {
  const { lattice, basis, file } = isTable(root.crystal) ? root.crystal : ({} as Record<string, unknown>);
  // In a chain, [110] is a position. A plugin may name the chain as its own lattice.
  const leftToPlugin = !(lattice ?? basis ?? file) && isTable(root.potential) && "plugin" in root.potential;
  const chain = lattice === "chain" || (Array.isArray(basis) && basis.length === 1);
  const convert = (key: string, value: unknown, depth: number): unknown => {
    if (VECTOR_KEYS.includes(key))
      return vectorOf(key, value, chain || (leftToPlugin && !INDEX_KEYS.includes(key)));
    if (depth === 0) return value;
    if (Array.isArray(value)) return value.map((item: unknown) => convert("", item, depth - 1));
    if (!isTable(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, item]) => [name, convert(name, item, depth - 1)]),
    );
  };
  return Object.fromEntries(
    Object.entries(root).map(([key, value]) => [
      key,
      key === "potential" || key === "sweep" ? value : convert("", value, 3),
    ]),
  );
}
