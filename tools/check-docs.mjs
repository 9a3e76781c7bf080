// Usage: node tools/check-docs.mjs PAGE.md|FOLDER [PROJECT]
// Runs the code of a page in a new folder of PROJECT, where tools/check-install.mjs has installed the package.
// Without PROJECT it uses the checkout, as `node tools/build.mjs --package` has built it.
// In order: a block whose first line is `// NAME.ts` or `# NAME.toml` is saved, and an `sh` block is run.
// A block marked `shell` is only shown. At the end the TypeScript files are type-checked, and those that export
// nothing and that no command named are run. A FOLDER stands for a page with each of its TypeScript files.
// The releases' pages are mostly today's, so a page or a lone script that has passed in PROJECT does not run there again.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { execute, root } from "./setup.mjs";

/** A project in which the package is a link to the checkout. */
function linkedProject() {
  const folder = mkdtempSync(join(tmpdir(), "optatc-docs-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "node_modules", ".bin"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules", "optatc"));
  symlinkSync(join(root, "dist", "cli.js"), join(folder, "node_modules", ".bin", "optatc"));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  return folder;
}

const [page, project = linkedProject()] = process.argv.slice(2).map((path) => resolve(path));
const cwd = mkdtempSync(join(project, "page-"));
// The pages may use the tools that any TypeScript project has. They are lent from the checkout.
mkdirSync(join(cwd, "node_modules"));
for (const name of ["vitest", "fast-check"])
  symlinkSync(join(root, "node_modules", name), join(cwd, "node_modules", name));
const PATH = [project, root].map((folder) => join(folder, "node_modules", ".bin")).join(delimiter);
const options = {
  cwd,
  env: { ...process.env, PATH: PATH + delimiter + process.env.PATH, npm_config_yes: "false" },
};

const block = (file) => `\`\`\`ts\n// ${file}\n${readFileSync(join(page, file), "utf8")}\`\`\`\n`;
const text = page.endsWith(".md") ? readFileSync(page, "utf8") : readdirSync(page).map(block).join("");
const blocks = Array.from(text.matchAll(/^```(\w*)\n([^]*?)^```$/gm), ([, language, code]) => ({
  language,
  code,
  name: /^(?:\/\/|#) ([\w./-]+\.(?:m?[jt]s|toml))\n/.exec(code)?.[1],
})).filter(({ language, name }) => language === "sh" || name);
assert(blocks.length > 0, `${page} has no code to run.`);

/** The file that says that this code has passed in the project. */
const markOf = (code) => join(project, `passed-${createHash("sha256").update(code).digest("hex")}`);
const pageMark = markOf(JSON.stringify(blocks));
if (existsSync(pageMark)) {
  console.log("The same code has passed already.");
  process.exit(0);
}

const scripts = new Map();
let commands = "";
for (const { language, code, name } of blocks) {
  if (language === "sh") {
    commands += code;
    execute("bash", ["-euxo", "pipefail", "-c", code], options);
  } else {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), code);
    if (language === "ts") scripts.set(name, code);
  }
}

if (scripts.size > 0) {
  const types = ["--types", "node", "--typeRoots", join(root, "node_modules", "@types"), "--skipLibCheck"];
  const flags = [
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2023",
    "--allowImportingTsExtensions",
  ];
  execute("tsc", [...flags, ...types, ...scripts.keys()], options);
}
for (const [name, code] of scripts) {
  if (commands.includes(name) || /^export /m.test(code)) continue;
  const others = blocks.filter((other) => other.name && other.name !== name);
  const isAlone = !others.some((other) =>
    [other.name, other.name.replace(/ts$/, "js")].some((file) => code.includes(file)),
  );
  if (isAlone && existsSync(markOf(code))) continue;
  console.log(`+ ${name}`);
  if (name.endsWith(".test.ts")) execute("vitest", ["run", name], options);
  else execute("jiti", [name], options);
  writeFileSync(markOf(code), "");
}
writeFileSync(pageMark, "");
