#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import { version } from "@optatc/experiment";
import type * as Program from "./commands/program.js";
import { relaunchIfLimited } from "./relaunch.js";
import type * as V8 from "node:v8";

/** From `tools/build-command.mjs`: where the commands are, less the extension, the flags of V8 for their bytecode, and the Node that knows those. */
declare const COMMAND: { readonly name: string; readonly flags: string; readonly node: string };

/** Loads the commands, from their bytecode if this Node can read it. */
function loadProgram(): typeof Program {
  const load = createRequire(import.meta.url);
  // Node's own bytecode is void once a flag has changed, so the modules that every command needs come first.
  for (const name of ["child_process", "os", "timers/promises", "tty", "worker_threads"])
    load(`node:${name}`);
  if (process.version.startsWith(COMMAND.node))
    (load("node:v8") as typeof V8).setFlagsFromString(COMMAND.flags);
  const [filename, bytecode] = ["cjs", "bytecode"].map((extension) =>
    fileURLToPath(new URL(`${COMMAND.name}.${extension}`, import.meta.url)),
  );
  const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData: readFileSync(bytecode) });
  const module = { exports: {} as typeof Program };
  const define = script.runInThisContext() as (...parts: unknown[]) => void;
  define(module, load, (name: string) => import(name), import.meta.url);
  return module.exports;
}

const args = process.argv.slice(2);
if (args.length === 1 && args[0] === "--version") process.stdout.write(`${version()}\n`);
else {
  // A sweep computes nothing itself, and starts its workers as they need.
  if (!args[0]?.includes("sweep")) await relaunchIfLimited();
  await loadProgram().main(args);
}
