import { dirname } from "node:path";
import { InputError } from "@optatc/core";
import type { Variables } from "./variables.js";
import { splitLines, splitWords, type Line } from "./words.js";

/** How the files that commands name are found and read. */
export interface Files {
  /** The path of a file, looked for in `folder` first. */
  locate(name: string, folder: string): string | undefined;
  /** Its text. */
  read(path: string): string;
}

/** One command of a script, as its turn comes. */
export interface Command extends Line {
  /** Its first word. */
  readonly name: string;
  /** The folder of the file that it stands in. */
  readonly folder: string;
  /** Why it is not known whether LAMMPS would come to it, as the end of a sentence. */
  readonly doubt?: string;
  /** Its other words, with the variables put in. */
  words(): string[];
}

/** Includes may nest this deep, and number this many. */
const MAX_INCLUDES = 32;
/** An `if` without any of these words has no bearing on the potential. */
const BEARING = /\b(pair_\w+|kspace_style|kim\w*|include|variable|jump|units|labelmap|mass)\b/;

/** Goes through a script as LAMMPS would, as far as that can be known without running its simulations. */
export class Script {
  /** The paths of the included files. */
  readonly included: string[] = [];
  readonly #disk: Files;
  readonly #variables: Variables;
  /** The label that a jump has left for, and whether that jump is in doubt. */
  #jump?: { label: string; doubt?: string };

  constructor(disk: Files, variables: Variables) {
    this.#disk = disk;
    this.#variables = variables;
  }

  /** The commands of a text, with its variables, includes, conditions and jumps dealt with. */
  *commands(text: string, source: string, folder: string, doubt?: string): Generator<Command> {
    const lines = splitLines(text, source);
    for (const [k, line] of lines.entries()) {
      const [first, label] = splitWords(line.text);
      if (first === "label" && label === this.#jump?.label) this.#jump = undefined;
      if (this.#jump && !this.#jump.doubt) continue;
      if (first === "quit" && !doubt && !this.#jump) return;
      const isAhead = (target: string): boolean =>
        lines.slice(k).some(({ text }) => splitWords(text).join(" ") === `label ${target}`);
      yield* this.#follow(line, folder, isAhead, doubt ?? this.#jump?.doubt);
    }
  }

  *#follow(
    given: Line,
    folder: string,
    isAhead: (label: string) => boolean,
    doubt?: string,
  ): Generator<Command> {
    const variables = this.#variables;
    // A variable may stand for the command itself, or for the name or style of another variable.
    const isIndirect = /^(variable +(\S+ +)?)?[^\s$]*\$/.test(given.text);
    const line = isIndirect ? { ...given, text: variables.expand(given) } : given;
    const { text, place } = line;
    const [name = "", ...raw] = splitWords(text);
    const words = (): string[] => splitWords(variables.expand(line)).slice(1);
    const [, variable, style, rest] = /^variable +(\w+) +(\w+)(.*)$/.exec(text) ?? [];

    if (variable && doubt) variables.doubt(variable, doubt);
    else if (variable) variables.define(variable, style, { text: rest, place });
    else if (name === "next")
      for (const counter of raw.filter((word) => /^\w+$/.test(word))) {
        if (doubt) variables.doubt(counter, doubt);
        else variables.advance(counter);
      }
    else if (name === "include") yield* this.#include(words()[0] ?? "", place, folder, doubt);
    else if (name === "if" && BEARING.test(text))
      for (const [command, unsure] of this.#branch(line, raw))
        yield* this.#follow({ text: command, place }, folder, isAhead, doubt ?? unsure);
    else if (name === "jump" && isAhead(raw[1])) this.#jump ??= { label: raw[1], doubt };
    else {
      const counter = name === "jump" && variables.leaveLoop(place);
      if (counter)
        throw new InputError(
          `${place}: this loop changes the variable ${counter}, on which the potential depends. Write out the lines of the one potential that you want.`,
        );
      yield { ...line, name, folder, doubt, words };
    }
  }

  /** The commands that an `if` runs. Where LAMMPS cannot tell without atoms, all of them, each with that doubt. */
  #branch(line: Line, raw: readonly string[]): [command: string, doubt?: string][] {
    const { place, text } = line;
    const shapes = /pair_|include|kim/.test(text);
    const commands = (words: readonly string[], doubt?: string): [string, string?][] =>
      words.flatMap((word) => splitLines(word, place)).map(({ text }) => [text, doubt]);
    try {
      for (const branch of branchesOf(splitWords(this.#variables.expand(line, shapes)).slice(1)))
        if (branch.condition === undefined || this.#variables.holds(branch.condition, place, shapes))
          return commands(branch.commands);
      return [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const all = branchesOf(raw).flatMap((branch) => branch.commands);
      return commands(all, `depends on an if that cannot be decided here (${place})`);
    }
  }

  *#include(name: string, place: string, folder: string, doubt?: string): Generator<Command> {
    const path = this.#disk.locate(name, folder);
    if (!path) throw new InputError(`${place}: there is no file "${name}" to include.`);
    if (this.included.push(path) > MAX_INCLUDES)
      throw new InputError(`${place}: there are over ${MAX_INCLUDES} includes. Does a file include itself?`);
    yield* this.commands(this.#disk.read(path), name, dirname(path), doubt);
  }
}

/** The branches in the words after an `if`: `condition then commands… elif condition commands… else commands…`. */
function branchesOf([condition, , ...words]: readonly string[]): {
  condition?: string;
  commands: string[];
}[] {
  const branches: { condition?: string; commands: string[] }[] = [{ condition, commands: [] }];
  for (let k = 0; k < words.length; k++) {
    if (words[k] === "elif") branches.push({ condition: words[++k], commands: [] });
    else if (words[k] === "else") branches.push({ commands: [] });
    else branches[branches.length - 1].commands.push(words[k]);
  }
  return branches;
}
