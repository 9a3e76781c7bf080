import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { chain, isAlive, numbers, Project, until } from "./sweep-support.js";

function kept(project: Project): Project {
  onTestFinished(() => project.remove());
  return project;
}

const statuses = (result: { points: readonly { status: string }[] }) =>
  result.points.map(({ status }) => status);

test("every combination gets the numbers of a single run, in the result, the table and the report", async () => {
  const grid = '"load.amplitude" = [0.05, 0.1]\nmethod.r_core = [10, 20]';
  const project = kept(new Project(chain(grid)));
  const { status, json } = await project.run("--set", 'title="<b>Chain</b>"');
  expect(status).toBe(0);
  expect(json.points.map(({ parameters }) => Object.values(parameters))).toEqual([
    [0.05, 10],
    [0.05, 20],
    [0.1, 10],
    [0.1, 20],
  ]);
  expect(JSON.parse(project.read("result.json")).points).toEqual(json.points);

  project.write("single.toml", chain("", undefined, 20).replace("[sweep]", ""));
  const single = await project.spawn(["run", "single.toml", "--set", "load.amplitude=0.05", "--json"]).ended;
  const error = JSON.parse(single.stdout).runs[0].error_energy_norm;
  expect(error).toBeGreaterThan(0);
  expect(json.points[1].runs[0].error_energy_norm).toBe(error);

  const [header, ...rows] = project
    .read("results.csv")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  expect(rows).toHaveLength(4);
  expect(rows[1].slice(0, 3)).toEqual(["0.05", "20", "done"]);
  expect(Number(rows[1][header.indexOf("error_energy_norm")])).toBe(error);
  expect(project.read("report.html")).toMatch(/<svg[^]*load\.amplitude/);
  expect(project.read("report.html")).not.toContain("<b>Chain");
});

test("a failure is recorded and stops nothing; a resume does only what is missing or has changed", async () => {
  const project = kept(Project.probing([1, 2, 3, 3]));
  project.control("crash-2");
  const first = await project.run("--jobs", "1");
  expect(first.status).toBe(1);
  expect(statuses(first.json)).toEqual(["done", "failed", "done", "done"]);
  expect(JSON.parse(project.read("result.json")).points[1]).toMatchObject({
    error: expect.stringMatching(/SIGKILL/),
    runs: [],
  });
  expect(first.stderr).toMatch(/potential\.tag = 2: .*SIGKILL/);
  expect(project.started()).toEqual([1, 2, 3]);

  project.control("crash-2", false);
  fs.truncateSync(join(project.out, "points", `${first.json.points[0].id}.json`), 100);
  const second = await project.run("--jobs", "1");
  expect(second).toMatchObject({ status: 0, json: { reused: 2 } });
  expect(project.started()).toEqual([1, 1, 2, 2, 3]);
  expect(
    new Set(
      project
        .starts()
        .slice(3)
        .map(({ pid }) => pid),
    ).size,
    "one worker took both points",
  ).toBe(1);

  project.write("depth.mjs", "export const depth = 2;");
  expect(statuses((await project.run("--status")).json)).toEqual(Array(4).fill("missing"));
});

test("an invalid point fails alone, and a file that changes during the sweep labels no result", async () => {
  const project = kept(Project.probing([1]));
  project.control("hold-1");
  const running = project.run("--set", 'sweep.crystal.lattice=["chain", "chian"]');
  await until("the point starts", () => project.started().length === 1);
  project.write("depth.mjs", "export const depth = 2;");
  project.control("hold-1", false);
  const { status, json } = await running;
  expect(status).toBe(1);
  expect(json.points.map(({ error }) => error)).toEqual([
    expect.stringMatching(/changed after/),
    expect.stringMatching(/chian/),
  ]);
  expect(project.stamps()).toEqual({});
});

test(
  "a sweep that is killed twice ends as an unbroken one does, and redoes no finished point",
  { tags: "long" },
  async () => {
    const experiment = chain(
      `"load.amplitude" = [${Array.from({ length: 16 }, (_, k) => (k + 1) / 160).join(", ")}]`,
    );
    const [unbroken, broken] = [kept(new Project(experiment)), kept(new Project(experiment))];
    const expected = await unbroken.run("--jobs", "1");
    let before = {};
    for (const count of [1, 8]) {
      const { child, ended } = broken.start();
      await until("points finish", () => Object.keys(broken.stamps()).length >= count, 2);
      child.kill("SIGKILL");
      await ended;
      expect(broken.stamps()).toMatchObject(before);
      before = broken.stamps();
    }
    const { status, json } = await broken.run();
    expect(status).toBe(0);
    expect(json.reused).toBe(Object.keys(before).length);
    expect(broken.stamps()).toMatchObject(before);
    expect(numbers(json)).toEqual(numbers(expected.json));
  },
);

test("a second sweep is refused, and neither Ctrl-C nor SIGKILL leaves a busy worker or a failure behind", async () => {
  const project = kept(Project.probing([1, 2]));
  project.control("hold-1");
  project.control("hold-2");
  const first = project.start("--jobs", "2");
  await until("both points start", () => project.started().length === 2);
  const second = await project.start().ended;
  expect(second.status).toBe(2);
  expect(second.stderr).toContain(`Another sweep (process ${first.child.pid})`);

  process.kill(-first.child.pid!, "SIGINT");
  expect((await first.ended).status).toBe(130);
  expect(project.starts().filter(({ pid }) => isAlive(pid))).toEqual([]);
  expect(fs.readdirSync(join(project.out, "failures"))).toEqual([]);

  const third = project.start("--jobs", "1");
  await until("a point starts", () => project.started().length === 3);
  third.child.kill("SIGKILL");
  await until("the worker ends itself", () => !isAlive(project.starts()[2].pid));
});

test("points that outgrow the memory budget together are run one at a time", async () => {
  const project = kept(Project.probing([1, 2]));
  project.control("hold-1");
  project.control("hold-2");
  const running = project.run("--jobs", "2", "--memory", "500M", "--set", "potential.megabytes=220");
  const second = () => project.starts().filter(({ tag }) => tag === 2);
  await until("the younger point is put back", () => second().length === 1 && !isAlive(second()[0].pid));
  await sleep(300);
  expect(second()).toHaveLength(1);
  project.control("hold-1", false);
  project.control("hold-2", false);
  const { status, stderr } = await running;
  expect(status).toBe(0);
  expect(stderr).toContain("memory budget");
  expect(project.started()).toEqual([1, 2, 2]);
});

test("a write that fails is a clear error and leaves earlier results whole", async () => {
  const project = kept(new Project(chain('"load.amplitude" = [0.1]')));
  await project.run();
  const before = [project.read("result.json"), project.read("results.csv"), project.stamps()];
  const words = ["sweep", "sweep.toml", "--out", "out", "--set", "method.r_core=[10, 11, 12, 13, 14]"];
  const { status, stderr } = await project.spawn(words, ["sh", "-c", 'ulimit -f 2 && exec "$@"', "sh"]).ended;
  expect(status).toBe(2);
  expect(stderr).toMatch(/Cannot write .*points.*larger than/);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([project.read("result.json"), project.read("results.csv"), project.stamps()]).toEqual(before);
  expect(fs.readdirSync(join(project.out, "points"))).toHaveLength(1);
});
