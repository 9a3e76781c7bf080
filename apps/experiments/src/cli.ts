#!/usr/bin/env node
import { version } from "./package.js";

const args = process.argv.slice(2);
if (args.length === 1 && args[0] === "--version") process.stdout.write(`${version()}\n`);
else await (await import("./commands/program.js")).main(args);
