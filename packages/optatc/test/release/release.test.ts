// What release 0.1.0 promised. Its types are held by types.ts, and tools/check-docs.mjs runs all of programs/ in CI.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { commandInFolder, ROOT } from "../../../../apps/experiments/test/command.js";
import * as optatc from "../../src/index.js";
import * as testing from "../../src/testing.js";
import names from "./names.json" with { type: "json" };

const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const read = (...path: string[]) => fs.readFileSync(join(...path), "utf8");

/**
 * A folder with what the release wrote for `run paper --set method.r_core=[4,6] --out result` and
 * `sweep sweep.toml --out sweep`. The one edit is the project's path in sweep.json, with its line in the ledger.
 */
function releasedFolders() {
  const command = commandInFolder();
  execFileSync("tar", ["-xzf", here("folders.tar.gz"), "--no-same-owner"], { cwd: command.folder });
  return command;
}

/** Every key of a JSON schema, with each type or choice that it takes. */
function keysOf(root: object, node = root, path = ""): string[] {
  const {
    $ref,
    type,
    properties = {},
    items,
    anyOf = [],
    oneOf = [],
    ...rest
  } = node as Record<string, never>;
  if ($ref) {
    const steps = String($ref).split("/").slice(1);
    return keysOf(
      root,
      steps.reduce((part, step) => part[step as never], root),
      path,
    );
  }
  const choices: unknown[] = rest.enum ?? (rest.const === undefined ? [] : [rest.const]);
  return [
    ...(choices.length > 0 ? choices.map((choice) => `${path} = ${choice}`) : [`${path}: ${type}`]),
    ...Object.entries<object>(properties).flatMap(([key, part]) =>
      keysOf(root, part, path ? `${path}.${key}` : key),
    ),
    ...(items ? keysOf(root, items, `${path}[]`) : []),
    ...[...anyOf, ...oneOf].flatMap((part) => keysOf(root, part, path)),
  ];
}

/** The paths of the values in a JSON document, with their types. */
function shapeOf(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => shapeOf(item, `${path}[]`));
  if (typeof value !== "object" || value === null) return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => shapeOf(item, `${path}.${key}`));
}

const without = (promised: string[], present: string[]) => promised.filter((item) => !present.includes(item));

test("the exports stay", () => {
  const kinds = (module: object) =>
    Object.fromEntries(Object.entries(module).map(([name, value]) => [name, typeof value]));
  expect({ optatc: kinds(optatc), "optatc/testing": kinds(testing) }).toMatchObject(names.exports);
  expect(without(["optimization", "clamped", "bqce", "bqcf", "bgfc"], [...optatc.METHOD_NAMES])).toEqual([]);
  expect(
    without(["auto", "dense", "csparse", "supernodal", "cg", "cholmod"], Object.keys(optatc.solvers)),
  ).toEqual([]);
});

const plain = commandInFolder();

test.each(Object.entries(names.flags))("the flags of %s stay", (command, flags) => {
  const lines = plain.optatc(`${command} --help`).stdout.matchAll(/^ {2}((?:-\w, )?--[\w-]+(?: <)?)/gm);
  expect(
    without(
      flags,
      Array.from(lines, ([, flag]) => flag.replace(" <", " VALUE")),
    ),
  ).toEqual([]);
});

test("the keys of experiment files stay", () => {
  const present = keysOf(JSON.parse(read(ROOT, "docs", "experiment.schema.json")));
  // A key that now takes any text still takes its former choices.
  const lost = without(names.keys, present).filter(
    (key) => !present.includes(key.replace(/ = .*/, ": string")),
  );
  expect(lost).toEqual([]);
});

test("the citation names this version", () => {
  expect(read(ROOT, "CITATION.cff")).toContain(
    `\nversion: ${JSON.parse(read(ROOT, "package.json")).version}\n`,
  );
});

function program(name: string) {
  return new RegExp(`^// ${name}\n[^]*?(?=^\`\`\`)`, "m").exec(
    read(here("programs/library.md")),
  )?.[0] as string;
}

