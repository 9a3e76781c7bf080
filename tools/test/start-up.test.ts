import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { reachable } from "../imports.mjs";
import { root } from "../setup.mjs";

const found = (file: string, pattern: RegExp) =>
  Array.from(readFileSync(file, "utf8").matchAll(pattern), ([, path]) => join(dirname(file), path));
const eager = (file: string) => found(file, /^(?:import|\}).*"(\.[^"]+)";$/gm);
const lazy = (files: string[], name: string) =>
  files.flatMap((file) => found(file, new RegExp(`import\\("(\\.[^"]*/${name}-\\w+\\.js)"\\)`, "g")));

/** The packages whose code is loaded once the built command has imported the named chunks, one after another. */
function loaded(...chunks: string[]) {
  let files: string[] = reachable([join(root, "dist", "cli.js")], eager);
  for (const name of chunks) files = reachable([...files, ...lazy(files, name)], eager);
  const text = files.map((file) => readFileSync(file, "utf8")).join("");
  return [
    ...new Set(Array.from(text.matchAll(/^\/\/ (?:packages|node_modules)\/([\w-]+)/gm), ([, name]) => name)),
  ];
}

test("--version loads next to nothing", () => {
  expect(loaded()).toEqual(["experiment"]);
});

test("bulk loads no solver and no coupling, and defect no report", () => {
  const bulk = loaded("program", "bulk");
  expect(bulk).toContain("material");
  for (const name of ["coupling", "solvers", "mesh"]) expect(bulk).not.toContain(name);
  const defect = loaded("program", "defect");
  expect(defect).toContain("coupling");
  for (const name of ["report", "testing"]) expect(defect).not.toContain(name);
});
