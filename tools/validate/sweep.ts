// Usage: npm run build && node tools/run.mjs tools/validate/sweep.ts [CHECK]...
// The checks of sweeps that are too long for the test suite, or that need a quiet machine. Linux only.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  chain,
  isAlive,
  numbers,
  Project,
  startCluster,
  until,
} from "../../packages/workflows/sweep/test/sweep-support.js";

const projects: Project[] = [];
const keep = (project: Project): Project => (projects.push(project), project);
const list = (count: number, value: (k: number) => number): string =>
  `[${Array.from({ length: count }, (_, k) => value(k + 1)).join(", ")}]`;
const SWEEP = ["sweep", "sweep.toml", "--out", "out"];

/** Vacancies in copper that differ too little in strain to differ in cost. */
function copper(count: number, coreRadius: number): string {
  const grid = `"crystal.a" = ${list(count, (k) => (36150 + k) / 10000)}`;
  const potential = 'kind = "eam"\nfile = "Cu_mishin1.eam.alloy"';
  return `[potential]\n${potential}\n[[defect]]\nkind = "vacancy"\n[method]\nr_core = ${coreRadius}\n[sweep]\n${grid}\n`;
}

async function timed<T>(action: () => Promise<T>): Promise<[seconds: number, value: T]> {
  const start = performance.now();
  const value = await action();
  return [(performance.now() - start) / 1000, value];
}

function childrenOf(pid: number): number[] {
  const parentOf = (name: string): number => {
    try {
      return Number(/^PPid:\s*(\d+)/m.exec(fs.readFileSync(`/proc/${name}/status`, "utf8"))?.[1]);
    } catch {
      return NaN;
    }
  };
  return fs
    .readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name) && parentOf(name) === pid)
    .map(Number);
}

/** Kills a sweep while it starts, while it computes and while it writes its summary; alone, or with its workers. */
async function kills(): Promise<string> {
  const total = 60;
  const experiment = chain(`"load.amplitude" = ${list(total, (k) => k / (10 * total))}`);
  const [unbroken, broken] = [keep(new Project(experiment)), keep(new Project(experiment))];
  const expected = await unbroken.run();
  let seed = 1;
  const random = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const finished: number[] = [];
  let [before, slowest] = [{}, 0];
  for (let round = 1; finished.length < 20; round++) {
    assert(round < 60, "too few kills met a running sweep");
    const { child, ended } = broken.start();
    const target = Math.min(total, Math.ceil((total * (finished.length + random())) / 17));
    if (round % 4 === 1) await sleep(400 * random());
    else {
      await until("points finish", () => Object.keys(broken.stamps()).length >= target, 2);
      await sleep((target === total ? 400 : 50) * random());
    }
    const workers = childrenOf(child.pid!);
    if (child.exitCode === null) process.kill(round % 2 ? child.pid! : -child.pid!, "SIGKILL");
    const [seconds] = await timed(() => until("the workers end", () => !workers.some(isAlive)));
    const { status, stderr } = await ended;
    assert(status === null || status === 0, stderr);
    slowest = Math.max(slowest, seconds);
    assert.deepEqual(
      { ...broken.stamps(), ...before },
      broken.stamps(),
      "a finished point was written again",
    );
    before = broken.stamps();
    if (status === null) finished.push(Object.keys(before).length);
  }
  const { status, json } = await broken.run();
  assert.equal(status, 0);
  assert.equal(json.reused, Object.keys(before).length);
  assert.deepEqual({ ...broken.stamps(), ...before }, broken.stamps());
  assert.deepEqual(numbers(json), numbers(expected.json));
  assert.deepEqual(
    fs.readdirSync(broken.out, { recursive: true }).filter((name) => /\.(tmp|claim)$/.test(`${name}`)),
    [],
  );
  return `killed with ${finished.join(", ")} of ${total} points done; same numbers; workers gone within ${slowest.toFixed(2)} s`;
}

/** Signals the sweep alone, in the middle of long solves. */
async function interrupt(): Promise<string> {
  const { child, ended } = keep(new Project(copper(8, 20))).start();
  await until("workers start", () => childrenOf(child.pid!).length > 0);
  await sleep(1500);
  const workers = childrenOf(child.pid!);
  child.kill("SIGINT");
  const [seconds, { status }] = await timed(() => ended);
  assert.equal(status, 130);
  assert.deepEqual(workers.filter(isAlive), []);
  assert(seconds < 2, `it took ${seconds} s`);
  return `stopped in ${seconds.toFixed(2)} s, with no worker left`;
}

/** Starts four sweeps on one folder at once, five times over. */
async function rivals(): Promise<string> {
  for (let round = 0; round < 5; round++) {
    const project = keep(Project.probing([1, 2, 3, 4]));
    const endings = await Promise.all([0, 1, 2, 3].map(() => project.start().ended));
    assert(endings.some(({ status }) => status === 0));
    for (const { status, stderr } of endings) assert(status === 0 || /Another sweep/.test(stderr), stderr);
    assert.deepEqual(project.started(), [1, 2, 3, 4]);
    assert.equal(JSON.parse(project.read("result.json")).counts.done, 4);
  }
  return "each point was computed once";
}

