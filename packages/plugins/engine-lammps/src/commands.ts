import { basename, dirname } from "node:path";
import { didYouMean, InputError, parseNumber } from "@optatc/core";
import { spell, splitLines, type Line, type Word } from "./words.js";

/** The part of a LAMMPS input that defines a potential. */
export interface Commands {
  /** The commands that come before the box is made. */
  readonly setup: readonly string[];
  /** The commands that come after. */
  readonly lines: readonly string[];
  /** The path of each file that the commands name, by the plain name under which LAMMPS gets it. */
  readonly files: ReadonlyMap<string, string>;
  /** The paths of the included files. */
  readonly included: readonly string[];
  /** The words of the `pair_style` line. */
  readonly styles: readonly string[];
  /** The words of each `pair_coeff` line. */
  readonly coefficients: readonly (readonly string[])[];
  /** The elements that a `kim interactions` line names. */
  readonly kimSpecies?: readonly string[];
  /** The names of the commands that were left out. */
  readonly ignored: readonly string[];
}

/** How the files that commands name are found and read. */
export interface Files {
  /** The path of a file, looked for in `folder` first. */
  locate(name: string, folder: string): string | undefined;
  /** Its text. */
  read(path: string): string;
}

const PAIR_COMMANDS = ["pair_style", "pair_coeff", "pair_modify"];
/** Variables of other styles read files or run code. */
const TEXT_VARIABLES = ["string", "index"];
/** Pair styles that need charges, or sum over the whole crystal. */
const CHARGED = /(^|\/)(coul|tip4p|dipole|long|msm)(\/|$)|^(reax|comb|smtbq)/;
const NO_CHARGES =
  "Charges and long-range Coulomb sums are not supported: the far field here is elastic, not electrostatic.";
/** Includes may nest this deep, and number this many. */
const MAX_INCLUDES = 32;

/** Why a command can be neither passed on nor left out, since the forces would then be those of another potential. */
function objection([command, ...words]: readonly string[]): string | undefined {
  const charged = command === "pair_style" && words.find((word) => CHARGED.test(word) && !word.includes("."));
  if (charged) return `the pair style ${charged} needs charges or a long-range sum. ${NO_CHARGES}`;
  if (command === "kspace_style" && words[0] !== "none")
    return `kspace_style ${words[0]} is refused. ${NO_CHARGES}`;
  if (command === "fix" && /^(qeq|acks2)/.test(words[2])) return `fix ${words[2]} is refused. ${NO_CHARGES}`;
  if (command === "set" && words.includes("charge")) return `set charge is refused. ${NO_CHARGES}`;
  if (command === "units" && words[0] !== "metal")
    return `units ${words[0]} are not supported. Give the potential in units metal (eV and Å).`;
  if (/^(bond|angle|dihedral|improper)_style$/.test(command) && words[0] !== "none")
    return `${command} needs a fixed topology, which a crystal with defects lacks. Only pair styles are supported.`;
  if (command === "if" && words.some((word) => /^\s*(pair_|include|variable|kim)/.test(word)))
    return "a potential that depends on an if cannot be followed. Keep only the lines of the branch that you want.";
  const guess = PAIR_COMMANDS.includes(command) ? "" : didYouMean(command, PAIR_COMMANDS);
  return guess && command !== "pair_write" ? `there is no command ${command}. ${guess}` : undefined;
}

class Reader implements Commands {
  setup: string[] = [];
  lines: string[] = [];
  files = new Map<string, string>();
  included: string[] = [];
  styles: string[] = [];
  coefficients: string[][] = [];
  kimSpecies?: string[];
  ignored: string[] = [];
  readonly #texts = new Map<string, string>();
  readonly #formulas: { name: string; line: string }[] = [];
  readonly #disk: Files;

  constructor(disk: Files) {
    this.#disk = disk;
  }

  read(text: string, source: string, folder: string): void {
    for (const { words, place } of splitLines(text, source))
      this.#take({ words: words.flatMap((word) => this.#substitute(word)), place }, folder);
  }

