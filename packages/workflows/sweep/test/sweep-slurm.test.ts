import * as fs from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test, type TestContext } from "vitest";
import { onPath, requires } from "../../../../tools/testing/programs.js";
import { isAlive, numbers, Project, startCluster, until } from "./sweep-support.js";

const SLURM = ["--executor", "slurm"];
let cluster: ReturnType<typeof startCluster>;
afterAll(() => cluster?.stop());

function onCluster(context: TestContext, tags: number[], name: string): Project {
  const daemons = ["slurmctld", "slurmd", "munged"].every((program) => fs.existsSync(`/usr/sbin/${program}`));
  requires(context, "Debian's slurmctld, slurmd, slurm-client and munge", daemons && onPath("sbatch"));
  cluster ??= startCluster("MaxArraySize=2");
  const project = Project.probing(tags, name);
  // Settings like these, in a user's profile, must not hide the tasks or change the array.
  project.env = {
    ...cluster.env,
    SQUEUE_PARTITION: "other",
    SCANCEL_PARTITION: "other",
    SBATCH_ARRAY_INX: "1",
  };
  onTestFinished(() => project.remove());
  return project;
}

test("Slurm gives the local numbers, in arrays within its limit, from a folder with an awkward name", async (context) => {
  const project = onCluster(context, [1, 2, 3], `it's "a" $HOME $(touch x) \`b\` 100%j é`);
  const options = [
    ...SLURM,
    "--partition",
    "main",
    "--account",
    "physics",
    "--time",
    "5",
    "--memory",
    "1.5G",
    "--jobs",
    "2",
  ];
  const rehearsal = await project.start(...options, "--dry-run").ended;
  expect(rehearsal.stdout.match(/^#SBATCH --array=.*/gm)).toEqual([
    "#SBATCH --array=0-1%2",
    "#SBATCH --array=0-0%2",
  ]);
  expect(fs.existsSync(project.out)).toBe(false);

  const { status, json } = await project.run(...options, '--sbatch=--comment=a "b" $c');
  expect(status).toBe(0);
  expect(json.jobs).toHaveLength(2);
  const asked = cluster.call(
    "squeue",
    "-h",
    "--states=all",
    `--jobs=${json.jobs![1]}`,
    "--format=%P|%a|%l|%m|%k",
  );
  expect(asked.trim()).toBe('main|physics|5:00|1.50G|a "b" $c');
  expect(JSON.parse(project.read("result.json")).points).toEqual(json.points);
  const [submission] = fs.readdirSync(join(project.out, "slurm"));
  expect(
    fs.readdirSync(join(project.out, "slurm", submission)).filter((name) => name.endsWith(".log")),
  ).toHaveLength(3);

  const local = await project.run("--out", "local", "--jobs", "1");
  expect(local.json.reused).toBe(0);
  expect(numbers(json)).toEqual(numbers(local.json));
});

test(
  "a detached sweep is not submitted twice; cancelled tasks are reported, and redone on resume",
  { tags: "long" },
  async (context) => {
    const project = onCluster(context, [1, 2, 3, 4], "back\\slash");
    const states = async () => (await project.run("--status")).json.points.map(({ status }) => status);
    project.control("hold-2");
    expect((await project.run(...SLURM, "--detach", "--jobs", "1")).status).toBe(0);
    await until("the second point starts", () => project.started().includes(2));
    expect(await states()).toEqual(["done", "running", "queued", "queued"]);
    expect((await project.run(...SLURM, "--detach")).json.jobs).toEqual([]);
    expect((await project.start().ended).stderr).toContain("Slurm still has 3 points");

    expect((await project.run("--cancel")).json.jobs).toHaveLength(2);
    await until("the queue is empty", () => cluster.call("squeue", "-h") === "", 100);
    expect(isAlive(project.starts()[1].pid)).toBe(false);
    const collected = await project.spawn(["sweep", "--out", "out", "--collect"]).ended;
    expect(collected.status).toBe(1);
    const cancelled = { status: "interrupted", error: expect.stringContaining("was cancelled"), runs: [] };
    expect(JSON.parse(project.read("result.json")).points).toMatchObject([
      { status: "done" },
      cancelled,
      cancelled,
      cancelled,
    ]);

    project.control("hold-2", false);
    const resumed = await project.run(...SLURM, "--points-per-task", "3");
    expect(resumed).toMatchObject({ status: 0, json: { reused: 1, counts: { done: 4 } } });
    expect(project.started()).toEqual([1, 2, 2, 3, 4]);
  },
);

test("Slurm's refusal is passed on, and a file changed while the task waits gives no result", async (context) => {
  const project = onCluster(context, [1], "plain");
  const refused = await project.start(...SLURM, "--partition", "absent").ended;
  expect(refused.status).toBe(2);
  expect(refused.stderr).toMatch(/sbatch failed.*invalid partition/i);

  const { json } = await project.run(...SLURM, "--detach", "--sbatch=--hold");
  project.write("depth.mjs", "export const depth = 2;");
  cluster.call("scontrol", "release", json.jobs![0]);
  await until("the queue is empty", () => cluster.call("squeue", "-h") === "", 100);
  const { status, stderr } = await project.spawn(["sweep", "--out", "out", "--status"]).ended;
  expect(status).toBe(1);
  expect(stderr).toContain("changed after the sweep was started");
  expect(project.stamps()).toEqual({});
});