test("the custom coupling of the release's manual gives the release's energy", () => {
  plain.write("linear-blend.ts", program("linear-blend.ts"));
  const method = "--set method.plugin=./linear-blend.ts --set method.r_core=6";
  const { runs } = plain.json(`defect vacancy -p morse-eam --lattice triangular ${method}`);
  expect(runs[0].method).toBe("linear-blend");
  expect(runs[0].relaxation_energy).toBeCloseTo(-0.007845078, 4);
});

test("the stages of the release's manual give the release's numbers", () => {
  const library = JSON.stringify(new URL("../../../../dist/index.js", import.meta.url));
  plain.write("stages.mjs", program("stages.ts").replace('"optatc"', library));
  const lines = execFileSync(process.execPath, ["stages.mjs"], { cwd: plain.folder, encoding: "utf8" })
    .trim()
    .split("\n");
  expect(parseFloat(lines.at(-3) as string) / -0.17300455905120027).toBeCloseTo(1, 6);
  expect(lines.at(-2)).toMatch(/^[1-9]\d+ elements$/);
  expect(Number(lines.at(-1)) / 0.11573696895318752).toBeCloseTo(1, 2);
});

const stored = releasedFolders();

test("a result folder is overwritten, with the same keys and numbers, unless a file was edited", () => {
  const { folder, optatc, write } = stored;
  const line = "run paper --set method.r_core=[4,6] --out result";
  const files = () => fs.readdirSync(join(folder, "result"), { recursive: true }) as string[];
  const [before, names] = [JSON.parse(read(folder, "result/result.json")), files()];
  const table = read(folder, "result/runs.csv");
  write("result/runs.csv", `${table}my note\n`);
  expect(optatc(line)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/changed since optatc wrote it/),
  });
  write("result/runs.csv", table);

  expect(optatc(line).status).toBe(0);
  const after = JSON.parse(read(folder, "result/result.json"));
  const columns = (text: string) => text.split(/\r?\n/)[0].split(",");
  expect(after.format).toBe(1);
  expect(after.runs[0].seconds).not.toBe(before.runs[0].seconds);
  expect(without(names, files())).toEqual([]);
  expect(without(shapeOf(before), shapeOf(after))).toEqual([]);
  expect(without(columns(table), columns(read(folder, "result/runs.csv")))).toEqual([]);
  for (const key of ["relaxation_energy", "error_energy_norm", "dof"])
    expect(after.runs[1][key] / before.runs[1][key], key).toBeCloseTo(1, 5);
});

test("a sweep folder opens, is collected, and resumes without computing what is finished", () => {
  const { folder, optatc, json } = stored;
  const { points } = JSON.parse(read(folder, "sweep/result.json"));
  const finished = points.map(({ id, runs }: optatc.SweepPoint) => ({
    id,
    runs,
    status: "done",
    version: "0.1.0",
  }));
  expect(json("sweep --out sweep --status").points).toMatchObject(finished);
  expect(json("sweep --out sweep --collect").points).toMatchObject(finished);

  const { stdout, stderr } = optatc("sweep sweep.toml --out sweep --set sweep.crystal.a=[0.99,0.98] --json");
  expect(stderr).toMatch(/Points kept from optatc 0\.1\.0: 2\./);
  const resumed: optatc.SweepResult = JSON.parse(stdout);
  expect(resumed).toMatchObject({ reused: 2, counts: { done: 4 } });
  const at = (a: number) => resumed.points.filter(({ parameters }) => parameters["crystal.a"] === a);
  expect(at(0.99)).toMatchObject(finished);
  for (const { warnings } of at(0.99)) expect(warnings?.at(-1)).toMatch(/^Computed by optatc 0\.1\.0/);
  for (const { version } of at(0.98)) expect(version).toBe(resumed.version);
  expect(fs.readdirSync(join(folder, "sweep/points"))).toHaveLength(4);
  expect(JSON.parse(read(folder, "sweep/result.json")).points).toEqual(resumed.points);
});