  /** Puts in the variables that hold text, since they may name files. LAMMPS evaluates the formulas. */
  #substitute(word: Word): Word[] {
    if (word.quoted) return [word];
    const text = word.text.replace(
      /\$\{(\w+)\}|\$(\w)/g,
      (all, long, short) => this.#texts.get(long ?? short) ?? all,
    );
    if (text === word.text) return [word];
    return text.split(/\s+/).flatMap((part) => (part ? [{ text: part, quoted: false }] : []));
  }

  /** Swaps the name of a file for a plain one, so that no character of its path means anything to LAMMPS. */
  #link(word: Word, folder: string): Word {
    const path = parseNumber(word.text) === undefined && this.#disk.locate(word.text, folder);
    if (!path) return word;
    let text = basename(word.text).replace(/^\.|[^\w.+-]/g, "_");
    while ((this.files.get(text) ?? path) !== path) text = `_${text}`;
    this.files.set(text, path);
    return { text, quoted: false };
  }

  /** Passes a command on, after the formulas that it may use. */
  #pass(words: readonly Word[], place: string): void {
    const line = words.map((word) => spell(word, place)).join(" ");
    const needed = [line];
    for (const formula of this.#formulas.toReversed())
      if (needed.some((text) => new RegExp(`(\\$\\{?|v_)${formula.name}`).test(text)))
        needed.unshift(formula.line);
    this.lines.push(...needed);
  }

  #take({ words, place }: Line, folder: string): void {
    const texts = words.map(({ text }) => text);
    const [command = "", first, second] = texts;
    const problem = objection(texts);
    if (problem) throw new InputError(`${place}: ${problem}`);
    const kim = /^kim[ _](init|interactions|param)\b/.exec(texts.join(" "))?.[1];
    const rest = texts.slice(command === "kim" ? 2 : 1);

    if (PAIR_COMMANDS.includes(command)) {
      const linked = words.map((word, k) => (k === 0 ? word : this.#link(word, folder)));
      const given = linked.slice(1).map(({ text }) => text);
      if (command === "pair_style") [this.styles, this.coefficients] = [given, []];
      if (command === "pair_coeff") this.coefficients.push(given);
      this.#pass(linked, place);
    } else if (command === "include") this.#include(first ?? "", place, folder);
    else if (command === "variable" && /^\w+$/.test(first) && TEXT_VARIABLES.includes(second)) {
      if (second === "string" || !this.#texts.has(first)) this.#texts.set(first, texts[3] ?? "");
      this.#formula(
        first,
        `string ${spell({ text: this.#texts.get(first) as string, quoted: true }, place)}`,
      );
    } else if (command === "variable" && /^\w+$/.test(first) && second === "equal")
      this.#formula(
        first,
        words
          .slice(2)
          .map((word) => spell(word, place))
          .join(" "),
      );
    else if (command === "newton" && /^(on|off)$/.test(first)) this.setup.push(`newton ${first}`);
    else if (command === "comm_modify" || (kim === "param" && rest[0] === "set")) this.#pass(words, place);
    else if (kim === "init") {
      if (!/^\w+$/.test(rest[0] ?? "") || rest[1] !== "metal")
        throw new InputError(`${place}: write it as kim init MODEL metal.`);
      this.setup.push(`kim init ${rest[0]} metal`);
    } else if (kim === "interactions") {
      this.kimSpecies = rest;
      this.#pass(words, place);
    } else if (command !== "units" && !this.ignored.includes(command)) this.ignored.push(command);
  }

  #formula(name: string, definition: string): void {
    this.#formulas.push({ name, line: `variable ${name} ${definition}` });
  }

  #include(name: string, place: string, folder: string): void {
    const path = this.#disk.locate(name, folder);
    if (!path) throw new InputError(`${place}: there is no file "${name}" to include.`);
    if (this.included.push(path) > MAX_INCLUDES)
      throw new InputError(`${place}: there are over ${MAX_INCLUDES} includes. Does a file include itself?`);
    this.read(this.#disk.read(path), name, dirname(path));
  }
}

/**
 * Picks the commands that define a potential out of LAMMPS input. Nothing else reaches LAMMPS, so a `shell`, `run` or
 * `write_data` in the text does nothing. `source` names the text in messages, and its files are looked for in `folder`.
 */
export function readCommands(text: string, source: string, folder: string, disk: Files): Commands {
  const reader = new Reader(disk);
  reader.read(text, source, folder);
  if (!reader.kimSpecies && (reader.styles.length === 0 || reader.coefficients.length === 0)) {
    const missing = reader.styles.length === 0 ? "pair_style line" : "pair_coeff line after its pair_style";
    throw new InputError(`${source} has no ${missing}, so it defines no potential.`);
  }
  return reader;
}
