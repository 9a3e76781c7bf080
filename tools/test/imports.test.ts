import { expect, test } from "vitest";
import { circles, filesIn, importFinder } from "../imports.mjs";
import { folderOf, workspacePackages } from "../workspace.mjs";

const packages = workspacePackages();
const importsOf = importFinder();
const sourcesOf = (folder: string) => filesIn(`${folder}/src`);
const foldersUsedBy = (folder: string) =>
  [...new Set(sourcesOf(folder).flatMap(importsOf).map(folderOf))].filter((other) => other !== folder);
const shown = (found: string[][]) => found.map((circle) => circle.join(" → "));

test("imports of types, lazy imports and circles are seen", () => {
  expect(importsOf("apps/experiments/src/cli.ts")).toContain("apps/experiments/src/commands/program.ts");
  expect(importsOf("packages/workflows/sweep/src/state.ts")).toContain(
    "packages/workflows/sweep/src/types.ts",
  );
  expect(foldersUsedBy("packages/models/mesh")).toContain("packages/crystal/lattice");
  const edges: Record<string, string[]> = { a: ["b", "d"], b: ["c", "d"], c: ["b"], d: [] };
  expect(circles(["a"], (node: string) => edges[node])).toEqual([["b", "c", "b"]]);
});

test("no source file imports itself by way of others", () => {
  expect(
    shown(
      circles(
        packages.flatMap(({ folder }) => sourcesOf(folder)),
        importsOf,
      ),
    ),
  ).toEqual([]);
});

test("no package does", () => {
  expect(
    shown(
      circles(
        packages.map(({ folder }) => folder),
        foldersUsedBy,
      ),
    ),
  ).toEqual([]);
});

test("each package declares the packages that it imports, which is Nx's graph", () => {
  const nameOf = (folder: string) => packages.find((other) => other.folder === folder)?.name;
  const undeclared = packages.flatMap(({ folder, dependencies = {} }) =>
    foldersUsedBy(folder).flatMap((other) => (nameOf(other) in dependencies ? [] : `${folder} → ${other}`)),
  );
  expect(undeclared).toEqual([]);
});
