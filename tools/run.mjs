// Usage: node tools/run.mjs FILE.ts [ARGUMENTS]
// Bundles a TypeScript script with the workspace packages that it imports, and runs it in the current folder.
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { bundleOptions, execute, root, setUp } from "./setup.mjs";

const [script, ...args] = process.argv.slice(2);
if (!script) {
  console.error("Usage: node tools/run.mjs FILE.ts [ARGUMENTS]");
  process.exit(2);
}
await setUp();
const { build } = await import("esbuild");

/** Lets each source file find its neighbours through import.meta.url, as it would unbundled. */
const keepLocations = {
  name: "keep-locations",
  setup({ onLoad }) {
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const url = JSON.stringify(pathToFileURL(path).href);
      const contents = readFileSync(path, "utf8").replaceAll("import.meta.url", () => url);
      return { contents, loader: "ts", resolveDir: dirname(path) };
    });
  },
};

mkdirSync(join(root, "tmp"), { recursive: true });
const outdir = mkdtempSync(join(root, "tmp", "run-"));
process.on("exit", () => rmSync(outdir, { recursive: true, force: true }));
const options = bundleOptions();
await build({
  ...options,
  entryPoints: { main: resolve(script) },
  external: [...options.external, "playwright-core", "esbuild", "typescript"],
  alias: {
    optatc: join(root, "packages/optatc/src/index.ts"),
    "optatc/testing": join(root, "packages/optatc/src/testing.ts"),
  },
  outdir,
  sourcemap: "inline",
  plugins: [keepLocations, ...options.plugins],
}).catch(() => process.exit(1));
// Ctrl-C reaches the script too; waiting for it lets the bundle be removed.
process.on("SIGINT", () => {});
execute(process.execPath, ["--enable-source-maps", join(outdir, "main.js"), ...args]);
