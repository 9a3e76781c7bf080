import { didYouMean, parseNumber } from "@optatc/core";
import { VECTOR_FORMS } from "./directions.js";
import { isTable } from "./keys.js";
import { VECTOR_KEYS } from "./vectors.js";
import type * as z from "zod/mini";

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];

const TYPES: Record<string, string> = {
  number: "a finite number",
  int: "a whole number",
  string: "text in quotes",
  boolean: "true or false",
  array: "a list in brackets",
  object: "a table",
  record: "a table",
};

function valueAt(value: unknown, path: Path): unknown {
  return path.reduce<unknown>((part, key) => (part as Record<PropertyKey, unknown>)?.[key], value);
}

function show(value: unknown): string {
  if (isTable(value)) return "a table";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : String(value);
}

/** The tables that a schema allows at `path`, narrowed by the `kind` that `value` has there. */
function shapeAt(schema: z.core.$ZodType, value: unknown, path: Path): z.core.$ZodShape {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if (def.type === "optional") return shapeAt(def.innerType, value, path);
  if (def.type === "array") return shapeAt(def.element, valueAt(value, path.slice(0, 1)), path.slice(1));
  if (def.type === "union") {
    const kind = valueAt(value, ["kind"]) as string;
    const chosen = def.options.find((option) => option._zod.propValues?.kind?.has(kind));
    return chosen ? shapeAt(chosen, value, path) : {};
  }
  if (def.type !== "object") return {};
  return path.length === 0
    ? def.shape
    : shapeAt(def.shape[String(path[0])], valueAt(value, [path[0]]), path.slice(1));
}

/** The sentences for a word that is not among the choices. */
export function notAmong(key: string, value: unknown, choices: readonly string[]): string {
  const cause = value === undefined ? "is missing" : `cannot be ${show(value)}`;
  const guess = typeof value === "string" ? didYouMean(value.slice(0, 60), choices) : "";
  return `${key} ${cause}. ${guess && `${guess} `}Choose from: ${choices.join(", ")}.`;
}

function unknownKey(schema: z.ZodMiniType, root: unknown, path: Path, key: string): string {
  const known = Object.keys(shapeAt(schema, root, path));
  const home = ["crystal", "method", "solver", "body", "potential"].find(
    (table) => key !== "kind" && Object.hasOwn(shapeAt(schema, root, [table]), key),
  );
  const kind =
    ["defect", "final", "load", "potential"].includes(String(path[0])) && valueAt(root, [...path, "kind"]);
  const hint = didYouMean(key.slice(0, 60), known) || (home ? `It belongs under [${home}].` : "");
  const owner = typeof kind === "string" ? `The keys of ${kind} are` : "The keys here are";
  return `unknown key "${[...path, key.slice(0, 60)].join(".")}". ${hint && `${hint} `}${owner} ${known.join(", ")}.`;
}

/**
 * One of zod's findings about `root`, as sentences that name the key and the cure.
 * The published declarations leave it out, since users do not have zod's.
 * @internal
 */
export function explain(issue: Issue, schema: z.ZodMiniType, root: unknown): string {
  const key = issue.path.join(".") || "the experiment";
  const value = valueAt(root, issue.path);
  switch (issue.code) {
    case "unrecognized_keys":
      return unknownKey(schema, root, issue.path, issue.keys[0]);
    case "invalid_value":
      return notAmong(key, value, issue.values.map(String));
    case "invalid_union": {
      if ("options" in issue && issue.options) return notAmong(key, value, issue.options.map(String));
      // Every other union is of one value and a list.
      const [inner] = issue.errors[Array.isArray(value) ? 1 : 0];
      return explain({ ...inner, path: [...issue.path, ...inner.path] }, schema, root);
    }
    case "invalid_type": {
      const expected = TYPES[issue.expected] ?? issue.expected;
      if (value === undefined) return `${key} is missing. Give ${expected}.`;
      if (typeof value === "string" && VECTOR_KEYS.includes(String(issue.path.at(-1))))
        return `${key} takes ${VECTOR_FORMS}, not ${show(value)}.`;
      const comma = typeof value === "string" && /^[+-]?\d+,\d+$/.test(value);
      const quoted = typeof value === "string" && parseNumber(value) !== undefined;
      const cure = comma
        ? " Write a decimal point, not a decimal comma."
        : quoted
          ? " Remove the quotes."
          : "";
      return `${key} must be ${expected}, not ${show(value)}.${cure}`;
    }
    case "too_small":
      if (issue.origin === "array" || issue.origin === "string") return `${key} is empty. Fill or remove it.`;
      return `${key} must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}, not ${show(value)}.`;
    case "too_big": {
      if (issue.origin === "string") return `${key} is longer than the limit of ${issue.maximum} characters.`;
      if (!Array.isArray(value))
        return `${key} must be ${issue.inclusive ? "at most" : "less than"} ${issue.maximum}, not ${show(value)}.`;
      const comma = issue.maximum <= 4 && value.every(Number.isInteger);
      return `${key} has ${value.length} entries, and takes at most ${issue.maximum}.${comma ? " If those are decimal commas, write decimal points." : ""}`;
    }
    default:
      return `${key} cannot be ${show(value)}.`;
  }
}
