import { commaList, InputError, parseNumber } from "@optatc/core";
import { parseVector } from "./directions.js";
import type { Table } from "./keys.js";
import { VECTOR_KEYS } from "./vectors.js";
import { parse, TomlError } from "smol-toml";

const STRING_OR_COMMENT = /"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)|"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'?|#.*/;
const BARE_WORD = /[\w.+\u2212-]+/;
const ODD_SPACE = /[\u00a0\u2007\u2009\u202f\u200b\ufeff]/;
const BRACKETED = /[^\s"'#[\]{},=]{0,20} ?\[[^[\]"'#\n]{1,160}\](?:\/\d+)?/;
const VECTOR = `((?:${VECTOR_KEYS.join("|")})[ \\t]*=[ \\t]*)(${BRACKETED.source})`;
const TOKEN = new RegExp(
  `${STRING_OR_COMMENT.source}|${VECTOR}|(${BARE_WORD.source})|(${ODD_SPACE.source})`,
  "g",
);

/** Whether a text is a vector as in print, such as 1/2[111] or [1-10], and so is no list of TOML's. */
function isPrinted(text: string): boolean {
  const isList = /^\[(?:\s*(?:[+\u2212-]?(?!0\d)[\d.]+(?:[de][+-]?\d+)?)\s*[,\]])+$/i.test(text);
  return !isList && parseVector(text) !== undefined;
}

/** Respells what has one meaning but is not TOML: 1.0D-4, .5, 5., a typeset minus, odd spaces and a printed vector. */
function respell(text: string): string {
  return text.replace(
    TOKEN,
    (token: string, key?: string, vector?: string, word?: string, space?: string) => {
      if (vector) return key + (isPrinted(vector) ? JSON.stringify(vector) : respell(vector));
      if (space) return " ";
      if (!word || word.length > 64) return token;
      const plain = word.replaceAll("\u2212", "-");
      const value = /[dD]|^[+-]?\.|\.(?!\d)/.test(plain) ? parseNumber(plain) : undefined;
      return value === undefined ? plain : value.toExponential();
    },
  );
}

function likelyCause(line: string): string {
  if (/[\u201c\u201d\u2018\u2019\u201e]/.test(line))
    return 'Replace the curly quotes with straight ones (").';
  if (/=\s*[+-]?\d+,\d/.test(line))
    return "Write a decimal point, not a decimal comma; a list needs brackets.";
  if (/"[^"]*\\/.test(line)) return "Write a path with / or in single quotes, as \\ starts an escape.";
  if (/\d\s*\/\s*\d/.test(line)) return "Write fractions as decimals.";
  if (/=\s*(?!true|false)[A-Za-z./~]/.test(line)) return "Put text in quotes.";
  if (/=\s*[\d.eE+-]+\s*[A-Za-zÅ]/.test(line)) return "Write numbers without their unit.";
  return "Each line is a [table] or key = value.";
}

/** Parses TOML. `source` names the text in messages. */
export function parseToml(text: string, source: string): Table {
  try {
    return parse(respell(text));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const line = (text.split("\n")[error.line - 1] ?? "").trim().slice(0, 100);
    const cause = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const cure = /already defined|redefine/.test(cause)
      ? "Give each key and table once; several defects are each a [[defect]]."
      : likelyCause(line);
    const shown = line.replace(/\p{Cc}/gu, " ");
    throw new InputError(`${source}, line ${error.line}: ${cause}, in \`${shown}\`. ${cure}`);
  }
}

/** The key and value of `--set key=value`. A bare word is text, since shells remove quotes. */
export function parseAssignment(assignment: string): [key: string, value: unknown] {
  const split = assignment.indexOf("=");
  const [key, text] = [assignment.slice(0, split).trim(), assignment.slice(split + 1).trim()];
  if (split < 1 || text === "")
    throw new InputError(`--set ${assignment}: write key=value, as in --set method.r_core=12.`);
  try {
    return [key, parseToml(`value = ${text}`, `--set ${key}`).value];
  } catch (error) {
    if (VECTOR_KEYS.includes(key.replace(/.*\./, "")) && parseVector(text)) return [key, text];
    if (/^\[[\w\s,.-]*\]$/.test(text) && /[a-z]{2}/i.test(text)) return [key, commaList(text.slice(1, -1))];
    if (/^[[{"']/.test(text)) throw error;
    return [key, text];
  }
}
