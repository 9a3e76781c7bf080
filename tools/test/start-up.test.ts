import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { reachable } from "../imports.mjs";
import { root } from "../setup.mjs";

const [cli, chunks] = ["cli.js", "chunks"].map((name) => join(root, "dist", name));
const packagesIn = (files: string[]) => [
  ...new Set(
    files.flatMap(
      (file) => /^(?:packages(?:\/[\w-]+(?=\/[\w-]+\/src\/))?|node_modules)\/([\w-]+)/.exec(file)?.[1] ?? [],
    ),
  ),
];

/** The packages whose code has run once the built command has begun one of its commands. */
function loaded(command: string) {
  const script = readdirSync(chunks).find((file) => /^command-\w+\.cjs$/.test(file)) ?? "";
  // Each module is wrapped in a function that runs it once, after those of its imports.
  const wrappers = /^var (init_\w+) = __esm\(\{\n {2}"(.+)"\(\) \{\n([^]*?)^\}\);/gm;
  const modules = new Map(
    Array.from(readFileSync(join(chunks, script), "utf8").matchAll(wrappers), ([, name, file, body]) => [
      name,
      { file, needs: Array.from(body.matchAll(/^ {4}(init_\w+)\(\);/gm), ([, other]) => other) },
    ]),
  );
  const first = [...modules].filter(([, { file }]) => file.endsWith(`/commands/${command}.ts`));
  const names: string[] = reachable(
    first.map(([name]) => name),
    (name: string) => modules.get(name)?.needs ?? [],
  );
  return packagesIn(names.map((name) => modules.get(name)?.file ?? ""));
}

test("--version loads next to nothing", () => {
  const files = Array.from(readFileSync(cli, "utf8").matchAll(/^\/\/ (.+\.ts)$/gm), ([, file]) => file);
  expect(packagesIn(files)).toEqual(["experiment", "kernels"]);
  expect(files.length).toBeLessThan(10);
});

test("bulk loads no solver and no coupling, and defect no report", () => {
  const bulk = loaded("bulk");
  expect(bulk).toContain("material");
  for (const name of ["coupling", "solvers", "mesh"]) expect(bulk).not.toContain(name);
  const defect = loaded("defect");
  expect(defect).toContain("coupling");
  for (const name of ["report", "testing"]) expect(defect).not.toContain(name);
});

test("the command runs from its bytecode, and also where V8 refuses that", () => {
  const spy = `import vm from "node:vm";
    const run = vm.Script.prototype.runInThisContext;
    vm.Script.prototype.runInThisContext = function () {
      console.error("refused", this.cachedDataRejected);
      return run.call(this);
    };`;
  const help = (...flags: string[]) =>
    spawnSync(
      process.execPath,
      [...flags, "--import", `data:text/javascript,${encodeURIComponent(spy)}`, cli, "--help"],
      {
        encoding: "utf8",
      },
    );
  const [usual, other] = [help(), help("--no-opt")];
  expect([usual.stderr.trim(), other.stderr.trim()]).toEqual(["refused false", "refused true"]);
  expect(other.stdout).toBe(usual.stdout);
  expect(usual.stdout).toContain("defect");
});