/** Fills a real file system, mounted where only this check sees it. */
async function disk(): Promise<string> {
  const project = keep(new Project(chain('"load.amplitude" = [0.05, 0.1]')));
  const script = `
    mkdir out && mount -t tmpfs -o size=1m none out && "$@" >/dev/null 2>&1 && cp -r out before || exit 9
    more='sweep.load.amplitude=${list(40, (k) => k / 400)}'
    head -c 40000 /dev/zero >out/spare; cat /dev/zero >out/filler 2>/dev/null
    "$@" --set "$more"; echo "full $?"
    rm out/spare; "$@" --set "$more"; echo "filling $?"
    for file in result.json results.csv report.html $(cd before; echo points/*); do cmp before/$file out/$file; done
    rm out/filler; "$@" --set "$more" >/dev/null; echo "freed $?"`;
  const { stdout, stderr } = await project.spawn(SWEEP, [
    "unshare",
    "--map-root-user",
    "--mount",
    "sh",
    "-c",
    script,
    "sh",
  ]).ended;
  assert.equal(stdout, "full 2\nfilling 2\nfreed 0\n", stderr);
  assert.equal(stderr.match(/the disk is full/g)?.length, 2, stderr);
  assert.doesNotMatch(stderr, /^\s+at |^cmp/m);
  return "status 2 and a clear message, earlier files unchanged, resumed once there was room";
}

/** Computes 10,000 unloaded chains, the cheapest of points, then runs the command again. The figures are of the sweep's own process. */
async function bookkeeping(): Promise<string> {
  const grid = `"crystal.a" = ${list(100, (k) => 1 + k / 10000)}\n"potential.epsilon" = ${list(100, (k) => k)}`;
  const project = keep(new Project(chain(grid, undefined, 6).replace(/\[load\][^[]*/, "")));
  const usage = join(project.root, "usage.json");
  const hook = `if (process.argv[2] === "sweep") process.on("exit", () => require("node:fs").writeFileSync(${JSON.stringify(usage)}, JSON.stringify(process.resourceUsage())));`;
  project.write("usage.cjs", hook);
  project.env = { ...process.env, NODE_OPTIONS: "--require ./usage.cjs" };
  const lines = [];
  for (const pass of ["first run", "resume"]) {
    const [wall, { status, stderr }] = await timed(() => project.start().ended);
    assert.equal(status, 0, stderr);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(fs.readFileSync(usage, "utf8"));
    const [processor, megabytes] = [(userCPUTime + systemCPUTime) / 1e6, maxRSS / 1000];
    lines.push(
      `${pass} ${processor.toFixed(1)} s of CPU, ${megabytes.toFixed(0)} MB, ${wall.toFixed(1)} s in all`,
    );
    assert(processor < 10 && megabytes < 500 && (pass !== "resume" || wall < 10), lines.join("; "));
  }
  assert.equal(JSON.parse(project.read("result.json")).counts.done, 10_000);
  return lines.join("; ");
}

/** Times eight equal points on one core and on two, taking the best of three. */
async function speedup(): Promise<string> {
  const project = keep(new Project(copper(8, 12)));
  const best = [Infinity, Infinity];
  for (let round = 0; round < 6; round++) {
    fs.rmSync(project.out, { recursive: true, force: true });
    const [seconds, { status, stderr }] = await timed(
      () => project.spawn(SWEEP, ["taskset", "-c", round % 2 ? "0,1" : "0"]).ended,
    );
    assert.equal(status, 0, stderr);
    best[round % 2] = Math.min(best[round % 2], seconds);
  }
  const line = `${best[0].toFixed(1)} s on one core, ${best[1].toFixed(1)} s on two: ${(best[1] / best[0]).toFixed(2)}`;
  assert(best[1] <= 0.6 * best[0], line);
  return line;
}

/** Lets a task meet Slurm's shortest time limit, a minute, and then stops a waiting sweep with Ctrl-C. */
async function timeout(): Promise<string> {
  const cluster = startCluster("MinJobAge=30");
  try {
    const project = keep(Project.probing([1, 2]));
    project.env = cluster.env;
    project.control("hold-2");
    const reported = ({ status, json }: Awaited<ReturnType<Project["run"]>>): void => {
      assert.equal(status, 1);
      assert.deepEqual(
        json.points.map((point) => point.status),
        ["done", "interrupted"],
      );
      assert.match(json.points[1].error ?? "", /ran out of time/);
    };
    reported(await project.run("--executor", "slurm", "--time", "1"));
    await until("Slurm forgets the task", () => cluster.call("squeue", "-h", "--states=all") === "", 1000);
    reported(await project.run("--status"));

    const { child, ended } = project.start("--executor", "slurm");
    await until("the point starts again", () => project.started().length === 3);
    child.kill("SIGINT");
    const [seconds] = await timed(() =>
      until("all has stopped", () => !isAlive(child.pid!) && !isAlive(project.starts()[2].pid)),
    );
    assert.equal((await ended).status, 130);
    assert(seconds < 2, `Ctrl-C took ${seconds} s`);

    project.control("hold-2", false);
    assert.equal((await project.run("--executor", "slurm")).status, 0);
    assert.deepEqual(project.started(), [1, 2, 2, 2]);
    return `reported, also after Slurm had forgotten it, and redone; Ctrl-C ended a task in ${seconds.toFixed(2)} s`;
  } finally {
    cluster.stop();
  }
}

const checks: Record<string, () => Promise<string>> = {
  kills,
  interrupt,
  rivals,
  disk,
  bookkeeping,
  speedup,
  timeout,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(checks);
for (const name of chosen) {
  try {
    assert(Object.hasOwn(checks, name), `the checks are ${Object.keys(checks).join(", ")}`);
    console.log(`ok    ${name}: ${await checks[name]()}`);
  } catch (error) {
    console.log(`FAIL  ${name}: ${(error as Error).message}`);
    process.exitCode = 1;
  } finally {
    for (const project of projects.splice(0)) project.remove();
  }
}
