// Where the workspace's packages are. Most stand in a group, such as packages/numerics/.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The top of the checkout. */
export const root = fileURLToPath(new URL("..", import.meta.url));

/** The text of a file, by its path from the top of the checkout. */
export const read = (path) => readFileSync(join(root, path), "utf8");

const isPackage = (folder) => existsSync(join(root, folder, "package.json"));

const foldersIn = (folder) =>
  readdirSync(join(root, folder), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => `${folder}/${name}`);

/** The workspace's packages: each one's `package.json`, with its `folder`. */
export function workspacePackages() {
  return ["packages", "apps"]
    .flatMap(foldersIn)
    .flatMap((folder) => (isPackage(folder) ? folder : foldersIn(folder).filter(isPackage)))
    .map((folder) => ({ ...JSON.parse(read(`${folder}/package.json`)), folder }));
}

const packages = workspacePackages();

/** The folder of the package that holds a file, if one does. */
export const folderOf = (file) => packages.find(({ folder }) => file.startsWith(`${folder}/`))?.folder;

/** The folder of the package with a name such as `@optatc/mesh`. */
export const folderNamed = (name) => packages.find((other) => other.name === name).folder;
