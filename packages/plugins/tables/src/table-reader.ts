import { InputError, parseNumber } from "@optatc/core";

/** The largest magnitude in a table. It keeps every sum and square that a potential forms finite. */
const MAX_VALUE = 1e60;

const NEWLINE = 10;
const HASH = 35;

/** Spaces and tabs, and what editors leave in their place: CR, control characters, no-break spaces, byte-order marks. */
function isBlank(code: number): boolean {
  return code <= 32 || code === 0xa0 || code === 0xfeff;
}

const WORD = /[^\0- \xa0\ufeff]+/g;
/** A run of words that are made of the characters of numbers. Tables have tens of thousands, so they are taken in bulk. */
const [RUN, RUN_WORDS] = [/(?:[ \t\n]+[-+.\deE]+){200}(?=[ \t\n])/y, 200];

/** A cursor over the words of a text file. It skips blank lines and `#` comments, and knows its line number. */
export class TableReader {
  /** The line of the word read last. */
  line = 1;
  /** How many words `endLine` has passed over. */
  dropped = 0;
  private position = 0;
  private start = 0;
  private cursorLine = 1;

  constructor(
    private readonly text: string,
    private readonly name: string,
  ) {}

  /** An independent cursor at the same place. */
  copy(): TableReader {
    return Object.assign(new TableReader(this.text, this.name), this);
  }

  /** The error for a problem on a line. */
  error(problem: string, line = this.line): InputError {
    return new InputError(`${this.name}, line ${line}: ${problem}`);
  }

  /** Moves past the next word, if there is one: on this line, or anywhere. */
  private advance(acrossLines: boolean): boolean {
    const { text } = this;
    let at = this.position;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === NEWLINE) {
        if (!acrossLines) break;
        this.cursorLine++;
      } else if (code === HASH) {
        const end = text.indexOf("\n", at);
        at = (end < 0 ? text.length : end) - 1;
      } else if (!isBlank(code)) break;
    }
    this.start = at;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === HASH || isBlank(code)) break;
    }
    this.position = at;
    if (at > this.start) this.line = this.cursorLine;
    return at > this.start;
  }

  /** Passes over the rest of the current line. */
  endLine(): void {
    while (this.advance(false)) this.dropped++;
  }

  /** Passes over the rest of the current line and the next `count` − 1 lines, whatever they hold. */
  skipLines(count: number): void {
    for (let k = 0; k < count && this.position < this.text.length; k++, this.cursorLine++)
      this.position = this.text.indexOf("\n", this.position) + 1 || this.text.length;
  }

  /** The words of the next line that has any, up to a thousand. It is empty at the end of the file. */
  words(): string[] {
    const words: string[] = [];
    while (this.advance(words.length === 0))
      if (words.length < 1000) words.push(this.text.slice(this.start, this.position));
    return words;
  }

  /** How many words are left. */
  remaining(): number {
    return (
      this.text
        .slice(this.position)
        .replace(/#[^\n]*/g, "")
        .match(WORD)?.length ?? 0
    );
  }

  /** The number that a word of the current line spells. `what` names its place in the file. */
  number(word: string, what: string): number {
    // Some published files write an exponent as `E+0.0`, and C's readers stop at its point.
    const value = parseNumber(word) ?? parseNumber(word.replace(/(?<=[ed][+-]?\d+)\.0*$/i, ""));
    if (value !== undefined && Math.abs(value) <= MAX_VALUE) return value;
    let cure = "is not a number. Restore the value, or download the file again.";
    if (value !== undefined) cure = `is beyond the limit of ${MAX_VALUE}. Replace it with a smaller value.`;
    else if (/^[+-]?\d*,\d+(?:[ed][+-]?\d+)?$/i.test(word))
      cure = "has a decimal comma. Save the file with decimal points.";
    else if (/\d\.?[,;]/.test(word)) cure = "has a comma or semicolon. Separate the numbers with spaces.";
    throw this.error(`${JSON.stringify(word.slice(0, 40))} in ${what} ${cure}`);
  }

  /** The next `count` numbers, however they are spread over lines. */
  numbers(count: number, what: string): Float64Array {
    // Each number takes two characters at least, so a false count cannot claim much memory.
    const values = new Float64Array(Math.min(count, (this.text.length - this.position + 1) >> 1));
    let k = 0;
    for (; k + RUN_WORDS <= count; k += RUN_WORDS) {
      RUN.lastIndex = this.position;
      const [run] = RUN.exec(this.text) ?? [];
      if (!run) break;
      const part = run.match(WORD)?.map(Number) ?? [];
      if (!(Math.max(Math.max(...part), -Math.min(...part)) <= MAX_VALUE)) break;
      values.set(part, k);
      this.position += run.length;
      this.line = this.cursorLine += run.split("\n").length - 1;
    }
    for (; k < count; k++) {
      if (!this.advance(true))
        throw this.error(
          `the file ends after ${k} of the ${count} values of ${what}. ` +
            `It is truncated, or its header is wrong: download or copy it again.`,
        );
      values[k] = this.number(this.text.slice(this.start, this.position), what);
    }
    return values;
  }
}
