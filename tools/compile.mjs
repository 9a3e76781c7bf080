// Usage: node tools/compile.mjs build|check FOLDER
// Compiles one package alone, against the declarations that `build` wrote in the dist/ of each of its dependencies.
// The Nx targets call it, so that no package needs a tsconfig.json of its own.
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { filesIn } from "./imports.mjs";
import { root } from "./setup.mjs";

// Importing the compiler as a module would have Node scan all of it for its exports.
const ts = createRequire(import.meta.url)("typescript");

const [action, folder] = process.argv.slice(2);
if (!["build", "check"].includes(action) || !folder) {
  console.error("Usage: node tools/compile.mjs build|check FOLDER");
  process.exit(2);
}
const [rootDir, outDir] = ["src", "dist"].map((part) => join(root, folder, part).replaceAll("\\", "/"));
const { config } = ts.readConfigFile(join(root, "tsconfig.base.json"), ts.sys.readFile);
const options = {
  ...ts.convertCompilerOptionsFromJson(config.compilerOptions, root).options,
  ...(action === "build"
    ? { declaration: true, emitDeclarationOnly: true, noCheck: true, rootDir, outDir }
    : { noEmit: true }),
};

const host = ts.createCompilerHost(options);
const cache = ts.createModuleResolutionCache(root, host.getCanonicalFileName, options);
host.resolveModuleNameLiterals = (names, from, _reference, _options, file) =>
  names.map((name) => {
    const mode = ts.getModeForUsageLocation(file, name, options);
    const found = ts.resolveModuleName(name.text, from, options, host, cache, undefined, mode);
    const path = found.resolvedModule?.resolvedFileName;
    if (!path || !name.text.startsWith("@optatc/")) return found;
    const resolvedFileName = path.replace(/^(.*)\/src\/(.*)\.ts$/, "$1/dist/$2.d.ts");
    return { resolvedModule: { resolvedFileName, extension: ".d.ts", isExternalLibraryImport: true } };
  });

const program = ts.createProgram(
  filesIn(`${folder}/src`).map((file) => join(root, file)),
  options,
  host,
);
if (action === "build") rmSync(outDir, { recursive: true, force: true });
const faults = action === "build" ? program.emit().diagnostics : ts.getPreEmitDiagnostics(program);
process.stderr.write(ts.formatDiagnostics(faults, host));
process.exitCode = faults.length > 0 ? 1 : 0;
