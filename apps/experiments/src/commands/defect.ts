import { InputError } from "@optatc/core";
import { DEFECT_KINDS, type DefectKey, type DefectKind } from "@optatc/defects";
import { notAmong, type Table } from "@optatc/experiment";
import {
  COMMAND_LINE,
  crystalTables,
  listOption,
  numberOption,
  vectorOption,
  withKeys,
  type CrystalOptions,
} from "./options.js";
import { solveAndPrint, type SolveOptions } from "./solve.js";

/** The options of `optatc defect`. */
export interface DefectOptions extends CrystalOptions, SolveOptions {
  readonly solute?: string;
  readonly at?: readonly string[];
  readonly direction?: readonly string[];
  readonly site?: string;
  readonly inward?: string;
  readonly radius?: string;
  readonly count?: string;
  readonly type?: string;
  readonly file?: string;
  readonly types?: string;
  readonly burgers?: string;
  readonly line?: string;
  readonly plane?: string;
  readonly cut?: string;
  readonly periods?: string;
  readonly stress?: string;
  readonly peierls?: boolean;
  readonly box?: string;
  readonly tolerance?: string;
  readonly target?: string;
  readonly rCore?: string;
  readonly cells?: string;
  readonly method?: string;
  readonly order?: string;
  readonly backend?: string;
}

type Key = DefectKey | "line" | "cut" | "periods";

/** The option that gives a key of a defect, how its text is read, and what to say if it is needed but missing. */
interface KeyOption {
  readonly flag: keyof DefectOptions;
  readonly read?: (flag: string, text: string) => unknown;
  readonly wanted?: string;
}

const KEY_OPTIONS: Record<Key, KeyOption> = {
  element: { flag: "solute", wanted: "the foreign atom. Give it as in --solute Ni" },
  direction: { flag: "direction", read: vectorOption },
  site: { flag: "site" },
  inward: { flag: "inward", read: numberOption },
  radius: { flag: "radius", read: numberOption },
  count: { flag: "count", read: numberOption },
  burgers: { flag: "burgers", read: vectorOption, wanted: "its Burgers vector, as in --burgers 1/2,1/2,1/2" },
  line: { flag: "line", read: vectorOption },
  plane: { flag: "plane", read: vectorOption },
  cut: { flag: "cut", read: (_, text) => (/^\d+$/.test(text) ? Number(text) : text.toLowerCase()) },
  periods: { flag: "periods", read: numberOption },
  type: { flag: "type" },
  file: { flag: "file", wanted: "its file, as in --file cascade.dump" },
  elements: { flag: "types", read: (_, text) => text.split(",").map((name) => name.trim()) },
};

const KINDS: Record<string, { needs?: readonly Key[]; takes?: readonly Key[] }> = {
  ...(DEFECT_KINDS as Record<string, DefectKind>),
  dislocation: { needs: ["burgers"], takes: ["line", "plane", "cut", "periods"] },
};

/** Whether a word names a kind of defect, in any letter case. */
export function isKind(name: string): boolean {
  return Object.hasOwn(KINDS, name.toLowerCase());
}

function keysOf(kind: string): Key[] {
  const { needs = [], takes = [] } = KINDS[kind];
  return [...needs, ...takes];
}

