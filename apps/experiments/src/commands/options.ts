import { parseAssignment, potentialTable, readNumber, setKey, type Table } from "@optatc/experiment";
import { flagKeys } from "./flags.js";

/** The options that every command takes. */
export interface CommonOptions {
  readonly json?: boolean;
  readonly set?: readonly string[];
}

/** The options that describe a perfect crystal, beside those of the table of options. */
export interface CrystalOptions extends CommonOptions {
  readonly potential: string;
  readonly element?: string;
}

/** The value of a numeric flag, if it was given. */
export function numberOption(flag: string, text: string | undefined): number | undefined {
  return text === undefined ? undefined : readNumber(flag, text);
}

/** Sets each key whose value is given, then applies the `--set` options. */
export function withKeys(raw: Table, values: Table, sets: readonly string[] = []): Table {
  for (const [key, value] of Object.entries(values)) if (value !== undefined) setKey(raw, key, value);
  for (const assignment of sets) setKey(raw, ...parseAssignment(assignment));
  return raw;
}

/** The unchecked `potential` and `crystal` tables that the options stand for, without those of `--set`. */
export function crystalTables(options: CrystalOptions): Table {
  const elements = options.element?.split(",").map((name) => name.trim()) ?? [];
  return withKeys(
    { potential: { ...potentialTable(options.potential, ".") } },
    { ...flagKeys(options, "crystal"), "crystal.elements": elements.length > 1 ? elements : undefined },
  );
}

/** What messages call the experiment that the options describe. */
export const COMMAND_LINE = "On the command line";
