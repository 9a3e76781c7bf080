import { InputError } from "@optatc/core";
import { DECIMAL_COMMA, quoted, XYZ_LIMITS, type Fail } from "./xyz-header.js";

/** A file that is being read. */
export interface Source {
  /** Its content, with LF line ends. */
  readonly text: string;
  /** What messages call it. */
  readonly name: string;
  /** The most atoms that it may have. */
  readonly mostAtoms: number;
}

/** A file's content, ready to be read. */
export function sourceOf(content: string, name: string, mostAtoms: number = XYZ_LIMITS.atoms): Source {
  const text = content.includes("\r") ? content.replace(/\r\r?\n|\r/g, "\n") : content;
  return { text, name, mostAtoms };
}

/** The message for a file with too many atoms. */
export function beyondLimit(count: number | string, mostAtoms: number): string {
  return `${count} atoms are beyond the limit of ${mostAtoms}. Give a smaller cell.`;
}

/** Returns a function that throws an error about a line of the file `name`. */
export function failAt(name: string, line: number): Fail {
  return (message) => {
    throw new InputError(`${name}, line ${line}: ${message}`);
  };
}

/** Walks through a text without splitting it. */
export class Lines {
  /** The number of the line last read, from 1. */
  number = 0;
  private offset = 0;
  private readonly text: string;

  constructor(readonly source: Source) {
    this.text = source.text;
  }

  /** Throws an error about a line, by default the one last read. */
  failAt(line = this.number): Fail {
    return failAt(this.source.name, line);
  }

  readonly fail: Fail = (message) => this.failAt()(message);

  /** The number of characters not yet read. */
  get remaining(): number {
    return this.text.length - this.offset;
  }

  /** Goes on to a later character, counting the lines on the way. */
  skipTo(offset: number): void {
    for (let end; (end = this.text.indexOf("\n", this.offset)) >= 0 && end < offset; this.number++)
      this.offset = end + 1;
  }

  /** The next line that is not blank, trimmed. */
  next(): string | undefined {
    while (this.remaining > 0) {
      const found = this.text.indexOf("\n", this.offset);
      const end = found < 0 ? this.text.length : found;
      const line = this.text.slice(this.offset, end).trim();
      this.offset = end + 1;
      this.number++;
      if (line.length > XYZ_LIMITS.lineLength)
        this.fail(`the line is longer than the limit of ${XYZ_LIMITS.lineLength} characters.`);
      if (line !== "" && line !== "\x1a") return line;
    }
    return undefined;
  }

  /** The next line that is not blank, if `accept` takes it. Otherwise it stays unread. */
  nextIf(accept: (line: string, skipped: number) => boolean): string | undefined {
    const { offset, number } = this;
    const line = this.next();
    if (line !== undefined && accept(line, this.number - number - 1)) return line;
    [this.offset, this.number] = [offset, number];
    return undefined;
  }
}

/** The words of a line before its comment, if any. */
export function wordsOf(line: string): string[] {
  const comment = line.indexOf("#");
  const content = comment < 0 ? line : line.slice(0, comment).trimEnd();
  return content === "" ? [] : content.split(/\s+/);
}

/** Refuses a line with the wrong number of columns. `expected` completes "the line has n columns, but". */
export function failColumns(words: readonly string[], expected: string, fail: Fail): never {
  const line = words.join(" ");
  if (/[,;]/.test(line)) {
    const decimal = words.length > 1 && /\d,\d/.test(line);
    fail(
      `${quoted(line)} ${decimal ? DECIMAL_COMMA : "has commas or semicolons between its columns. Use spaces."}`,
    );
  }
  return fail(`the line has ${words.length} column${words.length === 1 ? "" : "s"}, but ${expected}.`);
}

/** Reads a whole number. `what` names it in the message, as in "an atom ID". */
export function integer(word: string, what: string, fail: Fail): number {
  if (!/^[-+]?\d{1,15}(?:\.0*)?$/.test(word)) fail(`${quoted(word)} is not ${what}.`);
  return Number(word);
}

/** Checks a number of atoms against the limit, and against what is left of the file. */
export function checkAtomCount(count: number, lines: Lines, fail: Fail): void {
  if (count < 1) fail("there are no atoms.");
  if (count > lines.source.mostAtoms) fail(beyondLimit(count, lines.source.mostAtoms));
  // No atom takes fewer than six characters, so a false count costs no more memory than the text itself.
  if (6 * count > lines.remaining + 1)
    fail(`there should be ${count} atoms, but the file ends before them. It may be cut short.`);
}
