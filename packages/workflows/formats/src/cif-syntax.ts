import { failAt } from "./lines.js";
import { quoted } from "./xyz-header.js";

/** A value of a CIF file. */
export interface CifValue {
  /** What is written, without its quotes. */
  readonly text: string;
  /** The line on which it starts. */
  readonly line: number;
}

/** A data block's values by tag. A tag is in lower case with `_` for `.`, and has several values if it is in a loop. */
export type CifBlock = Map<string, CifValue[]>;

interface Token extends CifValue {
  readonly kind: "block" | "loop" | "tag" | "value";
}

/** White space, a comment, a text field, a string in triple or single quotes, or a bare word. */
const TOKEN =
  /[\s\x1a]+|#.*|^;([^]*?)\n;|('''|""")([^]*?)\2(?=\s|$)|(['"])(.*?)\4(?=\s|$)|[‘“](.*?)[’”](?=\s|$)|(\S+)/gm;

function kindOf(word: string): Token["kind"] {
  if (word.startsWith("_")) return "tag";
  return /^data_/i.test(word) ? "block" : /^loop_$/i.test(word) ? "loop" : "value";
}

function* tokensOf(text: string, name: string): Generator<Token> {
  let line = 1;
  for (const match of text.matchAll(TOKEN)) {
    const [whole, field, , long, , short, typeset, word] = match;
    const enclosed = field ?? long ?? short ?? typeset;
    if (enclosed !== undefined) yield { kind: "value", text: enclosed.trim(), line };
    else if (word !== undefined) {
      if (/^['"‘“]/.test(word) || (word[0] === ";" && text[match.index - 1] === "\n"))
        failAt(name, line)(`the ${word[0]} that starts ${quoted(word)} is never closed.`);
      yield { kind: kindOf(word), text: word, line };
    }
    for (let at = -1; (at = whole.indexOf("\n", at + 1)) >= 0;) line++;
  }
}

/**
 * Splits a CIF file into its data blocks. Only the tags that `wanted` matches are kept and checked, since files
 * from databases often break the syntax in their titles and references.
 */
export function readCifBlocks(text: string, name: string, wanted: RegExp): CifBlock[] {
  const blocks: CifBlock[] = [new Map()];
  let item = { loop: false, line: 0, tags: [] as string[], values: [] as Token[] };
  const finish = (): void => {
    const { loop, line, tags, values } = item;
    if (!tags.some((tag) => wanted.test(tag))) return;
    const fail = failAt(name, line);
    if (values.length === 0) fail(`${tags[0]} has no value. The file may be cut short.`);
    if (values.length % tags.length !== 0)
      fail(
        `the loop has ${values.length} values for ${tags.length} columns. A row may be cut short, or a value with spaces may lack its quotes.`,
      );
    const block = blocks[blocks.length - 1];
    tags.forEach((tag, column) => {
      if (!wanted.test(tag)) return;
      if (block.has(tag)) fail(`${tag} is given twice. Remove one.`);
      const words = (): string => values.map((value) => value.text).join(" ");
      block.set(
        tag,
        loop
          ? values.filter((_, k) => k % tags.length === column)
          : [{ text: words(), line: values[0].line }],
      );
    });
  };
  for (const token of tokensOf(text, name)) {
    const { kind, line } = token;
    if (kind === "value") {
      item.values.push(token);
      continue;
    }
    if (!(kind === "tag" && item.loop && item.values.length === 0)) {
      finish();
      item = { loop: kind === "loop", line, tags: [], values: [] };
    }
    if (kind === "tag") item.tags.push(token.text.toLowerCase().replaceAll(".", "_"));
    if (kind === "block") blocks.push(new Map());
  }
  finish();
  return blocks;
}
