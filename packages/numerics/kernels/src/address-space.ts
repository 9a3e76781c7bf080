// eslint-disable-next-line no-restricted-imports -- Linux states a process's limits as files.
import { existsSync, readFileSync } from "node:fs";

/** Node's option by which WebAssembly checks its addresses itself, and so reserves only the memory that it may use. */
const LEAN_OPTION = "--disable-wasm-trap-handler";

/** Without that option, each of the two heaps reserves 10 to 16 GiB, depending on Node's version. */
const AMPLE = 40 * 2 ** 30;

function stated(file: string, pattern: RegExp): number | undefined {
  const path = `/proc/self/${file}`;
  return Number(existsSync(path) && pattern.exec(readFileSync(path, "latin1"))?.[1]) || undefined;
}

/** The bytes of address space that `ulimit -v` still leaves to this process, or infinity. */
export function addressRoom(): number {
  const limit = stated("limits", /^Max address space\s+(\d+)/m);
  return limit === undefined ? Infinity : limit - 1024 * (stated("status", /^VmSize:\s+(\d+)/m) ?? 0);
}

/** The options that a new Node process needs in order to run WebAssembly under this process's `ulimit -v`. */
export function optionsForLimit(): string[] {
  return addressRoom() < AMPLE && process.allowedNodeEnvironmentFlags.has(LEAN_OPTION) ? [LEAN_OPTION] : [];
}
