// Usage: node tools/check-scaffold.mjs PROJECT
// Scaffolds a plugin package of each kind against the tarball that tools/check-install.mjs left in PROJECT,
// installs it, runs its test, and checks it by its package name from another project.
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { execute, root } from "./setup.mjs";

const project = resolve(process.argv[2]);
const tarball = readdirSync(project).find((file) => file.endsWith(".tgz"));
for (const kind of ["potential", "solver"]) {
  const name = `my-${kind}`;
  const cwd = join(project, "..", name);
  execute(process.execPath, [join(root, "tools", "new-plugin.mjs"), kind, cwd, join(project, tarball)]);
  execute("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", "--loglevel=error"], { cwd });
  execute("npm", ["test"], { cwd });
  mkdirSync(join(project, "node_modules"), { recursive: true });
  symlinkSync(cwd, join(project, "node_modules", name));
  execute(join(project, "node_modules", ".bin", "optatc"), ["check", name], { cwd: project });
}
