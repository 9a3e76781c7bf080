import { InputError, parseNumber } from "@optatc/core";
import {
  setKey,
  parseAssignment,
  parseVector,
  potentialTable,
  VECTOR_FORMS,
  type Table,
} from "@optatc/experiment";

/** The options that every command takes. */
export interface CommonOptions {
  readonly json?: boolean;
  readonly set?: readonly string[];
}

/** The options that describe a perfect crystal. */
export interface CrystalOptions extends CommonOptions {
  readonly potential: string;
  readonly element?: string;
  readonly lattice?: string;
  readonly crystal?: string;
  readonly a?: string;
  readonly c?: string;
}

/** The value of a numeric option. It may be a fraction. */
export function numberOption(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const parts = text.split("/").map((part) => parseNumber(part.trim().replaceAll("\u2212", "-")) ?? NaN);
  const value = parts[0] / (parts[1] ?? 1);
  if (parts.length <= 2 && Number.isFinite(value)) return value;
  const comma = /^[+-]?\d+,\d+$/.test(text) ? " Write a decimal point, not a decimal comma." : "";
  throw new InputError(`${flag} takes a number, not "${text}".${comma}`);
}

/** The value of an option that lists numbers, separated by commas or spaces. */
export function listOption(flag: string, text: string | undefined): number[] | undefined {
  return text
    ?.replace(/^\s*[[(]|[\])]\s*$/g, "")
    .trim()
    .split(/\s*,\s*|\s+/)
    .map((part) => numberOption(flag, part) as number);
}

/** The value of an option that is a vector, for an experiment's table. The text stays if its meaning depends on the lattice. */
export function vectorOption(flag: string, text: string | undefined): number[] | string | undefined {
  if (text === undefined) return undefined;
  const vector = parseVector(text, false);
  if (!vector) throw new InputError(`${flag} takes ${VECTOR_FORMS}, not "${text}".`);
  return vector.length === parseVector(text, true)?.length ? vector : text;
}

/** Sets each key whose value is given, then applies the `--set` options. */
export function withKeys(raw: Table, values: Table, sets: readonly string[] = []): Table {
  for (const [key, value] of Object.entries(values)) if (value !== undefined) setKey(raw, key, value);
  for (const assignment of sets) setKey(raw, ...parseAssignment(assignment));
  return raw;
}

/** The unchecked `potential` and `crystal` tables that the options stand for, without those of `--set`. */
export function crystalTables({ potential, element, lattice, crystal, a, c }: CrystalOptions): Table {
  if (crystal !== undefined && lattice !== undefined)
    throw new InputError("Give --lattice or --crystal, not both.");
  const elements = element?.split(",").map((name) => name.trim()) ?? [];
  return withKeys(
    { potential: { ...potentialTable(potential, ".") } },
    {
      ...(elements.length > 1 ? { "crystal.elements": elements } : { "crystal.element": element }),
      "crystal.lattice": lattice,
      "crystal.file": crystal,
      "crystal.a": numberOption("--a", a),
      "crystal.c": numberOption("--c", c),
    },
  );
}

/** What messages call the experiment that the options describe. */
export const COMMAND_LINE = "On the command line";
