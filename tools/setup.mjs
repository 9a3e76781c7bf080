// Installs the dependencies if they are missing or older than the lock file, so a fresh clone needs Node alone.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { directImports } from "./direct-imports.mjs";
import { root } from "./workspace.mjs";

export { root };

const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));

function isInstalled() {
  return Object.entries(readJson("package-lock.json").packages).every(([path, entry]) => {
    if (!path.startsWith("node_modules/") || entry.optional || entry.devOptional || entry.peer) return true;
    if (!existsSync(join(root, path, "package.json"))) return false;
    return entry.link || readJson(path, "package.json").version === entry.version;
  });
}

/** Runs a program to its end, and ends this process too if it fails. */
export function execute(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { stdio: "inherit", ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Installs what is missing and compiles the WebAssembly kernels that have changed. */
export async function setUp() {
  if (!isInstalled()) {
    console.error("Installing the dependencies…");
    const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
    execute("npm", ["ci", ...flags], {
      cwd: root,
      stdio: ["ignore", 2, 2],
      shell: process.platform === "win32",
    });
  }
  await import("./build-kernels.mjs");
}

/** An esbuild plugin that gives the text of a script that is imported with `?raw`, as Vitest does. */
const rawText = {
  name: "raw-text",
  setup({ onLoad }) {
    onLoad({ filter: /-min\.js$/ }, ({ path, suffix }) =>
      suffix === "?raw" ? { contents: readFileSync(path), loader: "text" } : undefined,
    );
  },
};

/** The esbuild options for any code of this workspace. The package's dependencies stay outside the bundle. */
export function bundleOptions() {
  const { dependencies, optionalDependencies } = readJson("package.json");
  return {
    absWorkingDir: root,
    bundle: true,
    splitting: true,
    platform: "node",
    format: "esm",
    target: "node20",
    external: Object.keys({ ...dependencies, ...optionalDependencies }),
    // Bundled CommonJS libraries require Node's own modules.
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    },
    plugins: [rawText, directImports()],
    logLevel: "warning",
  };
}
