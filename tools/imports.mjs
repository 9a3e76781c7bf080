// Which file of the workspace imports which. The Nx targets and the test for import circles both read it.
import { existsSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { read, root, workspacePackages } from "./workspace.mjs";

const COMMENT = /^\s*(?:\/\/.*|\/\*[^]*?\*\/)/gm;
const IMPORT = /(?:^(?:import|export|\})[^"\n]*\bfrom |^import |\bimport\()"([^"\n]+)"/gm;

/** The TypeScript files under a folder, if it exists. */
export function filesIn(folder) {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { recursive: true })
    .map((file) => `${folder}/${file.replaceAll("\\", "/")}`)
    .filter((file) => file.endsWith(".ts") && !file.includes("/generated/"))
    .sort();
}

/** Makes the function that lists the workspace files that a file imports: for values or types, at once or lazily. */
export function importFinder() {
  const entries = new Map(
    workspacePackages().flatMap(({ name, folder, exports = {} }) =>
      Object.entries(exports).map(([path, file]) => [posix.join(name, path), posix.join(folder, file)]),
    ),
  );
  const resolve = (file, name) => {
    const path = name.startsWith(".")
      ? posix.join(file, "..", name.replace(/\.js$/, ".ts"))
      : entries.get(name);
    return path && !path.includes("/generated/") && existsSync(join(root, path)) ? [path] : [];
  };
  const known = new Map();
  return (file) => {
    if (!known.has(file)) {
      const names = Array.from(read(file).replace(COMMENT, "").matchAll(IMPORT), ([, name]) => name);
      known.set(file, [...new Set(names.flatMap((name) => resolve(file, name)))]);
    }
    return known.get(file);
  };
}

/** The given nodes, and all that `next` leads to from them. */
export function reachable(nodes, next) {
  const found = new Set(nodes);
  for (const node of found) for (const other of next(node)) found.add(other);
  return [...found];
}

/** A circle for each edge that closes one, as its nodes with the first repeated at the end. */
export function circles(nodes, next) {
  const [found, path, finished] = [[], [], new Set()];
  const visit = (node) => {
    if (finished.has(node)) return;
    if (path.includes(node)) return void found.push([...path.slice(path.indexOf(node)), node]);
    path.push(node);
    next(node).forEach(visit);
    finished.add(path.pop());
  };
  nodes.forEach(visit);
  return found;
}
