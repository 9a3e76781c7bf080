import { InputError } from "@optatc/core";
import { camelCase, optionsOf, type Option, type Table, type TableName } from "@optatc/experiment";
import type { Command } from "commander";

/** An option that has a flag. */
export interface Flag extends Option {
  readonly table: TableName;
  readonly key: string;
  readonly flag: NonNullable<Option["flag"]>;
  readonly commands: readonly string[];
  /** As it is typed, such as `--r-core`. */
  readonly name: string;
}

const DEFECT_COMMANDS = ["defect", "barrier", "binding-map"];

/** Gathers the values of a flag that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** The flags of some tables of an experiment file, or of all. */
export function flagsOf(...tables: TableName[]): Flag[] {
  return optionsOf(...tables).flatMap(({ flag, ...option }) => {
    const commands =
      option.table === "crystal"
        ? [...DEFECT_COMMANDS, "gamma", "crack", "diffusion", "bulk", "survey"]
        : DEFECT_COMMANDS;
    return flag ? { commands, ...option, flag, name: flag[0].split(" ")[0] } : [];
  });
}

/** Adds the flags that the table of options gives a command. */
export function withFlags(command: Command): Command {
  for (const { flag, repeats } of flagsOf().filter(({ commands }) => commands.includes(command.name()))) {
    if (repeats) command.option(...flag, collect);
    else command.option(...flag);
  }
  return command;
}

/** What was typed after a flag: true for a switch, and a list for one that may be repeated. */
export function typed(parsed: object, { name }: Pick<Flag, "name">): string | string[] | true | undefined {
  return (parsed as Record<string, never>)[camelCase(name.slice(2))];
}

/** The value that a flag's text stands for. */
export function valueOf({ name, value: { read } }: Flag, text: unknown): unknown {
  return read && typeof text === "string" ? read(name, text) : text;
}

/** The dotted keys that the flags of some tables set. It refuses two flags that exclude each other. */
export function flagKeys(parsed: object, ...tables: TableName[]): Table {
  const given = flagsOf(...tables).filter((flag) => typed(parsed, flag) !== undefined);
  for (const { table, name, excludes } of given) {
    const rival = given.find((other) => other.table === table && excludes?.includes(other.key));
    if (rival) throw new InputError(`Give ${name} or ${rival.name}, not both.`);
  }
  return Object.fromEntries(
    given.map((flag) => [`${flag.table}.${flag.key}`, valueOf(flag, typed(parsed, flag))]),
  );
}
