import { basename } from "node:path";
import { InputError, parseNumber } from "@optatc/core";
import { Calculator } from "./calculator.js";
import { CHECKED, objection, PAIR_COMMANDS } from "./objections.js";
import { Script, type Command, type Files } from "./script.js";
import { Variables } from "./variables.js";
import { spell, splitWords } from "./words.js";

/** The part of a LAMMPS input that defines a potential, with every variable replaced by its value. */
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
  /** The number of the atom type that each label of a `labelmap` stands for. */
  readonly labels: ReadonlyMap<string, number>;
  /** The mass of each atom type that has one of its own, by its number. */
  readonly masses: ReadonlyMap<number, number>;
  /** The names of the commands that were left out. */
  readonly ignored: readonly string[];
}

/** Where a script stands, and what reads it. */
export interface ScriptOptions {
  /** Names the text in messages. */
  readonly source: string;
  /** Where its files are looked for first. */
  readonly folder: string;
  readonly disk: Files;
  /** The LAMMPS program that evaluates its variables. */
  readonly executable?: string;
}

/** The version of LAMMPS in which `meam/c` became `meam`. */
const MEAM_RENAMED = 20210702;

/** A command that is passed on. */
interface Passed {
  readonly words: readonly string[];
  readonly place: string;
}

class Reader {
  readonly setup: string[] = [];
  readonly labels = new Map<string, number>();
  readonly masses = new Map<number, number>();
  readonly ignored = new Set<string>();
  readonly files = new Map<string, string>();
  /** The commands since the present pair style began. */
  pair: Passed[] = [];
  /** The commands that outlast a pair style. */
  readonly lasting: Passed[] = [];
  #cleared = false;
  readonly #disk: Files;
  readonly #variables: Variables;

  constructor(disk: Files, variables: Variables) {
    this.#disk = disk;
    this.#variables = variables;
  }

  take(command: Command): void {
    const { name, text, place, doubt } = command;
    const kim = /^kim[ _]+(init|interactions|param(?= +set))\b/.exec(text)?.[1];
    const isPassed = kim || [...PAIR_COMMANDS, "newton", "comm_modify", "labelmap"].includes(name);
    if (isPassed && doubt)
      throw new InputError(`${place}: this ${name} ${doubt}. Keep only the lines that you want.`);
    const words = isPassed || CHECKED.test(name) ? command.words() : splitWords(text).slice(1);
    const problem = objection(name, words);
    if (problem) throw new InputError(`${place}: ${problem}`);

    if (PAIR_COMMANDS.includes(name)) this.#takePair(command, words);
    else if (kim) this.#takeKim(kim, name === "kim" ? words.slice(1) : words, place);
    else if (name === "newton" && /^(on|off)$/.test(words[0])) this.setup.push(`newton ${words[0]}`);
    else if (name === "comm_modify") this.lasting.push({ words: [name, ...words], place });
    else if (name === "labelmap" && words[0] === "atom")
      for (let k = 1; k + 1 < words.length; k += 2) this.labels.set(words[k + 1], Number(words[k]));
    else if (name === "mass") this.#takeMass(command);
    else if (name !== "units") this.ignored.add(name);
    // A loop may end in a clear, so it takes effect only with the next pair style.
    if (name === "clear") this.#cleared = true;
  }

  #takePair({ name, place, folder }: Command, given: readonly string[]): void {
    const words = given.map((word, k) => {
      if (name === "pair_coeff" && k < 2) return String(this.labels.get(word) ?? word);
      if (/^meam\/c(\/|$)/.test(word) && this.#version(place) >= MEAM_RENAMED) return word.replace("/c", "");
      return k === 0 ? word : this.#link(word, folder);
    });
    if (name === "pair_style") {
      // LAMMPS keeps the coefficients when a style is named again.
      if (this.#cleared || this.pair[0]?.words[1] !== words[0]) this.pair = [];
      this.#cleared = false;
    }
    this.pair.push({ words: [name, ...words], place });
  }

  #takeKim(action: string, words: readonly string[], place: string): void {
    if (action === "interactions") this.pair = [];
    if (action !== "init") this.pair.push({ words: ["kim", action, ...words], place });
    else if (/^\w+$/.test(words[0] ?? "") && words[1] === "metal")
      this.setup.push(`kim init ${words[0]} metal`);
    else throw new InputError(`${place}: write it as kim init MODEL metal.`);
  }

