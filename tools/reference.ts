// The JSON Schema and the reference page, made from the tables of options and quantities and their doc comments.
import { readFileSync } from "node:fs";
import * as z from "zod/mini";
import { argumentName, optionsOf, type TableName } from "@optatc/experiment";
import { QUANTITIES, type Holder } from "@optatc/core";
import { quantitiesOf } from "@optatc/results";
import {
  experimentSchema,
  POTENTIAL_KINDS,
  POTENTIAL_PLUGIN,
} from "../packages/workflows/experiment/src/input/schema.js";
import { VECTOR_KEYS } from "../packages/workflows/experiment/src/input/vectors.js";

/** The one-line doc comment of each row in a source file, by `group.row`. A row outside any group is in the group "". */
function commentsIn(path: string): Map<string, string> {
  const source = readFileSync(new URL(`../packages/${path}`, import.meta.url), "utf8");
  const comments = new Map<string, string>();
  let group = "";
  for (const [, opened, text, row] of source.matchAll(/^ {2}(\w+): \{$|\/\*\* (.*) \*\/\n +(\w+): \{/gm)) {
    if (opened) group = opened;
    else comments.set(`${group}.${row}`, text);
  }
  return comments;
}

const OPTION_COMMENTS = commentsIn("workflows/experiment/src/options/table.ts");
const QUANTITY_COMMENTS = commentsIn("core/src/quantities.ts");

function meaning(comments: ReadonlyMap<string, string>, group: string, row: string): string {
  const text = comments.get(`${group}.${row}`);
  if (!text) throw new Error(`The row ${group}.${row} needs a doc comment of one line.`);
  return text;
}

type Node = z.core.JSONSchema.BaseSchema;

/** Gives the keys of a table their descriptions. A list of defects has a table for each kind. */
function describe(node: Node, table: TableName): void {
  for (const inner of [node.items ?? [], node.oneOf ?? [], node.anyOf ?? []].flat())
    describe(inner as Node, table);
  for (const { key } of optionsOf(table)) {
    const property = node.properties?.[key] as Node | undefined;
    if (property) property.description = meaning(OPTION_COMMENTS, table, key).replaceAll("`", "");
  }
}

/** Lets editors take a vector as text, which `parseExperiment` turns into numbers before the schema sees it. */
function allowPrintedVectors(key: string, value: Node): unknown {
  if (!VECTOR_KEYS.includes(key)) return value;
  const { description, ...numbers } = value;
  return { description, anyOf: [numbers, { type: "string" }] };
}

const TABLES = [...new Set(optionsOf().map(({ table }) => table))];

/** The JSON Schema of the experiment file, in the draft that TOML editors read. */
export function jsonSchema(): object {
  const schema = experimentSchema(z.union([...Object.values(POTENTIAL_KINDS), POTENTIAL_PLUGIN]));
  const document = { title: "OptAtC experiment", ...z.toJSONSchema(schema, { target: "draft-7" }) };
  const tables = document.properties as Record<string, Node>;
  for (const table of TABLES) describe(tables[table], table);
  describe(tables.final, "defect");
  return JSON.parse(JSON.stringify(document, allowPrintedVectors)) as object;
}

const code = (text: string | undefined): string => (text ? `\`${text}\`` : "");

function markdownTable(
  heading: string,
  head: readonly string[],
  rows: readonly (readonly string[])[],
): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [heading, "", ...[head, head.map(() => "---"), ...rows].map(line)].join("\n");
}

function optionTable(table: TableName): string {
  const rows = optionsOf(table).map((option) => [
    ...[option.key, option.flag?.[0].split(" ")[0], argumentName(option)].map(code),
    meaning(OPTION_COMMENTS, table, option.key),
  ]);
  return markdownTable(
    `### ${code(table === "defect" ? "[[defect]]" : `[${table}]`)}`,
    ["Key", "Flag", "Library", "Means"],
    rows,
  );
}

function quantityTable(holder: Holder): string {
  const rows = quantitiesOf(holder).map(({ name, key, shape, unit = "", estimateKey }) => [
    shape === "estimate" ? "" : code(key),
    unit,
    code(estimateKey),
    meaning(QUANTITY_COMMENTS, holder, name),
  ]);
  return markdownTable(`### Of a ${holder}`, ["Key", "Unit", "Error estimate", "Means"], rows);
}

/** The text of `docs/reference.md`. */
export function referencePage(): string {
  const fields = [...commentsIn("workflows/results/src/run.ts")].map(([name, text]) => [
    code(name.slice(1)),
    text,
  ]);
  return [
    "<!-- Written by `npm run reference` from the tables of quantities and options. Edit those. -->",
    "# Reference",
    "## Quantities",
    "These are keys of a [result](commands.md#the-result). The library's `Solution`, `Run` and `Barrier` have them in camel case. " +
      "One that does not apply is left out. With a potential in reduced units, so are the results.",
    "Beside them, `error_budget` lists the terms of each quantity's estimate as `{name, size}`. " +
      "The sizes add up to the estimate.",
    ...(Object.keys(QUANTITIES) as Holder[]).map(quantityTable),
    markdownTable("### The other keys of a run", ["Key", "Holds"], fields),
    "## Options",
    "These are keys of an [experiment file](experiment-files.md), with their flags and their names in the library. " +
      "`--set table.key=value` sets any key. An option that had no effect on a result gets a warning, and is listed in its `unused_options`.",
    ...TABLES.map(optionTable),
  ].join("\n\n");
}
