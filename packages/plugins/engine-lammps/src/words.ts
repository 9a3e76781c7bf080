import { InputError } from "@optatc/core";

/** One word of a command. LAMMPS substitutes no variable in a quoted one. */
export interface Word {
  readonly text: string;
  readonly quoted: boolean;
}

/** One command, and where it starts, for messages. */
export interface Line {
  readonly words: readonly Word[];
  readonly place: string;
}

// A comment, a line end, a quoted word, a bare word (in which "$(…)" may hold spaces), or a quote that is left open.
const TOKEN =
  /#.*|\n|"""([^]*?)"""|"([^"\n]*)"|'([^'\n]*)'|((?:\$\([^\n#$]*\)|[^\s#"'])(?:\$\([^\n#$]*\)|[^\s#])*)|["']/g;
/** Stands for a line end that `&` has joined, so that lines are still counted. It is white space. */
const JOINED = "\v";

/** Splits LAMMPS input into commands and words, as LAMMPS does. */
export function splitLines(text: string, source: string): Line[] {
  const joined = text.replaceAll(JOINED, " ").replace(/&[^\S\n]*\n/g, JOINED);
  const lines: Line[] = [];
  let [words, number, counted] = [[] as Word[], 1, 0];
  for (const { 0: token, 1: triple, 2: double, 3: single, 4: bare, index } of joined.matchAll(TOKEN)) {
    for (; counted < index; counted++) if (joined[counted] === "\n" || joined[counted] === JOINED) number++;
    if (token === "\n") words = [];
    if (token === "\n" || token.startsWith("#")) continue;
    const place = `${source}, line ${number}`;
    const word = bare ?? triple ?? double ?? single;
    if (word === undefined) throw new InputError(`${place}: a quote is not closed.`);
    if (words.length === 0) lines.push({ words, place });
    words.push({ text: word.replace(/[\n\v]/g, " "), quoted: bare === undefined });
  }
  return lines;
}

/** A word as LAMMPS must be given it to read the same text. */
export function spell({ text, quoted }: Word, place: string): string {
  if (!quoted && !text.endsWith("&")) return text;
  const quote = ['"', "'"].find((mark) => !text.includes(mark));
  if (!quote) throw new InputError(`${place}: ${text} has both kinds of quote, and is no file that exists.`);
  return quote + text + quote;
}
