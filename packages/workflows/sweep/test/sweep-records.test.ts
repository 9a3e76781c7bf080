import * as fs from "node:fs";
import { join } from "node:path";
import { InputError } from "@optatc/core";
import { sweep } from "../src/entry.js";
import type { SweepOptions } from "../src/types.js";
import { identifier } from "../src/identity.js";
import { lockFolder } from "@optatc/experiment";
import { parseLimits } from "../src/slurm/scheduler.js";
import { chain, Project } from "./sweep-support.js";
import { expect, onTestFinished, test } from "vitest";

function project(experiment = chain('"load.amplitude" = [0.1]')): Project {
  const made = new Project(experiment);
  onTestFinished(() => made.remove());
  return made;
}

const call = ({ folder, out }: Project, options: Partial<SweepOptions> = {}) =>
  sweep(join(folder, "sweep.toml"), { out, ...options });
const range = (count: number): string => `[${Array.from({ length: count }, (_, k) => k + 1).join(", ")}]`;

test.each<[string, string, Partial<SweepOptions>, RegExp]>([
  ["an empty table", "", {}, /nothing to sweep/],
  ["a value that is no list", '"crystal.a" = 1', {}, /"crystal.a" must be a list/],
  ["an empty list", '"crystal.a" = []', {}, /at least one value/],
  ["a misspelt key", '"method.rcore" = [10, 20]', {}, /no point is valid.*r_core/],
  ["a key of the language", '"__proto__.a" = [1]', {}, /cannot be set/],
  [
    "too many points",
    [..."abcd"].map((key) => `${key} = ${range(1000)}`).join("\n"),
    {},
    /1,000,000,000,000 points.*100,000/,
  ],
  ["no workers", '"crystal.a" = [1]', { jobs: 0 }, /--jobs/],
  ["a size that is none", '"crystal.a" = [1]', { memory: "lots" }, /--memory "lots"/],
  ["a cluster's option on a local sweep", '"crystal.a" = [1]', { partition: "main" }, /--executor slurm/],
  ["a time that is none", '"crystal.a" = [1]', { executor: "slurm", time: "2h" }, /--time "2h"/],
  ["a line break in a name", '"crystal.a" = [1]', { executor: "slurm", account: "a\nb" }, /--account/],
  [
    "an option that the sweep sets",
    '"crystal.a" = [1]',
    { executor: "slurm", sbatch: ["--array=1"] },
    /--array/,
  ],
  ["collecting where nothing ran", '"crystal.a" = [1]', { action: "collect" }, /No sweep was started/],
])("%s is refused before anything is written", async (_, table, options, message) => {
  const made = project(chain(table));
  const error = await call(made, options).catch((reason) => reason);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(fs.existsSync(made.out)).toBe(false);
});

test.each(["result.json", "results.csv", "report.html", "sweep.json", "points"])(
  "another's %s is left alone",
  async (name) => {
    const made = project();
    fs.mkdirSync(made.out);
    made.write(`out/${name}`, '{"format": 1}');
    await expect(call(made)).rejects.toThrow(name);
    expect(fs.readdirSync(made.out)).toEqual([name]);
    expect(made.read(name)).toBe('{"format": 1}');
  },
);

test("a dry run names 2,000 points apart and writes nothing; setting a swept key takes it out", async () => {
  const made = project(chain(`"potential.epsilon" = ${range(50)}\n"method.r_core" = ${range(40)}`));
  const { points, counts } = await call(made, { dryRun: true });
  expect(counts.missing).toBe(2000);
  expect(new Set(points.map(({ id }) => id)).size).toBe(2000);
  const fixed = await call(made, { dryRun: true, set: ["potential.epsilon=2"] });
  expect(fixed.points.map(({ id }) => id)).toEqual(points.slice(40, 80).map(({ id }) => id));
  expect(fs.existsSync(made.out)).toBe(false);
});

