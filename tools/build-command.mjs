// Builds the command as one script with V8's bytecode beside it. Parsing and linking modules would take a quarter of a short run.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { bundleOptions, root } from "./setup.mjs";

/** The hot loops are small, and the set-up code runs once: compiling less eagerly saves a sixth of a short run. */
const FLAGS = "--max-inlined-bytecode-size-cumulative=100 --no-turbo-loop-peeling --interrupt-budget=400000";
/** V8's flags come and go, and it complains of one that it lacks. Only this Node gets them. */
const NODE = "v20.";

/** Leaves out the modules that draw, since their library can only be imported, and adds them to `entryPoints`. */
function drawingApart(entryPoints) {
  return {
    name: "drawing-apart",
    setup({ onResolve }) {
      onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
        if (kind !== "dynamic-import" || resolveDir !== join(root, "packages", "workflows", "report", "src"))
          return undefined;
        const name = `chunks/${basename(path, ".js")}`;
        entryPoints[name] = join(resolveDir, path.replace(/js$/, "ts"));
        return { path: `./${name}.js`, external: true };
      });
    },
  };
}

/** The bytecode of every function of a script, for a V8 of this version with the command's flags. Any other ignores it. */
function bytecodeOf(text) {
  setFlagsFromString(`${process.version.startsWith(NODE) ? FLAGS : ""} --no-lazy`);
  const script = new Script(text);
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

/** The command's files for the folder `dist`, the sources that went into them, and the modules that they import from there. */
export async function buildCommand(build, dist) {
  const entryPoints = {};
  const options = { ...bundleOptions(), splitting: false, metafile: true, write: false };
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: ["apps/experiments/src/commands/program.ts"],
    format: "cjs",
    define: { "import.meta.url": "__url" },
    banner: { js: '(function (module, require, __import, __url) { "use strict";' },
    footer: { js: "})" },
    plugins: [...options.plugins, drawingApart(entryPoints)],
  });
  // A script cannot import, so it is handed the means. Node's own modules are imported only in the sources of workers.
  const text = outputFiles[0].text.replace(/\bimport\((?="(?!node:))/g, "__import(");
  // V8 tells a stale cache only by the script's length, so the name has to.
  const hash = createHash("sha256").update(`${process.versions.v8}${FLAGS}${text}`).digest("hex");
  const name = `chunks/command-${hash.slice(0, 8)}`;
  const launcher = await build({
    ...options,
    entryPoints: ["apps/experiments/src/cli.ts"],
    define: { COMMAND: JSON.stringify({ name, flags: FLAGS, node: NODE }) },
  });
  const cache = join(dist, `${name}.bytecode`);
  const files = [
    { path: join(dist, `${name}.cjs`), text },
    ...(existsSync(cache) ? [] : [{ path: cache, text: bytecodeOf(text) }]),
    { path: join(dist, "cli.js"), text: launcher.outputFiles[0].text },
  ];
  return { name, files, inputs: metafile.inputs, entryPoints };
}
