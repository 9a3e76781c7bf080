// Makes a built dist/ into a package that runs on Node alone, as the Python wheel carries it.
import { cpSync, existsSync } from "node:fs";
import { basename, join } from "node:path";
import { read, root } from "./workspace.mjs";

/** What only editors and debuggers read. */
const UNREAD = /\.(?:map|d\.[cm]?ts)$/;

/** Puts the examples and the locked dependencies beside `folder`/dist. Each library stays a folder of its own, with its licence. */
export function completePackage(folder) {
  const libraries = Object.entries(JSON.parse(read("package-lock.json")).packages)
    .filter(([path, { dev, link }]) => path.startsWith("node_modules/") && !dev && !link)
    .map(([path]) => path)
    // Of koffi's native parts, only this platform's is installed.
    .filter((path) => existsSync(join(root, path)));
  const filter = (path) => basename(path) !== "node_modules" && !UNREAD.test(path);
  for (const path of ["package.json", "LICENSE", "examples", ...libraries])
    cpSync(join(root, path), join(folder, path), { recursive: true, filter });
}
