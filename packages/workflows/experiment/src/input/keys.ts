import { InputError } from "@optatc/core";
import { optionsOf } from "../options/table.js";

/** The keys that hold a list of defect tables. */
export const DEFECT_LISTS: readonly string[] = ["defect", "final"];

/** A TOML table before it is checked. */
export type Table = Record<string, unknown>;

/** Whether a value is a table, as opposed to a list, a date or a scalar. */
export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/** The entries of a table by their dotted keys. TOML reads the unquoted `crystal.a = […]` as a table within a table. */
export function dottedEntries(table: Table, prefix = "", depth = 0): [string, unknown][] {
  return Object.entries(table).flatMap(([key, value]): [string, unknown][] =>
    isTable(value) && depth < 8
      ? dottedEntries(value, `${prefix}${key}.`, depth + 1)
      : [[prefix + key, value]],
  );
}

/** Pairs of keys that exclude each other, by table. */
export const ALTERNATIVES: readonly (readonly [table: string, first: string, second: string])[] = [
  ["potential", "kind", "plugin"],
  ...optionsOf().flatMap(({ table, key, excludes = [] }) =>
    excludes.map((other) => [table, key, other] as const),
  ),
];

const RESERVED = ["__proto__", "constructor", "prototype"];

/**
 * Sets a dotted key such as `defect.0.at` in place, making the tables on the way, and removes the key that it
 * excludes. Lists count from 0; `defect.at` means the only defect.
 */
export function setKey(raw: Table, dottedKey: string, value: unknown): void {
  const refuse = (problem: string): never => {
    throw new InputError(`The key "${dottedKey}" cannot be set: ${problem}.`);
  };
  const parts = dottedKey
    .replace(/\[(\d+)\]/g, ".$1")
    .split(".")
    .map((part) => part.trim());
  if (parts.length > 8 || parts.some((part) => part === "" || RESERVED.includes(part)))
    refuse("write it like method.r_core or defect.0.at");
  const isIndex = (part: string): boolean => /^\d+$/.test(part);
  const [top] = parts;
  if (DEFECT_LISTS.includes(top) && parts.length > 1 && !isIndex(parts[1])) {
    const tables = raw[top];
    if (Array.isArray(tables) && tables.length > 1)
      refuse(`there are ${tables.length} defects, so say which, as in ${top}.0.${parts[1]}`);
    parts.splice(1, 0, "0");
  }
  if (DEFECT_LISTS.includes(top) && isTable(raw[top])) raw[top] = [raw[top]];
  let holder = raw;
  parts.forEach((part, k) => {
    const path = parts.slice(0, k).join(".");
    if (Array.isArray(holder) && !(isIndex(part) && Number(part) <= holder.length))
      refuse(`${path} is a list of ${holder.length}, counted from 0`);
    const key = Array.isArray(holder) ? String(Number(part)) : part;
    if (k === parts.length - 1) {
      for (const [table, ...pair] of ALTERNATIVES)
        if (table === path && pair.includes(key)) delete holder[pair[1 - pair.indexOf(key)]];
      holder[key] = value;
      return;
    }
    if (!Object.hasOwn(holder, key)) holder[key] = isIndex(parts[k + 1]) ? [] : {};
    if (!isTable(holder[key]) && !Array.isArray(holder[key]))
      refuse(`${parts.slice(0, k + 1).join(".")} is a single value`);
    holder = holder[key] as Table;
  });
}
