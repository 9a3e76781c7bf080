import { createHash } from "node:crypto";
import { resolve } from "node:path";
import { potentialOf } from "@optatc/atomistic";
import { asSymbol, InputError, type ForceEngine, type SitePotential } from "@optatc/core";
import { atomTypes, lammpsEngine } from "@optatc/engine-lammps";
import { guardEngine } from "@optatc/guards";
import { readBytes } from "../files.js";
import { lammpsSource, type LammpsSource } from "../input/engine-source.js";
import type { EngineTable } from "../input/types.js";
import { LIMITS } from "../limits.js";
import { keptEngine } from "./kept-engines.js";
import type { LoadedPotential } from "./potential.js";

/** An engine that is about to be started. */
interface Plan {
  /** The table that gives this engine again. */
  readonly table: EngineTable;
  /** The files that it rests on. */
  readonly paths: readonly string[];
  readonly warnings?: readonly string[];
  start(): Promise<ForceEngine>;
}

/** A program's path is seen from the experiment's folder; a bare name is left to the PATH. */
function programIn(folder: string, name: string | undefined): string | undefined {
  return name?.includes("/") ? resolve(folder, name) : name;
}

function lammpsPlan(
  table: EngineTable,
  folder: string,
  wanted: readonly string[],
  source: LammpsSource,
): Plan {
  const { name, commands, paths } = source;
  const species = atomTypes(commands, table.elements?.map(asSymbol), wanted);
  const executable = programIn(folder, table.executable);
  const left = commands.ignored.join(", ");
  return {
    table: { ...table, kind: "lammps", elements: species },
    paths,
    warnings: left
      ? [`Only the commands that define a potential are taken from ${name}. Left out: ${left}.`]
      : [],
    start: async () => lammpsEngine({ name, commands, species, executable, timeout: table.timeout }),
  };
}

function plan(table: EngineTable, folder: string, wanted: readonly string[]): Plan | undefined {
  const source = lammpsSource(table, folder, wanted);
  if (source) return lammpsPlan(table, folder, wanted, source);
  if (table.kind !== "lammps") return undefined;
  throw new InputError(
    `${table.file} has no pair_style line, and is no parameter file that is known. Give a file with the pair_style and pair_coeff lines that use it.`,
  );
}

/** One file's bytes, or for several a list of their hashes. */
function contentOf(paths: readonly string[]): Uint8Array | undefined {
  const contents = paths.map((path) => readBytes(path, LIMITS.dataBytes));
  if (contents.length <= 1) return contents[0];
  return Buffer.from(
    contents.map((bytes) => `${createHash("sha256").update(bytes).digest("hex")}\n`).join(""),
  );
}

/** An engine as a crystal's potential, guarded and with its crystal hints. */
export function enginePotential(value: unknown, label: string): SitePotential {
  const engine = guardEngine(value, label);
  return potentialOf(engine, engine.crystals);
}

/**
 * Starts the outside engine of a checked table, for the host `table.element` and the further `elements`.
 * Gives nothing for a file that is of no use to one.
 */
export async function buildEngine(
  table: EngineTable,
  folder: string,
  elements: readonly string[],
): Promise<LoadedPotential | undefined> {
  const { element, ...keys } = table;
  const wanted = table.elements ?? [...(element === undefined ? [] : [element]), ...elements];
  const planned = plan(keys, folder, [...new Set(wanted.map(asSymbol))]);
  if (!planned) return undefined;
  const content = contentOf(planned.paths);
  const identity = createHash("sha256")
    .update(JSON.stringify([planned.table, folder]))
    .update(content ?? "");
  const potential = await keptEngine(identity.digest("hex"), async () =>
    enginePotential(await planned.start(), "engine"),
  );
  return {
    potential,
    content,
    table: { ...planned.table, ...(element && { element }) },
    warnings: planned.warnings,
  };
}