function checkOptions(kinds: readonly string[], options: DefectOptions): void {
  const known = Object.keys(KINDS);
  for (const kind of kinds)
    if (!known.includes(kind)) throw new InputError(notAmong("The defect", kind, known));
  const refuseStray = (flag: keyof DefectOptions, owners: readonly string[]): void => {
    if (options[flag] !== undefined && !owners.some((kind) => kinds.includes(kind)))
      throw new InputError(`--${flag} applies to ${owners.join(", ")} only. Remove it.`);
  };
  for (const [key, { flag }] of Object.entries(KEY_OPTIONS))
    refuseStray(
      flag,
      known.filter((kind) => keysOf(kind).includes(key as Key)),
    );
  for (const flag of ["stress", "peierls"] as const) refuseStray(flag, ["dislocation"]);
  for (const kind of kinds) {
    const missing = KINDS[kind].needs
      ?.map((key) => KEY_OPTIONS[key])
      .find(({ flag }) => options[flag] === undefined);
    if (missing) throw new InputError(`A ${kind} needs ${missing.wanted ?? `--${missing.flag}`}.`);
  }
  if (options.tolerance !== undefined && options.rCore !== undefined)
    throw new InputError("Give --tolerance or --r-core, not both.");
  if (options.tolerance !== undefined && options.cells !== undefined)
    throw new InputError("Give --tolerance or --cells, not both.");
  if (options.peierls && options.stress !== undefined)
    throw new InputError("Give --stress or --peierls, not both.");
}

function defectTables(named: readonly string[], options: DefectOptions): Table[] {
  const { direction = [] } = options;
  const at: (string | undefined)[] = [...(options.at ?? [])];
  const kinds = named.length === 1 && at.length > 1 ? at.map(() => named[0]) : named;
  // A dislocation may keep its default place, and so may a single point defect beside it.
  const line = kinds.indexOf("dislocation");
  if (line >= 0 && kinds.length === 2 && at.length === 0) at.push(undefined);
  if (line >= 0 && at.length === kinds.length - 1) at.splice(line, 0, undefined);
  if (kinds.length > 1 && at.length !== kinds.length)
    throw new InputError(
      `There are ${kinds.length} defects and ${at.length} positions. Give one --at for each${line < 0 ? "" : ", or for each but the dislocation"}.`,
    );
  const directed = kinds.filter((kind) => keysOf(kind).includes("direction"));
  if (direction.length > 1 && direction.length !== directed.length)
    throw new InputError(
      `There are ${directed.length} ${directed.includes("crowdion") ? "dumbbells and crowdions," : "dumbbells"} and ${direction.length} directions. Give one --direction for all, or one for each.`,
    );
  let turn = 0;
  const valueOf = (key: Key): unknown => {
    const { flag, read } = KEY_OPTIONS[key];
    const text =
      key === "direction" ? (direction[turn++] ?? direction[0]) : (options[flag] as string | undefined);
    return read && text !== undefined ? read(`--${flag}`, text) : text;
  };
  return kinds.map((kind, k) => ({
    kind,
    at: vectorOption("--at", at[k]),
    ...Object.fromEntries(keysOf(kind).map((key) => [key, valueOf(key)])),
  }));
}

/** The unchecked experiment that some defects and their options stand for, without the keys of `--set`. */
export function defectExperiment(names: readonly string[], options: DefectOptions): Table {
  const kinds = names.map((name) => name.toLowerCase());
  checkOptions(kinds, options);
  const stress = numberOption("--stress", options.stress);
  const radii = listOption("--r-core", options.rCore);
  if (radii?.some((radius, k) => k > 0 && radius <= radii[k - 1]))
    throw new InputError(
      `--r-core ${options.rCore}: give radii in rising order, and with decimal points, not decimal commas.`,
    );
  return withKeys(crystalTables(options), {
    defect: defectTables(kinds, options),
    load: options.peierls
      ? { kind: "peierls" }
      : stress === undefined
        ? undefined
        : { kind: "stress", stress },
    "body.box": listOption("--box", options.box),
    "method.kind": options.method?.split(","),
    "method.tolerance": numberOption("--tolerance", options.tolerance),
    "method.target": options.target,
    "method.cells": listOption("--cells", options.cells),
    "method.r_core": radii?.length === 1 ? radii[0] : radii,
    "method.order": numberOption("--order", options.order),
    "solver.backend": options.backend,
  });
}

/** `optatc defect`. */
export async function defect(names: readonly string[], options: DefectOptions): Promise<void> {
  await solveAndPrint(defectExperiment(names, options), COMMAND_LINE, ".", options);
}