test("a point's name follows its input, the content of its files and the version, and nothing else", () => {
  const [here, there] = [project(), project()];
  const files = {
    "cu.eam": "table",
    "plugin.ts": 'import "./near.js"; import "library"; import "node:fs"; import "optatc";',
    "near.ts": 'export * from "./far.mjs";',
    "far.mjs": "",
    "node_modules/library/index.js": "",
  };
  for (const made of [here, there]) {
    fs.mkdirSync(join(made.folder, "node_modules", "library"), { recursive: true });
    for (const [name, text] of Object.entries(files)) made.write(name, text);
  }
  const input = { potential: { file: "cu.eam", shells: 2 }, solver: { plugin: "./plugin.ts" } };
  const name = (folder = here.folder, version = "1.0.0") => identifier(folder, version)(input);
  const reordered = { title: "Other", solver: input.solver, potential: { shells: 2, file: "cu.eam" } };
  expect(identifier(there.folder, "1.0.0")(reordered)).toBe(name());

  const names = [name(), name(here.folder, "1.0.1")];
  for (const [file, text] of Object.entries(files)) {
    here.write(file, `${text} `);
    names.push(name());
  }
  expect(new Set(names).size).toBe(7);
});

test("a folder of format 1 opens, whichever release wrote it, and a later format is refused", async () => {
  const made = project();
  const id = "0123456789abcdef0123456789abcdef";
  const grid = { base: { potential: { kind: "lj" } }, axes: [["crystal.a", [1, -1]]] };
  const plan = {
    format: 1,
    version: "0.0.1",
    title: "Old",
    folder: "/gone",
    threads: 1,
    grid,
    points: [{ id }, { error: "bad" }],
  };
  const result = { format: 1, runs: [{ method: "optimization", formation_energy: 1.25 }] };
  fs.mkdirSync(join(made.out, "points"), { recursive: true });
  made.write("out/sweep.json", JSON.stringify(plan));
  made.write(`out/points/${id}.json`, JSON.stringify({ format: 1, id, version: "0.0.1", input: {}, result }));
  expect((await sweep(undefined, { out: made.out, action: "status" })).points).toMatchObject([
    { parameters: { "crystal.a": 1 }, status: "done", runs: [{ formation_energy: 1.25 }] },
    { parameters: { "crystal.a": -1 }, status: "failed", error: "bad" },
  ]);
  made.write("out/sweep.json", JSON.stringify({ ...plan, format: 2 }));
  await expect(sweep(undefined, { out: made.out, action: "status" })).rejects.toThrow(
    /format 2, from a later optatc/,
  );
});

test("of sweeps that start together, one gets the lock", async () => {
  const { out } = project();
  const outcomes = await Promise.allSettled([lockFolder(out), lockFolder(out), lockFolder(out)]);
  const locks = outcomes.flatMap((outcome) => (outcome.status === "fulfilled" ? [outcome.value] : []));
  expect(locks).toHaveLength(1);
  locks[0].release();
  expect(fs.readdirSync(join(out, "locks"))).toEqual([]);
});

test("another machine's lock holds while it beats, and is taken over once it is still", async () => {
  const made = project();
  fs.mkdirSync(join(made.out, "locks"), { recursive: true });
  const beat = () =>
    made.write("out/locks/000000000000-77-1-000000000000.claim", `login2\n${Math.random()}\n`);
  beat();
  const heart = setInterval(beat, 5);
  await expect(lockFolder(made.out, { patience: 300 })).rejects.toThrow("process 77 on login2");
  clearInterval(heart);
  const lock = await lockFolder(made.out, { patience: 300 });
  const [claim, ...others] = fs.readdirSync(join(made.out, "locks"));
  expect(others).toEqual([]);
  lock.verify();
  fs.rmSync(join(made.out, "locks", claim));
  expect(() => lock.verify()).toThrow(/took over/);
  lock.release();
});

test("an array obeys the smaller of MaxArraySize and max_array_tasks", () => {
  const configuration =
    "MaxArraySize = 5001\nMaxJobCount = 700\nSchedulerParameters = defer,max_array_tasks=300\n";
  expect(parseLimits(configuration)).toEqual({ arraySize: 300, jobCount: 700 });
  expect(() => parseLimits("MaxArraySize = 0")).toThrow(/no job arrays/);
});
