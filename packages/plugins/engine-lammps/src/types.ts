import { elementOf, elementOfMass, elementOfNumber, InputError, parseNumber } from "@optatc/core";
import type { Commands } from "./commands.js";
import { splineElements } from "./parameter-files.js";

/** More atom types than this are taken for a slip. */
const MAX_TYPES = 200;

/** The element of each atom type, where it is known. */
type Stated = (string | undefined)[];

/** What is asked of the atom types. */
export interface TypeRequest {
  /** The user's own list of their names. */
  readonly given?: readonly string[];
  /** The elements that will be needed. */
  readonly wanted: readonly string[];
  /** Whether `wanted` is in the order of the types that nothing names. */
  readonly inOrder?: boolean;
  /** The text of a file that the commands name, by its path. */
  read(path: string): string;
}

/** The pair style that a `pair_coeff` line is for, and the words that it gets. */
function argumentsOf(words: readonly string[], { styles }: Commands): { style: string; rest: string[] } {
  if (!styles[0].startsWith("hybrid")) return { style: styles[0], rest: words.slice(2) };
  const isRepeated = styles.filter((style) => style === words[2]).length > 1;
  return { style: words[2], rest: words.slice(isRepeated ? 4 : 3) };
}

/** The label of each atom type at the end of a `pair_coeff * *` line, such as `Ni4` or `NULL`. */
function labelsOf(style: string, words: readonly string[], { files }: Commands): readonly string[] {
  if (/^table/.test(style)) return [];
  const isFile = (word: string, k: number): boolean =>
    word.includes(".") || (files.has(word) && (k === 0 || elementOf(word) !== word));
  const start =
    words.findLastIndex((word, k) => word !== "NULL" && (isFile(word, k) || !elementOf(word))) + 1;
  const labels = words.slice(start);
  // MEAM lists the library's entries first, then a parameter file, which may be NULL.
  return /^meam(\/(c|ms))?(\/kk)?$/.test(style) && start === 1
    ? labels.slice(labels.indexOf("NULL") + 1)
    : labels;
}

/** The atomic number that a line for one element states: in its embedded-atom file, or as ZBL's nuclear charge. */
function atomicNumber(
  style: string,
  [first = ""]: readonly string[],
  text: (link: string) => string,
): number {
  if (/^zbl(\/|$)/.test(style)) return Number(first);
  if (!/^eam(\/(opt|omp|gpu|intel|kk))?$/.test(style)) return 0;
  return parseNumber(text(first).split("\n", 2)[1]?.trim().split(/\s+/)[0] ?? "") ?? 0;
}

/** The element of each atom type: by the `pair_coeff` lines' labels, else by its own label, atomic number or mass. */
function statedTypes(commands: Commands, read: TypeRequest["read"]): Stated {
  const { coefficients, kimSpecies, files, labels, masses } = commands;
  if (kimSpecies) return kimSpecies.map(elementOf);
  const [listed, numbered]: Stated[] = [[], []];
  const text = (link: string): string => (files.has(link) ? read(files.get(link) as string) : "");
  let [count, everyType]: [number, string?] = [0];
  for (const words of coefficients) {
    const { style, rest } = argumentsOf(words, commands);
    const isGeneral = words[0] === "*" && words[1] === "*";
    for (const [type, label] of (isGeneral ? labelsOf(style, rest, commands) : []).entries())
      listed[type] = label === "NULL" ? listed[type] : elementOf(label);
    const order = style === "meam/spline" && splineElements(text(rest[0]));
    if (order && order.some((name, k) => rest[k + 1] !== name && order.includes(rest[k + 1])))
      throw new InputError(
        `LAMMPS's meam/spline takes the elements in the order of ${rest[0]}, whatever the pair_coeff line says. List them as ${order.join(" ")}.`,
      );
    const element = elementOfNumber(atomicNumber(style, rest, text));
    if (isGeneral) everyType = element ?? everyType;
    else if (words[0] === words[1]) numbered[Number(words[0]) - 1] = element;
    count = Math.max(count, ...(words.slice(0, 2).join(" ").match(/\d+/g) ?? []).map(Number));
  }
  // Without a list or numbers, the lines hold for any number of types.
  count = Math.max(count, listed.length) || Math.max(everyType ? 1 : 0, ...labels.values(), ...masses.keys());
  const labelled = new Map([...labels].map(([label, type]) => [type, elementOf(label)]));
  return Array.from(
    { length: Math.min(count, MAX_TYPES) },
    (_, k) =>
      listed[k] ?? labelled.get(k + 1) ?? numbered[k] ?? everyType ?? elementOfMass(masses.get(k + 1) ?? 0),
  );
}

/**
 * The names of LAMMPS's atom types. Without the user's list, types keep the elements that the commands give them, and
 * the others take the wanted elements, if there is only one way to do that.
 */
export function atomTypes(commands: Commands, { given, wanted, inOrder, read }: TypeRequest): string[] {
  const stated = statedTypes(commands, read);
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
  const unnamed = stated.flatMap((element, type) => (element ? [] : [type + 1]));
  // Lines such as "pair_coeff * * 0.4 2.3" treat all types alike.
  const areAlike = commands.coefficients.every(([i, j]) => i === "*" && j === "*") && !stated.some(Boolean);
  if (!areAlike && !inOrder && unnamed.length > 1 && spare.length > 0)
    throw new InputError(
      `Nothing in the commands says which of the atom types ${unnamed.join(", ")} is ${spare[0]}. Give each type its mass, or list the elements of all types in order, in the form --set 'potential.elements=["A","B"]'.`,
    );
  if (!stated.some(Boolean)) stated.length = Math.max(stated.length, spare.length, 1);
  return Array.from(stated, (element, type) => {
    const name = element ?? spare.shift() ?? (stated.length === 1 ? "X" : `X${type + 1}`);
    return element && stated.indexOf(element) < type ? `${element}${type + 1}` : name;
  });
}
