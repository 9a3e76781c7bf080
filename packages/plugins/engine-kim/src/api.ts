import { join } from "node:path";
import { EngineError, reason } from "@optatc/core";

/** A function of the KIM API. Its enumerations are structures of one `int`, which are passed as that `int` is. */
type Routine = (...values: unknown[]) => unknown;

/** The part of koffi that is used, declared here so that the project compiles without it. */
export interface Koffi {
  load(path: string): { func(declaration: string): Routine; symbol(name: string, type: string): unknown };
  decode(pointer: unknown, type: string, length?: number): unknown;
  encode(pointer: unknown, type: string, value: unknown): void;
  address(pointer: unknown): bigint;
  proto(declaration: string): unknown;
  pointer(type: unknown): unknown;
  register(callback: (...values: never[]) => number, type: unknown): unknown;
}

/** The KIM API's C library. */
export interface Api {
  readonly koffi: Koffi;
  /** The function of a C declaration. */
  func(declaration: string): Routine;
  /** The value of an enumeration's member, named without its `KIM_`. */
  constant(name: string): number;
}

function candidates(): string[] {
  const { OPTATC_KIM_API, CONDA_PREFIX, HOMEBREW_PREFIX } = process.env;
  if (OPTATC_KIM_API) return [OPTATC_KIM_API];
  const name = process.platform === "darwin" ? "libkim-api.2.dylib" : "libkim-api.so.2";
  const prefixes = [CONDA_PREFIX, "", HOMEBREW_PREFIX, "/opt/homebrew", "/usr/local"];
  return prefixes.flatMap((prefix) =>
    prefix === undefined ? [] : [prefix ? join(prefix, "lib", name) : name],
  );
}

/** Finds the KIM API, version 2.1 or later. */
export async function loadApi(): Promise<Api> {
  // The cast hides the name from the type checker, to which an absent optional package is an error.
  const module = (await import("koffi" as string).catch((error: unknown) => {
    throw new EngineError(
      `OpenKIM models need the optional package koffi: npm install koffi. (${reason(error)})`,
    );
  })) as Koffi & { default?: Koffi };
  const koffi = module.default ?? module;
  const failures: string[] = [];
  for (const path of candidates()) {
    try {
      const library = koffi.load(path);
      const constant = (name: string): number =>
        koffi.decode(library.symbol(`KIM_${name}`, "int"), "int") as number;
      return { koffi, func: (declaration) => library.func(declaration), constant };
    } catch (error) {
      failures.push(reason(error));
    }
  }
  throw new EngineError(
    `The KIM API is not installed (${failures[0]}). Install it with \`apt install openkim-models\` or ` +
      "`conda install -c conda-forge openkim-models`, or set OPTATC_KIM_API to the library's path.",
  );
}
