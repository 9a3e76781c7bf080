// The Python package's typed keywords and quantities, made from the command's flags and the table of quantities.
import type { Command, Option } from "commander";
import * as z from "zod/mini";
import { QUANTITIES, type Holder } from "@optatc/core";
import { DEFECT_KEYS } from "@optatc/experiment";
import { quantitiesOf } from "@optatc/results";
import { collect, flagsOf } from "../apps/experiments/src/commands/flags.js";
import { createProgram } from "../apps/experiments/src/commands/program.js";

/** Where the text of {@link pythonTables} belongs. */
export const PYTHON_TABLES = "packages/python/src/optatc/_tables.py";

/** The flags that are no keyword of a table: the functions name the first two, and always ask for JSON. */
const APART = ["--potential", "--crystal", "--json", "--format"];
/** Python's own words get an underscore after them. */
const RESERVED = /^(?:and|as|class|for|from|global|if|import|in|is|lambda|not|or|pass|return|with|yield)$/;

/** The types of flags by what their help calls the value, where the table of options does not say enough. */
const PLACEHOLDERS: readonly (readonly [RegExp, string])[] = [
  [/^--set /, "Mapping[str, Any] | Sequence[str]"],
  [/^--compare /, "Mapping[str, Mapping[str, Any]] | PathLike"],
  [/^--file /, "Atoms | PathLike"],
  [/^--element /, "str | Sequence[str]"],
  [/<x,y,z>/, "Vector"],
  [/<(?:FILE|DIR)>/, "PathLike"],
];

function typeOfSchema({ type, items, anyOf }: z.core.JSONSchema.BaseSchema): string {
  if (anyOf) return anyOf.map(typeOfSchema).join(" | ");
  if (type === "object") return "Mapping[str, float]";
  if (type === "array") return `Sequence[${typeOfSchema(items as z.core.JSONSchema.BaseSchema)}]`;
  return { integer: "int", number: "float" }[String(type)] ?? "str";
}

function typeOfValue(command: Command, { flags, long }: Option): string {
  const known = PLACEHOLDERS.find(([pattern]) => pattern.test(flags));
  if (known) return known[1];
  const row = flagsOf().find(({ name, commands }) => name === long && commands.includes(command.name()));
  if (row) return typeOfSchema(z.toJSONSchema(row.value.schema));
  if (/<(?:N|count)>/.test(flags)) return "int";
  return /<(?:EV|GPa|size)>/.test(flags) ? "float" : "str";
}

/** Any flag that has a value also takes it as it would be typed. */
function typeOf(command: Command, option: Option): string {
  if (!option.required) return "bool";
  const value = typeOfValue(command, option);
  const several = option.parseArg === collect && !value.includes("Sequence") ? [`Sequence[${value}]`] : [];
  return [...new Set([...value.split(/ \| (?![^[]*\])/), ...several, "str", "None"])].join(" | ");
}

const keywordOf = ({ long = "" }: Option): string =>
  long.slice(2).replaceAll("-", "_").replace(RESERVED, "$&_");
const pascalCase = (name: string): string =>
  name.replace(/(?:^|[-_])(.)/g, (_, first: string) => first.toUpperCase());
const quoted = (text: string): string => `"""${text.replace(/["\\]/g, "\\$&")}"""`;
const tuple = (names: Iterable<string>): string =>
  `(\n${[...new Set(names)].map((name) => `    "${name}",\n`).join("")})`;

function classOf(head: string, summary: string, members: readonly (readonly [string, string])[]): string {
  const lines = [quoted(summary), ...members.flatMap(([member, text]) => [member, quoted(text)])];
  return `class ${head}:\n${lines.map((line) => `    ${line}`).join("\n")}`;
}

const optionsOf = ({ options }: Command): Option[] =>
  options.filter(({ long = "" }) => !APART.includes(long));

function optionsClass(command: Command): string {
  return classOf(
    `${pascalCase(command.name())}Options(TypedDict, total=False)`,
    `The flags of optatc ${command.name()}.`,
    optionsOf(command).map((option) => [
      `${keywordOf(option)}: ${typeOf(command, option)}`,
      option.description,
    ]),
  );
}

/** The quantities that `Result`, `Barrier` and `Crack` declare themselves, as they may be None there. */
const DECLARED = {
  run: ["formation_energy", "excess_energy", "energy_error_estimate"],
  barrier: ["energy", "error_estimate", "reverse", "dipole_tensor"],
  diffusion: [],
  crack: ["k_plus", "k_minus", "griffith", "rice"],
};

function quantitiesClass(holder: keyof typeof DECLARED): string {
  const members = new Map<string, readonly [string, string]>();
  for (const { key, label, unit, shape, estimateKey } of quantitiesOf(holder)) {
    const type = { tensor: "list[list[float]]", list: "list[float]" }[String(shape)] ?? "float";
    if (shape !== "estimate") members.set(key, [`${key}: ${type}`, `${label}${unit ? `, in ${unit}` : ""}.`]);
    if (estimateKey) members.set(estimateKey, [`${estimateKey}: float`, "A bound on the error."]);
  }
  for (const key of DECLARED[holder]) members.delete(key);
  const summary = `The quantities of a ${holder}. One that does not apply raises AttributeError.`;
  return classOf(`${pascalCase(holder)}Quantities`, summary, [...members.values()]);
}

/** The text of `_tables.py`. */
export function pythonTables(): string {
  const program = createProgram();
  const listed = program.createHelp().visibleCommands(program);
  const commands = listed.filter((command) => command.name() !== "help");
  const repeated = commands.flatMap(optionsOf).filter(({ parseArg }) => parseArg === collect);
  const holders = (Object.keys(QUANTITIES) as Holder[]).filter((holder) => holder !== "run");
  const head = `"""Written by \`npm run reference\` from the command's flags and the table of quantities. Edit those."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypedDict, Union

from ase import Atoms

if TYPE_CHECKING:
    from numpy.typing import NDArray

PathLike = Union[str, "os.PathLike[str]"]
Vector = Union[str, int, Sequence[Union[float, str]], "NDArray[Any]"]

# The kinds of defect.
KINDS = ${tuple(Object.keys(DEFECT_KEYS))}
# The flags that may be given several times.
REPEATED = ${tuple(repeated.map(keywordOf))}
# The parts of a result, besides its runs, that hold quantities.
HOLDERS = ${tuple(holders)}`;
  const classes = [
    ...commands.map(optionsClass),
    ...(["run", "barrier", "diffusion", "crack"] as const).map(quantitiesClass),
  ];
  return `${[head, ...classes].join("\n\n\n")}\n`;
}
