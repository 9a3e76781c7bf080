import { InputError } from "@optatc/core";
import { isPlanar } from "@optatc/defects";
import { DEFECT_KEYS, keysOfKind, notAmong, type Table } from "@optatc/experiment";
import { flagKeys, flagsOf, typed, valueOf, type Flag } from "./flags.js";
import { COMMAND_LINE, crystalTables, numberOption, withKeys, type CrystalOptions } from "./options.js";
import { solveAndPrint, type SolveOptions } from "./solve.js";

/** The options of `optatc defect` that are read by name. The table of options has the others. */
export interface DefectOptions extends CrystalOptions, SolveOptions {
  readonly at?: readonly string[];
  readonly direction?: readonly string[];
  readonly stress?: string;
  readonly peierls?: boolean;
}

/** Whether a word names a kind of defect, in any letter case. */
export function isKind(name: string): boolean {
  return Object.hasOwn(DEFECT_KEYS, name.toLowerCase());
}

/** Whether a kind is a line or a plane, which point defects can join. */
export function isExtended(kind: string): boolean {
  return kind === "dislocation" || isPlanar({ kind });
}

function takes(kind: string, key: string): boolean {
  return keysOfKind(kind).some((own) => own === key);
}

function checkOptions(kinds: readonly string[], options: DefectOptions): void {
  const known = Object.keys(DEFECT_KEYS);
  for (const kind of kinds)
    if (!known.includes(kind)) throw new InputError(notAmong("The defect", kind, known));
  const flags = flagsOf("defect");
  const owned = [
    ...flags.map(({ name, key }) => ({ name, owners: known.filter((kind) => takes(kind, key)) })),
    ...["--stress", "--peierls"].map((name) => ({ name, owners: ["dislocation"] })),
  ];
  for (const { name, owners } of owned)
    if (typed(options, { name }) !== undefined && !owners.some((kind) => kinds.includes(kind)))
      throw new InputError(`${name} applies to ${owners.join(", ")} only. Remove it.`);
  for (const kind of kinds) {
    const needed = flags.filter(({ key }) => DEFECT_KEYS[kind].needs?.some((own) => own === key));
    const missing = needed.find((flag) => typed(options, flag) === undefined);
    if (missing) throw new InputError(`A ${kind} needs ${missing.wanted ?? missing.name}.`);
  }
  if (options.peierls && options.stress !== undefined)
    throw new InputError("Give --stress or --peierls, not both.");
}

function defectTables(named: readonly string[], options: DefectOptions): Table[] {
  const { direction = [] } = options;
  const at: (string | undefined)[] = [...(options.at ?? [])];
  const kinds =
    named.length === 1 && at.length > 1 && !isPlanar({ kind: named[0] }) ? at.map(() => named[0]) : named;
  if (kinds.filter((kind) => isPlanar({ kind })).length > 0 && kinds.filter(isExtended).length > 1)
    throw new InputError("A planar defect takes point defects, but no second plane and no dislocation.");
  // A line or a plane may keep its default place, and so may a single point defect beside it.
  const line = kinds.findIndex(isExtended);
  if (isPlanar({ kind: kinds[line] }) && at.length === kinds.length)
    throw new InputError(
      `A ${kinds[line]} has no position. Give one --at for each point defect, and choose its layer with --cut.`,
    );
  if (line >= 0 && kinds.length === 2 && at.length === 0) at.push(undefined);
  if (line >= 0 && at.length === kinds.length - 1) at.splice(line, 0, undefined);
  if (kinds.length > 1 && at.length !== kinds.length)
    throw new InputError(
      `There are ${kinds.length} defects and ${at.length} positions. Give one --at for each${line < 0 ? "" : `, or for each but the ${kinds[line]}`}.`,
    );
  const directed = kinds.filter((kind) => takes(kind, "direction"));
  if (direction.length > 1 && direction.length !== directed.length)
    throw new InputError(
      `There are ${directed.length} ${directed.includes("crowdion") ? "dumbbells and crowdions," : "dumbbells"} and ${direction.length} directions. Give one --direction for all, or one for each.`,
    );
  let turn = 0;
  const textOf = (flag: Flag, defect: number): unknown => {
    if (flag.key === "at") return at[defect];
    return flag.key === "direction" ? (direction[turn++] ?? direction[0]) : typed(options, flag);
  };
  return kinds.map((kind, k) => {
    const flags = flagsOf("defect").filter(({ key }) => takes(kind, key));
    return { kind, ...Object.fromEntries(flags.map((flag) => [flag.key, valueOf(flag, textOf(flag, k))])) };
  });
}

/** The unchecked problem that some defects and their options stand for, without the keys of `--set`. */
export function defectExperiment(names: readonly string[], options: DefectOptions): Table {
  const kinds = names.map((name) => name.toLowerCase());
  checkOptions(kinds, options);
  const stress = numberOption("--stress", options.stress);
  const load = options.peierls ? { kind: "peierls" } : { kind: "stress", stress };
  return withKeys(crystalTables(options), {
    defect: defectTables(kinds, options),
    load: options.peierls || stress !== undefined ? load : undefined,
    ...flagKeys(options, "body"),
  });
}

/** `optatc defect`. */
export async function defect(names: readonly string[], options: DefectOptions): Promise<void> {
  await solveAndPrint(defectExperiment(names, options), COMMAND_LINE, ".", options);
}
