import { createRequire } from "node:module";
import { InputError, reason } from "@optatc/core";
import { findPlugin } from "../input/locate.js";
import { readText } from "../files.js";
import { LIMITS } from "../limits.js";
import type { createJiti } from "jiti";

type Modules = Record<string, object>;

let provided = async (): Promise<Modules> => ({});

/** Sets what a plugin gets for each of our modules that it may import, by name. */
export function provideToPlugins(load: () => Promise<Modules>): void {
  provided = load;
}

function brief(error: unknown): string {
  return reason(error).split("\nRequire stack:")[0].replace(/\s+/g, " ").trim();
}

async function evaluate(path: string): Promise<unknown> {
  // jiti's CommonJS entry loads its compiler only for a file that is not in its cache.
  const jiti = createRequire(import.meta.url)("jiti") as { createJiti: typeof createJiti };
  const virtualModules = await provided();
  return jiti
    .createJiti(path, { virtualModules, interopDefault: false, moduleCache: false })
    .evalModule(readText(path, LIMITS.dataBytes), { filename: path, async: true, forceTranspile: true });
}

/**
 * The default export of a JavaScript or TypeScript plugin, and its path. If the export is a function, it is
 * called with `parameters`.
 */
export async function loadPlugin(
  name: string,
  folder: string,
  parameters: Readonly<Record<string, unknown>> = {},
): Promise<{ value: unknown; path: string; takesParameters: boolean }> {
  const path = findPlugin(name, folder);
  const fail = (problem: string) => (error: unknown) => {
    throw new InputError(`The plugin ${name} ${problem}: ${brief(error)}`, { cause: error });
  };
  const module = Object(await evaluate(path).catch(fail("failed to load"))) as Record<string, unknown>;
  const isModule = module.__esModule === true || "default" in module;
  const exported = isModule ? module.default : module;
  if (
    exported === undefined ||
    (exported === module && typeof module !== "function" && Object.keys(module).length === 0)
  ) {
    const others = Object.keys(module).join(", ");
    throw new InputError(
      `The plugin ${name} has no default export${others && ` (it exports ${others})`}. Write, for instance, "export default pairPotential({ cutoff, energy })".`,
    );
  }
  const takesParameters = typeof exported === "function";
  const value = await Promise.resolve()
    .then(() => (takesParameters ? exported(parameters) : exported))
    .catch(fail(`threw when called with ${JSON.stringify(parameters)}`));
  return { value, path, takesParameters };
}
