import { commaList, InputError, parseFraction } from "@optatc/core";
import type { Rows } from "@optatc/results";
import * as z from "zod/mini";
import { parseVector, VECTOR_FORMS } from "../input/directions.js";
import { LIMITS } from "../limits.js";
import * as rules from "./rules.js";

/** A kind of value, as an experiment file, a library call and a flag each give it. */
export interface Value<Type = unknown> {
  /** What an experiment file may hold. The published declarations leave it out, since users do not have zod's. @internal */
  readonly schema: z.ZodMiniType;
  /** What the library takes. It is more lenient than the schema, as a program may pass Infinity or a typed array. */
  readonly rule: rules.Rule;
  /** Reads the text of a flag. Default: the text is the value. */
  readonly read?: (flag: string, text: string) => unknown;
  /** Whether it is a word of a fixed list, and so may come in any letter case. */
  readonly isWord?: boolean;
  /** A vector may be typed as in print. Of `indices`, a lone number such as 110 is read digit by digit. */
  readonly vector?: "indices" | "position";
  /** Never set: it carries the type. */
  readonly type?: Type;
}

/** The value of a numeric flag. It may be a fraction. */
export function readNumber(flag: string, text: string): number {
  const value = parseFraction(text);
  if (Number.isFinite(value)) return value;
  const comma = /^[+-]?\d+,\d+$/.test(text) ? " Write a decimal point, not a decimal comma." : "";
  throw new InputError(`${flag} takes a number, not "${text}".${comma}`);
}

/** The value of a flag that is a vector. The text stays if its meaning depends on the lattice. */
export function readVector(flag: string, text: string): number[] | string {
  const vector = parseVector(text, false);
  if (!vector) throw new InputError(`${flag} takes ${VECTOR_FORMS}, not "${text}".`);
  return vector.length === parseVector(text, true)?.length ? vector : text;
}

/** Numbers are separated by commas or spaces, and may stand in brackets. Names are separated by commas. */
function readList({ read }: Value, flag: string, text: string): unknown[] {
  if (!read) return commaList(text);
  const entries = text.replace(/^\s*[[(]|[\])]\s*$/g, "").trim();
  return entries.split(/\s*,\s*|\s+/).map((entry) => read(flag, entry));
}

/** A list of at most `most` entries. */
export function list<Type>(entry: Value<Type>, most: number): Value<readonly Type[]> {
  return {
    schema: z.array(entry.schema).check(z.minLength(1), z.maxLength(most)),
    rule: rules.listOf(entry.rule),
    read: (flag, text) => readList(entry, flag, text),
    isWord: entry.isWord,
  };
}

/** One value, or a list with one for each run. */
export function oneOrMore<Type>(entry: Value<Type>): Value<Type | readonly Type[]> {
  const several = list(entry, LIMITS.runs);
  return {
    ...several,
    schema: z.union([entry.schema, several.schema]),
    rule: (value, ...rest) => (Array.isArray(value) ? several : entry).rule(value, ...rest),
  };
}

/** A whole number from 1 to `most`. */
export function count(most = Number.MAX_SAFE_INTEGER): Value<number> {
  return { schema: z.int().check(z.gte(1), z.lte(most)), rule: rules.count, read: readNumber };
}

/** A whole number from 0 to `most`. */
export function countOrNone(most: number): Value<number> {
  return { schema: z.int().check(z.gte(0), z.lte(most)), rule: rules.finite, read: readNumber };
}

/** A number above `least`, and below `most` if that is given. */
export function above(least: number, most?: number): Value<number> {
  const schema = z.number().check(z.gt(least), ...(most === undefined ? [] : [z.lt(most)]));
  return { schema, rule: rules.positive, read: readNumber };
}

/** One of some words. */
export function word<const Word extends string>(...words: Word[]): Value<Word> {
  return { schema: z.enum(words), rule: rules.oneOf(...words), isWord: true };
}

