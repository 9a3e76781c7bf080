import { didYouMean, InputError, show } from "@optatc/core";

/** Returns what a value should have been, or nothing if it can be meant. */
export type Rule = (value: unknown, path: string, warnings: string[]) => string | undefined;

/** A rule for every key of a type, so that the compiler notices a key without one. */
export type Rules<T> = { readonly [Key in keyof T]-?: Rule };

const rule =
  (expected: string, holds: (value: unknown) => boolean): Rule =>
  (value) =>
    holds(value) ? undefined : expected;

/** For a key whose value is checked where it is used. */
export const anything: Rule = () => undefined;
/** A finite number. */
export const finite = rule("a finite number", Number.isFinite);
/** A number above zero. */
export const positive = rule("a positive number", (value) => typeof value === "number" && value > 0);
/** A number that is `least` or more. */
export const atLeast = (least: number): Rule =>
  rule(`a number of ${least} or more`, (value) => typeof value === "number" && value >= least);
/** A number of steps or threads. */
export const count = atLeast(1);
/** A switch. */
export const flag = rule("true or false", (value) => typeof value === "boolean");
/** A name. */
export const text = rule("a string", (value) => typeof value === "string");
/** A callback. */
export const callable = rule("a function", (value) => typeof value === "function");
/** A vector, or a list of radii. */
export const numbers = rule(
  "a list of numbers",
  (value) =>
    typeof value === "object" &&
    "length" in Object(value) &&
    Array.from(value as number[]).every(Number.isFinite),
);

/** One of some words. */
export function oneOf(...words: string[]): Rule {
  return (value) =>
    words.includes(value as string)
      ? undefined
      : `one of ${words.map(show).join(", ")}. ${didYouMean(String(value), words)}`.trim();
}

function enforce(check: Rule, value: unknown, path: string, warnings: string[]): void {
  const expected = check(value, path, warnings);
  if (expected)
    throw new InputError(`${path} is ${show(value)}. Give ${expected}${/[.?]$/.test(expected) ? "" : "."}`);
}

/** A list whose entries follow a rule. */
export function listOf(entry: Rule): Rule {
  return (value, path, warnings) => {
    if (!Array.isArray(value)) return "a list";
    value.forEach((item, k) => enforce(entry, item, `${path}[${k}]`, warnings));
    return undefined;
  };
}

/** An object with these keys, of which the `required` ones must be given. Any other key earns a warning. */
export function objectOf<T>(rules: Rules<T>, ...required: (keyof T & string)[]): Rule {
  const known = rules as Record<string, Rule>;
  return (value, path, warnings) => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) return "an object";
    const given = value as Record<string, unknown>;
    const strays = Object.keys(given)
      .filter((key) => !Object.hasOwn(known, key) && given[key] !== undefined)
      .map(
        (key) =>
          `${path}.${key} is not known, and is ignored. ${didYouMean(key, Object.keys(known)) || `The keys are ${Object.keys(known).join(", ")}.`}`,
      );
    const missing = required.find((key) => given[key] == null);
    if (missing) throw new InputError([`${path}.${missing} is missing.`, ...strays].join(" "));
    warnings.push(...strays);
    for (const [key, check] of Object.entries(known))
      if (given[key] != null) enforce(check, given[key], `${path}.${key}`, warnings);
    return undefined;
  };
}

/**
 * Checks the named arguments of a library call. A value that cannot be meant is refused. An unknown key is not, since a
 * program may pass one on purpose: it gives a process warning, which is also returned.
 */
export function checkArguments(named: Readonly<Record<string, readonly [Rule, unknown]>>): string[] {
  const warnings: string[] = [];
  for (const [name, [check, value]] of Object.entries(named)) enforce(check, value, name, warnings);
  for (const warning of warnings) process.emitWarning(warning, "OptAtCWarning");
  return warnings;
}
