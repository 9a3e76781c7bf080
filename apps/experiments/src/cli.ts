#!/usr/bin/env node
import { version } from "@optatc/experiment";

const args = process.argv.slice(2);
if (args.length === 1 && args[0] === "--version") process.stdout.write(`${version()}\n`);
else {
  // A sweep computes nothing itself, and starts its workers as they need.
  if (!args[0]?.includes("sweep")) await (await import("./relaunch.js")).relaunchIfLimited();
  // The hot loops are small, and the set-up code runs once: compiling less eagerly saves a sixth of a short run.
  const { setFlagsFromString } = await import("node:v8");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100 --no-turbo-loop-peeling");
  await (await import("./commands/program.js")).main(args);
}
