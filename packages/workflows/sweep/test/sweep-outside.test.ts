// What a sweep assumes of Slurm's clients and of the operating system. The clients here are stand-ins that keep a log.
import * as fs from "node:fs";
import { delimiter, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { availableOnMac, roomInControlGroups } from "../src/memory.js";
import { checkSlurmOptions } from "../src/slurm/script.js";
import { chain, Project, until } from "./sweep-support.js";

const check = (option: string) => () => checkSlurmOptions({ out: "out", sbatch: [option] });

test("sbatch's abbreviations of reserved options are refused, and longer options are not", () => {
  for (const option of [
    "--arr=0-3",
    "--job=x",
    "--out=log",
    "--cluster=far",
    "--chd=/",
    "--pars",
    "--test",
    "--quiet",
  ])
    expect(check(option), option).toThrow(/the sweep depends on/);
  for (const option of [
    "--qos=short",
    "--wait-all-nodes=1",
    "--export-file=x",
    "--cluster-constraint=a",
    "--acc=me",
  ])
    expect(check(option), option).not.toThrow();
});

function withClients(sbatch = "") {
  const project = new Project(chain('"crystal.a" = [1.0]'));
  onTestFinished(() => project.remove());
  const scripts = {
    scontrol: "",
    sbatch: `cat >/dev/null; ${sbatch} echo 7`,
    squeue: 'for word; do case $word in --name=*) echo "${word#--name=}|7|0|PENDING|Priority";; esac; done',
    scancel: "",
  };
  const log = join(project.root, "log");
  for (const [name, script] of Object.entries(scripts)) {
    const note = `echo "${name} \${SBATCH_CLUSTERS:-\${SLURM_CLUSTERS:-local}}" >>'${log}'`;
    fs.writeFileSync(join(project.root, name), `#!/bin/sh\n${note}\n${script}\n`, { mode: 0o755 });
  }
  const base = { PATH: project.root + delimiter + process.env.PATH };
  const using = (env: object) => Object.assign(project, { env: { ...base, ...env } });
  return { using, calls: () => [...new Set(fs.readFileSync(log, "utf8").trim().split("\n"))] };
}

const DETACHED = ["--executor", "slurm", "--detach"];

test("tasks are looked for on the cluster that they were sent to, whatever the variables say later", async () => {
  const { using, calls } = withClients();
  expect(await using({ SLURM_CLUSTERS: "a,b" }).start(...DETACHED).ended).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/SLURM_CLUSTERS.*one cluster/),
  });
  await using({ SBATCH_CLUSTERS: "far" }).run(...DETACHED);
  expect((await using({ SLURM_CLUSTERS: "other" }).run("--cancel")).json.jobs).toEqual(["7"]);
  expect(calls()).toEqual(["scontrol far", "sbatch far", "squeue far", "scancel far"]);
});

test("what sbatch says while it waits for a full queue is shown at once", async () => {
  const waiting =
    'echo "sbatch: error: Slurm job queue full, sleeping and retrying" >&2; until [ -e go ]; do sleep 0.05; done;';
  const project = withClients(waiting).using({});
  const { child, ended } = project.start(...DETACHED);
  let shown = "";
  child.stderr!.on("data", (text) => (shown += text));
  await until("the message shows", () => /queue full/.test(shown)).finally(() => project.write("go", ""));
  expect((await ended).status).toBe(0);
});

test("the room in control groups is the least limit less its use, without the idle file cache", () => {
  const room = (files: Record<string, string>) => roomInControlGroups((path) => files[path] ?? "");
  expect(
    room({
      "/proc/self/cgroup": "0::/job/step\n",
      "/sys/fs/cgroup/job/memory.max": "1000\n",
      "/sys/fs/cgroup/job/memory.current": "700\n",
      "/sys/fs/cgroup/job/memory.stat": "active_file 5\ninactive_file 100\n",
      "/sys/fs/cgroup/job/step/memory.max": "max\n",
      "/sys/fs/cgroup/job/step/memory.current": "50\n",
    }),
  ).toBe(400);
  // In a container, version 1 names the host's group and mounts it as the root.
  expect(
    room({
      "/proc/self/cgroup": "5:cpu:/\n4:memory:/docker/1\n0::/\n",
      "/sys/fs/cgroup/memory/memory.limit_in_bytes": "1000\n",
      "/sys/fs/cgroup/memory/memory.usage_in_bytes": "900\n",
      "/sys/fs/cgroup/memory/memory.stat": "inactive_file 1\ntotal_inactive_file 200\n",
    }),
  ).toBe(300);
  expect(room({})).toBe(Infinity);
});

test("macOS's reclaimable pages count as available", () => {
  const pages =
    "Pages free:  10.\nPages active:  500.\nPages inactive:  200.\nPages speculative:  3.\nPages wired down:  70.";
  expect(availableOnMac(`Mach Virtual Memory Statistics: (page size of 16384 bytes)\n${pages}`)).toBe(
    213 * 16384,
  );
});
