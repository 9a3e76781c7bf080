import { createHash } from "node:crypto";
import { basename, join } from "node:path";
import { potentialOf } from "@optatc/atomistic";
import { asSymbol, InputError, speciesIndex, type ForceEngine, type SitePotential } from "@optatc/core";
import {
  atomTypes,
  lammpsEngine,
  needsAllElements,
  readCommands,
  splineElements,
} from "@optatc/engine-lammps";
import { guardEngine } from "@optatc/guards";
import { readBytes } from "../files.js";
import {
  calculatorSource,
  lammpsSource,
  programIn,
  readPotentialText,
  type LammpsSource,
} from "../input/engine-source.js";
import type { EngineTable } from "../input/types.js";
import { LIMITS } from "../limits.js";
import { packageFolder } from "../package.js";
import { keptEngine } from "./kept-engines.js";
import type { LoadedPotential } from "./loaded-potential.js";

/** An engine that is about to be started. */
interface Plan {
  /** The table that gives this engine again. */
  readonly table: EngineTable;
  /** The files that it rests on. */
  readonly paths: readonly string[];
  readonly warnings?: readonly string[];
  start(): Promise<ForceEngine>;
}

function lammpsPlan(
  table: EngineTable,
  folder: string,
  wanted: readonly string[],
  inOrder: boolean,
  source: LammpsSource,
): Plan {
  const { name, commands, paths, warning } = source;
  const species = atomTypes(commands, {
    given: table.elements?.map(asSymbol),
    wanted,
    inOrder,
    read: readPotentialText,
  });
  const executable = programIn(folder, table.executable);
  const left = commands.ignored.join(", ");
  return {
    table: { ...table, kind: "lammps", elements: species },
    paths,
    warnings: [
      ...(left
        ? [`Only the commands that define a potential are taken from ${name}. Left out: ${left}.`]
        : []),
      ...(warning ? [warning] : []),
    ],
    start: async () => lammpsEngine({ name, commands, species, executable, timeout: table.timeout }),
  };
}

/** The program that the build puts beside the command for a child process to run. */
const server = (file: string): string => join(packageFolder(), "dist", file);

function kimPlan(table: EngineTable, folder: string, wanted: readonly string[]): Plan {
  const { model = "", timeout } = table;
  const start = async (): Promise<ForceEngine> => {
    const { ATOM_TYPES, openKimModel } = await import("@optatc/engine-kim");
    const opened = openKimModel({ model, timeout, server: server("kim-server.js") });
    if ("engine" in opened) return opened.engine;
    const { species } = opened;
    const chosen = wanted.map((name) => species[speciesIndex({ name: model, species }, name)]);
    const all = Object.values(opened.files).map(splineElements).find(Boolean) ?? species;
    const types = chosen.length > 0 && !needsAllElements(opened.commands) ? chosen : all;
    const contents = new Map(Object.entries(opened.files));
    const executable = programIn(folder, table.executable);
    const commands = readCommands(opened.commands.replaceAll(ATOM_TYPES, types.join(" ")), {
      source: model,
      folder,
      disk: {
        locate: (file) => (contents.has(file) ? file : undefined),
        read: (file) => contents.get(file) ?? "",
      },
      executable,
    });
    return lammpsEngine({ name: model, commands, contents, species: types, executable, timeout });
  };
  return { table, paths: [], start };
}

function asePlan(table: EngineTable, folder: string, species: readonly string[]): Plan {
  const { calculator = "", range, timeout } = table;
  const { module, name: factory, path } = calculatorSource(calculator, folder);
  const options = {
    name: `${basename(module)}:${factory}`,
    // A module within a package is imported by name, so that its relative imports work.
    module: path && (module.endsWith(".py") || !module.includes(".")) ? path : module,
    python: programIn(folder, table.python),
    server: server("ase-server.py"),
  };
  return {
    table: { ...table, elements: species },
    paths: path ? [path] : [],
    start: async () =>
      (await import("@optatc/engine-ase")).aseEngine({
        ...options,
        factory,
        species,
        folder,
        range,
        timeout,
      }),
  };
}

function plan(
  table: EngineTable,
  folder: string,
  wanted: readonly string[],
  inOrder: boolean,
): Plan | undefined {
  if (table.kind === "kim") return kimPlan(table, folder, wanted);
  if (table.kind === "ase") return asePlan(table, folder, wanted);
  const source = lammpsSource(table, folder, wanted);
  if (source) return lammpsPlan(table, folder, wanted, inOrder, source);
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
  return potentialOf(engine);
}

/**
 * Starts the outside engine of a checked table, for the host `table.element` and the further `elements`.
 * Gives nothing for a file that is of no use to one.
 */
export async function buildEngine(
  table: EngineTable,
  folder: string,
  elements: readonly string[],
  inOrder: boolean,
): Promise<LoadedPotential | undefined> {
  const { element, ...keys } = table;
  const wanted = table.elements ?? [...(element === undefined ? [] : [element]), ...elements];
  const names = [...new Set(wanted.map(asSymbol))];
  const planned = plan(keys, folder, names, inOrder);
  if (!planned) return undefined;
  const content = contentOf(planned.paths);
  const identity = createHash("sha256")
    .update(JSON.stringify([planned.table, folder, table.kind === "kim" && names]))
    .update(content ?? "");
  const kept = await keptEngine(identity.digest("hex"), async () =>
    enginePotential(await planned.start(), "engine"),
  );
  return {
    ...kept,
    content,
    table: { ...planned.table, ...(element && { element }) },
    warnings: planned.warnings,
  };
}
