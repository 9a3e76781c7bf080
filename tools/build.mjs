// Builds the installable package in dist/. With --package it starts afresh and adds the type declarations.
// With --standalone FOLDER it builds there, and adds all that the command needs beside Node.
// It does without Nx, because npm runs it when installing from a git URL.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import { buildCommand } from "./build-command.mjs";
import { bundleOptions, execute, root, setUp } from "./setup.mjs";
import { completePackage } from "./standalone.mjs";
import { folderNamed } from "./workspace.mjs";

const { package: packaging, standalone } = parseArgs({
  options: { package: { type: "boolean" }, standalone: { type: "string" } },
}).values;
const dist = resolve(standalone ?? root, "dist");

/** Replaces a file in one step, and only if it changed, so that a running command is not disturbed. */
function update(path, text) {
  if (existsSync(path) && readFileSync(path, "utf8") === text) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, text, {
    mode: typeof text === "string" && text.startsWith("#!") ? 0o755 : 0o644,
  });
  renameSync(`${path}.${process.pid}`, path);
}

/** The licences of the libraries that went into the bundle. */
function notices(inputs) {
  const folders = Object.keys(inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  return [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
    if (name === "mathjs") throw new Error("mathjs holds LGPL code and must stay outside the bundle.");
    const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), "utf8") : ""}`;
  });
}

async function bundle() {
  const { build } = await import("esbuild");
  const command = await buildCommand(build, dist).catch(() => process.exit(1));
  const { outputFiles, metafile } = await build({
    ...bundleOptions(),
    entryPoints: {
      ...command.entryPoints,
      index: "packages/optatc/src/index.ts",
      plugin: "packages/optatc/src/plugin.ts",
      testing: "packages/optatc/src/testing.ts",
      "kim-server": "packages/plugins/engine-kim/src/server.ts",
    },
    outdir: dist,
    chunkNames: "chunks/[name]-[hash]",
    metafile: true,
    write: false,
  }).catch(() => process.exit(1));
  const chunksFirst = outputFiles.toSorted((a, b) => b.path.length - a.path.length);
  for (const { path, text } of [...chunksFirst, ...command.files]) update(path, text);
  for (const file of readdirSync(join(dist, "chunks"))) {
    const isStale = /^command-\w+\.(cjs|bytecode)$/.test(file) && !`chunks/${file}`.startsWith(command.name);
    if (isStale) rmSync(join(dist, "chunks", file), { force: true });
  }
  update(
    join(dist, "ase-server.py"),
    readFileSync(join(root, "packages/plugins/engine-ase/server.py"), "utf8"),
  );
  update(
    join(dist, "THIRD-PARTY-LICENSES.txt"),
    notices({ ...metafile.inputs, ...command.inputs }).join("\n\n"),
  );
}

/** Emits the declarations, and points their imports of workspace packages, which are not published, at files. */
function declare() {
  const types = join(dist, "types");
  execute(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.package.json"], {
    cwd: root,
  });
  for (const file of readdirSync(types, { recursive: true }).filter((entry) => entry.endsWith(".d.ts"))) {
    const path = join(types, file);
    const target = (name) => relative(dirname(path), join(types, folderNamed(name), "src", "index.js"));
    const text = readFileSync(path, "utf8");
    update(
      path,
      text.replace(/"(@optatc\/[\w-]+)"/g, (_, name) => `"./${target(name).replaceAll("\\", "/")}"`),
    );
  }
}

await setUp();
if (packaging || standalone) rmSync(dist, { recursive: true, force: true });
await bundle();
if (packaging) declare();
if (standalone) completePackage(standalone);
