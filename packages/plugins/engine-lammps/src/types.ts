import { elementOf, InputError } from "@optatc/core";
import type { Commands } from "./commands.js";

/** More atom types than this are taken for a slip. */
const MAX_TYPES = 200;

/** The label of each atom type at the end of a `pair_coeff * *` line, such as `Ni4` or `NULL`. */
function labelsOf(words: readonly string[], styles: readonly string[]): readonly string[] {
  const style = styles[0].startsWith("hybrid") ? words[2] : styles[0];
  if (words[0] !== "*" || words[1] !== "*" || /^table/.test(style)) return [];
  const start =
    words.findLastIndex((word) => word !== "NULL" && (word.includes(".") || !elementOf(word))) + 1;
  const labels = words.slice(start);
  // MEAM lists the library's entries first, then a parameter file, which may be NULL.
  const afterLibrary = start === (style === styles[0] ? 3 : 4);
  return /^meam(\/(c|ms))?(\/kk)?$/.test(style) && afterLibrary
    ? labels.slice(labels.indexOf("NULL") + 1)
    : labels;
}

/** The element that the commands give each atom type, where they give one. */
function statedTypes({ coefficients, styles, kimSpecies }: Commands): (string | undefined)[] {
  if (kimSpecies) return kimSpecies.map(elementOf);
  const stated: (string | undefined)[] = [];
  for (const words of coefficients) {
    for (const [type, label] of labelsOf(words, styles).entries())
      stated[type] ??= label === "NULL" ? undefined : elementOf(label);
    const numbers = words.slice(0, 2).flatMap((word) => word.match(/\d+/g) ?? []);
    stated.length = Math.max(stated.length, Math.min(MAX_TYPES, Math.max(0, ...numbers.map(Number))));
  }
  return [...stated];
}

/**
 * The names of LAMMPS's atom types. `given` is the user's list. Without it, types keep the elements that the commands
 * give them, and the others take the `wanted` elements in order.
 */
export function atomTypes(
  commands: Commands,
  given: readonly string[] | undefined,
  wanted: readonly string[],
): string[] {
  const stated = statedTypes(commands);
  if (given) {
    const swapped = given.findIndex(
      (name, type) => stated[type] && stated[type] !== name && stated.includes(name),
    );
    if (swapped < 0) return [...given];
    throw new InputError(
      `potential.elements calls atom type ${swapped + 1} ${given[swapped]}, but the commands make it ${stated[swapped]}. List the types in the commands' order.`,
    );
  }
  const spare = wanted.filter((name) => !stated.includes(name));
  // Lines such as "pair_coeff * * 0.4 2.3" hold for any number of types.
  if (!stated.some(Boolean)) stated.length = Math.max(stated.length, spare.length, 1);
  return Array.from(stated, (element, type) => {
    const name = element ?? spare.shift() ?? (stated.length === 1 ? "X" : `X${type + 1}`);
    return element && stated.indexOf(element) < type ? `${element}${type + 1}` : name;
  });
}
