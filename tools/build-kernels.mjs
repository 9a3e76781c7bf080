// Compiles each assembly/NAME.ts of a package to WebAssembly and embeds it in src/generated/NAME.ts.
// Every module imports one shared memory, so it must hold no static data and allocate nothing.
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { root, workspacePackages } from "./workspace.mjs";

const FLAGS = [
  ...[
    "-O3",
    "--noAssert",
    "--runtime",
    "stub",
    "--enable",
    "simd,threads",
    "--use",
    "abort=",
    "--disableWarning",
    "112",
  ],
  ...["--importMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65536"],
];

async function compile(source) {
  const asc = await import("assemblyscript/asc");
  let binary;
  const { error, stderr } = await asc.main([source, "--outFile", "kernel.wasm", ...FLAGS], {
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) throw new Error(`${source} does not compile:\n${stderr.toString()}`);
  return Buffer.from(binary);
}

const folders = workspacePackages()
  .map(({ folder }) => join(root, folder, "assembly"))
  .filter(existsSync);
const sources = folders.flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
);
const changed = Math.max(
  ...[fileURLToPath(import.meta.url), ...sources].map((file) => statSync(file).mtimeMs),
);

for (const folder of folders) {
  const generated = join(folder, "..", "src", "generated");
  for (const file of readdirSync(folder).filter((entry) => entry.endsWith(".ts"))) {
    const target = join(generated, file);
    if (existsSync(target) && statSync(target).mtimeMs > changed) continue;
    const code = await compile(join(folder, file));
    const names = WebAssembly.Module.exports(new WebAssembly.Module(code))
      .filter(({ kind }) => kind === "function")
      .map(({ name }) => `"${name}"`);
    mkdirSync(generated, { recursive: true });
    writeFileSync(
      target,
      `/** Compiled from assembly/${file}. */\nexport const binary: string = "${code.toString("base64")}";\n` +
        `/** The names of its functions. */\nexport type Name = ${names.join(" | ")};\n`,
    );
  }
}
