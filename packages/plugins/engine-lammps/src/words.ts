import { InputError } from "@optatc/core";

/** One command on one line, without its comment, and where it starts, for messages. */
export interface Line {
  readonly text: string;
  readonly place: string;
}

const QUOTED = /"""[^]*?"""|"[^"\n]*"|'[^'\n]*'/.source;
/** A comment, a line end, a quoted text, or other text. */
const PIECE = new RegExp(`#.*|\\n|${QUOTED}|[^#\\n"']+|["']`, "g");
const WORD = new RegExp(`(${QUOTED})|\\S+`, "g");
/** Stands for a line end that `&` has joined, so that lines are still counted. */
const JOINED = "\0";

/** Splits LAMMPS input into commands. As in LAMMPS, `&` joins two lines with nothing between them, even in a comment. */
export function splitLines(text: string, source: string): Line[] {
  const joined = text.replaceAll(JOINED, " ").replace(/&[^\S\n]*\n/g, JOINED);
  const lines: Line[] = [];
  let [command, start, number] = ["", 1, 1];
  for (const [piece] of `${joined}\n`.matchAll(PIECE)) {
    number += piece.split("\n").length + piece.split(JOINED).length - 2;
    if (piece !== "\n") {
      if (!piece.startsWith("#")) command += piece.replaceAll(JOINED, "").replace(/\s/g, " ");
      continue;
    }
    if (command.trim()) lines.push({ text: command.trim(), place: `${source}, line ${start}` });
    [command, start] = ["", number];
  }
  return lines;
}

/** Replaces each stretch of a command that is outside quotes, which is where LAMMPS puts in variables. */
export function outsideQuotes({ text, place }: Line, replace: (stretch: string) => string): string {
  return text.replace(PIECE, (piece) => {
    if (/^["']$/.test(piece)) throw new InputError(`${place}: a quote is not closed.`);
    return /^["']/.test(piece) ? piece : replace(piece);
  });
}

/** The words of a command, without their quotes. */
export function splitWords(text: string): string[] {
  return Array.from(text.matchAll(WORD), ([word, quoted]) => {
    const marks = quoted === undefined ? 0 : /^"""[^]*"""$/.test(word) ? 3 : 1;
    return word.slice(marks, word.length - marks);
  });
}

/** Words as LAMMPS must be given them to read the same words, and to find no variable, comment or further line. */
export function spell(words: readonly string[], place: string): string {
  const spelt = words.map((word) => {
    if (/^[^\s"'#$&]+$/.test(word)) return word;
    const quote = ['"', "'"].find((mark) => !word.includes(mark));
    if (!quote || word.includes('"""'))
      throw new InputError(`${place}: ${word} has both kinds of quote, and is no file that exists.`);
    return quote + word.replace(/\s/g, " ") + quote;
  });
  return spelt.join(" ");
}

/** The words of each line of a parameter file that is no comment. */
export type Rows = readonly (readonly string[])[];

/** Splits a parameter file into {@link Rows}. */
export function rowsOf(text: string): Rows {
  return text
    .split("\n")
    .map((line) => line.split("#")[0].trim().split(/\s+/))
    .filter(([word]) => word !== "");
}