  /** A mass only helps to name a type, so one that cannot be known is no error. */
  #takeMass(command: Command): void {
    try {
      const [type, mass] = command.words();
      const number = this.labels.get(type) ?? Number(type);
      if (number > 0 && !command.doubt) this.masses.set(number, Number(mass));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  #version(place: string): number {
    return Number(this.#variables.expand({ text: "$(version)", place }));
  }

  /** Swaps the name of a file for a plain one, so that no character of its path means anything to LAMMPS. */
  #link(word: string, folder: string): string {
    const path = parseNumber(word) === undefined && this.#disk.locate(word, folder);
    if (!path) return word;
    let link = basename(word).replace(/^\.|[^\w.+-]/g, "_");
    while ((this.files.get(link) ?? path) !== path) link = `_${link}`;
    this.files.set(link, path);
    return link;
  }
}

/** Refuses a tail correction that is still on at the end. */
function refuseTail(pair: readonly Passed[]): void {
  const last = pair.findLast(({ words }) => words[0] === "pair_modify" && words.includes("tail"));
  if (last && /^(yes|on|true|1)$/.test(last.words[last.words.lastIndexOf("tail") + 1]))
    throw new InputError(
      `${last.place}: the tail correction (pair_modify tail yes) is refused. It adds an energy that depends on the volume of the box, and a defect in an infinite crystal has no box. Remove it, and lengthen the cutoff instead.`,
    );
}

function collect(text: string, { source, folder, disk }: ScriptOptions, variables: Variables): Commands {
  const [script, reader] = [new Script(disk, variables), new Reader(disk, variables)];
  for (const command of script.commands(text, source, folder)) reader.take(command);
  const { setup, pair, lasting, labels, masses, files, ignored } = reader;
  refuseTail(pair);
  const after = (...start: string[]): string[][] =>
    pair.flatMap(({ words }) =>
      start.every((word, k) => words[k] === word) ? [words.slice(start.length)] : [],
    );
  const [styles = [], coefficients] = [after("pair_style").at(-1), after("pair_coeff")];
  const [kimSpecies] = after("kim", "interactions");
  if (!kimSpecies && (styles.length === 0 || coefficients.length === 0)) {
    const missing = styles.length === 0 ? "pair_style line" : "pair_coeff line after its pair_style";
    throw new InputError(`${source} has no ${missing}, so it defines no potential.`);
  }
  // The weights of hybrid/scaled may be variables, which have their last values when a run starts.
  const value = (word: string, place: string): string =>
    /^v_\w+$/.test(word) && !files.has(word) ? variables.expand({ text: `$(${word})`, place }) : word;
  const lines = [...pair, ...lasting].map(({ words, place }) =>
    spell(
      words.map((word) => (words[1] === "hybrid/scaled" ? value(word, place) : word)),
      place,
    ),
  );
  const { included } = script;
  return {
    setup,
    lines,
    files,
    included,
    styles,
    coefficients,
    kimSpecies,
    labels,
    masses,
    ignored: [...ignored],
  };
}

/**
 * Picks the commands that define a potential out of LAMMPS input, and has LAMMPS evaluate their variables.
 * Nothing else reaches LAMMPS, so a `shell`, `run` or `write_data` in the text does nothing.
 */
export function readCommands(text: string, options: ScriptOptions): Commands {
  const calculator = new Calculator(options.executable);
  try {
    return collect(text, options, new Variables(calculator));
  } finally {
    calculator.dispose();
  }
}