/** One of some names in an experiment file. The library checks it where it is used, in any letter case. */
export function nameAmong(names: readonly string[]): Value<string> {
  return { ...word(...names), rule: rules.text };
}

/** Any finite number. */
export const number: Value<number> = { schema: z.number(), rule: rules.finite, read: readNumber };
/** A number above zero. */
export const positive: Value<number> = above(0);
/** A length that may be zero. */
export const distance: Value<number> = { ...number, schema: z.number().check(z.gte(0)) };
/** True or false. Its flag takes no value. */
export const toggle: Value<boolean> = { schema: z.boolean(), rule: rules.flag };
/** A name or a path. */
export const name: Value<string> = {
  schema: z.string().check(z.minLength(1), z.maxLength(4096)),
  rule: rules.text,
};
/** A Cartesian vector. */
export const vector: Value<readonly number[]> = { ...list(number, 3), rule: rules.numbers };
/** A matrix, by rows. */
export const matrix: Value<Rows> = list(vector, 3);
/** A position in the cell's axes, where a hexagonal crystal also takes four Miller-Bravais indices. */
export const position: Value<readonly number[]> = {
  ...list(number, 4),
  rule: rules.numbers,
  read: readVector,
  vector: "position",
};
/** A direction or a plane, in the same axes. */
export const indices: Value<readonly number[]> = { ...position, vector: "indices" };

/** Core radii. A flag gives them in rising order, which also tells a decimal comma from a list. */
export const radii: Value<number | readonly number[]> = {
  ...oneOrMore(positive),
  read(flag, text) {
    const all = readList(positive, flag, text) as number[];
    if (all.some((radius, k) => k > 0 && radius <= all[k - 1]))
      throw new InputError(
        `${flag} ${text}: give radii in rising order, and with decimal points, not decimal commas.`,
      );
    return all.length === 1 ? all[0] : all;
  },
};

/** The degree of the elements. */
export const degree: Value<1 | 2> = { schema: z.literal([1, 2]), rule: rules.count, read: readNumber };

/** A gap between planes of atoms, by name or by rank. */
export const gap: Value<"shuffle" | "glide" | number> = {
  schema: z.union([z.enum(["shuffle", "glide"]), count(128).schema]),
  rule: rules.anything,
  read: (_, text) => (/^\d+$/.test(text) ? Number(text) : text),
  isWord: true,
};

/** An energy for each of some elements. */
export const energies: Value<Readonly<Record<string, number | "bulk">>> = {
  schema: z.record(name.schema as z.ZodMiniString, z.union([z.number(), z.literal("bulk")])),
  rule: (value) =>
    Object(value) === value && !Array.isArray(value) ? undefined : "an object such as { Ni: -4.45 }",
};

/** A mass for each of some elements. Its flag is written as in `H=2.014,Li=6.015`. */
export const masses: Value<Readonly<Record<string, number>>> = {
  schema: z.record(name.schema as z.ZodMiniString, positive.schema),
  rule: (value) =>
    Object(value) === value && !Array.isArray(value) ? undefined : "an object such as { H: 2.014 }",
  read(flag, text) {
    const pairs = commaList(text).map((entry) => entry.split("=").map((part) => part.trim()));
    if (pairs.some((pair) => pair.length !== 2))
      throw new InputError(`${flag} takes elements with their masses, as in H=2.014, not "${text}".`);
    return Object.fromEntries(pairs.map(([element, mass]) => [element, readNumber(flag, mass)]));
  },
};

/** Temperatures. */
export const temperatures: Value<readonly number[]> = list(positive, LIMITS.temperatures);

/** A face of a convex body. */
export const face: Value<{ readonly normal: readonly number[]; readonly offset: number }> = {
  schema: z.strictObject({ normal: vector.schema, offset: z.number() }),
  rule: rules.objectOf({ normal: rules.numbers, offset: rules.finite }, "normal", "offset"),
};
