import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { packageFolder } from "@optatc/experiment";
import type { SweepResult } from "../src/types.js";

export const CLI = join(packageFolder(), "dist", "cli.js");

/** The paper's chain, with the given `[potential]` and `[sweep]` tables. */
export function chain(sweep: string, potential = 'kind = "lj"', coreRadius = 10): string {
  return `
[crystal]
lattice = "chain"
a = 1.0
[potential]
${potential}
shells = 2
[load]
kind = "manufactured"
amplitude = 0.1
gamma = 1.5
[method]
gamma = 1.5
overlap_ratio = 2
r_core = ${coreRadius}
[sweep]
${sweep}
`;
}

/**
 * A Lennard-Jones plugin that notes each start in `control/starts`. A point with the tag T computes without end while
 * `control/hold-T` exists, crashes if `control/crash-T` does, and holds `megabytes` of memory for a while.
 */
function probe(control: string): string {
  return `
import { appendFileSync, existsSync } from "node:fs";
import { pairPotential } from "optatc";
import { depth } from "./depth.mjs";
const control = ${JSON.stringify(control)};
export default ({ tag, megabytes }) => {
  appendFileSync(control + "/starts", tag + " " + process.pid + "\\n");
  console.log("a plugin may print");
  if (existsSync(control + "/crash-" + tag)) process.kill(process.pid, "SIGKILL");
  const rest = (time) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, time);
  if (megabytes) globalThis.ballast ??= Buffer.alloc(megabytes << 20, 1);
  while (existsSync(control + "/hold-" + tag)) rest(20);
  return pairPotential({ cutoff: 2.5, energy: (r) => depth * tag * (r ** -12 - 2 * r ** -6) });
};`;
}

export interface Ended {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** A folder with an experiment file, in which commands are run. */
export class Project {
  readonly root = fs.mkdtempSync(join(tmpdir(), "optatc-sweep-"));
  readonly folder: string;
  readonly out: string;
  env: NodeJS.ProcessEnv = process.env;
  private readonly children: ChildProcess[] = [];

  constructor(experiment: string, name = "project") {
    this.folder = join(this.root, name);
    this.out = join(this.folder, "out");
    fs.mkdirSync(this.folder);
    this.write("sweep.toml", experiment);
  }

  /** A sweep of the probe over the given tags. */
  static probing(tags: number[], name?: string): Project {
    const project = new Project(
      chain(`"potential.tag" = [${tags.join(", ")}]`, 'plugin = "./probe.mjs"'),
      name,
    );
    project.write("probe.mjs", probe(project.root));
    project.write("depth.mjs", "export const depth = 1;");
    return project;
  }

  write(name: string, text: string): void {
    fs.writeFileSync(join(this.folder, name), text);
  }

  /** Makes or removes a control file of the probe. */
  control(name: string, present = true): void {
    if (present) fs.writeFileSync(join(this.root, name), "");
    else fs.rmSync(join(this.root, name));
  }

  /** Every start of the probe so far. */
  starts(): { tag: number; pid: number }[] {
    const path = join(this.root, "starts");
    const lines = fs.existsSync(path) ? fs.readFileSync(path, "utf8").split("\n").slice(0, -1) : [];
    return lines.map((line) => ({ tag: Number(line.split(" ")[0]), pid: Number(line.split(" ")[1]) }));
  }

  /** The tags that have been started, sorted, with repeats. */
  started(): number[] {
    return this.starts()
      .map(({ tag }) => tag)
      .sort((a, b) => a - b);
  }

  /** Starts optatc in a process group of its own, as a shell would. `prefix` is a command that runs it. */
  spawn(words: string[], prefix: string[] = []): { child: ChildProcess; ended: Promise<Ended> } {
    if (!fs.existsSync(CLI)) throw new Error(`${CLI} is missing. Run npm run build.`);
    const [program, ...rest] = [...prefix, process.execPath, CLI, ...words];
    const child = spawn(program, rest, { cwd: this.folder, env: this.env, detached: true });
    this.children.push(child);
    const text = { stdout: "", stderr: "" };
    child.stdout.setEncoding("utf8").on("data", (piece) => (text.stdout += piece));
    child.stderr.setEncoding("utf8").on("data", (piece) => (text.stderr += piece));
    return {
      child,
      ended: new Promise((resolve) => child.on("close", (status) => resolve({ status, ...text }))),
    };
  }

  start(...words: string[]): { child: ChildProcess; ended: Promise<Ended> } {
    return this.spawn(["sweep", "sweep.toml", "--out", "out", ...words]);
  }

  /** Runs the sweep to its end, and parses what it prints. */
  async run(...words: string[]): Promise<Ended & { json: SweepResult }> {
    const ended = await this.start("--json", ...words).ended;
    return { ...ended, json: JSON.parse(ended.stdout) };
  }

  read(name: string): string {
    return fs.readFileSync(join(this.out, name), "utf8");
  }

  /** For each stored point, what changes if its file is written again. */
  stamps(): Record<string, string> {
    const folder = join(this.out, "points");
    const names = fs.existsSync(folder)
      ? fs.readdirSync(folder).filter((name) => name.endsWith(".json"))
      : [];
    const stamp = ({ ino, mtimeMs }: fs.Stats): string => `${ino} ${mtimeMs}`;
    return Object.fromEntries(names.map((name) => [name, stamp(fs.statSync(join(folder, name)))]));
  }

  remove(): void {
    for (const child of this.children) child.kill("SIGKILL");
    fs.rmSync(this.root, { recursive: true, force: true });
  }
}

/** The points of a sweep without their timings, which alone may differ between two runs. */
export function numbers({ points }: Pick<SweepResult, "points">): unknown {
  return JSON.parse(JSON.stringify(points, (key, value) => (key === "seconds" ? undefined : value)));
}

export async function until(
  what: string,
  condition: () => boolean | Promise<boolean>,
  interval = 10,
): Promise<void> {
  for (const end = Date.now() + 100_000; !(await condition()); await sleep(interval)) {
    if (Date.now() > end) throw new Error(`Waited in vain until ${what}.`);
  }
}

/** Whether a process runs. One that has ended and waits to be reaped does not. */
export function isAlive(pid: number): boolean {
  try {
    if (fs.existsSync("/proc/self")) return !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Starts a private Slurm. Its clients are run with `env`, and so reach no other. */
export function startCluster(...lines: string[]) {
  const script = join(packageFolder(), "tools", "slurm.sh");
  const folder = fs.mkdtempSync(join(tmpdir(), "optatc-slurm-"));
  execFileSync(script, ["start", folder, ...lines]);
  const own = Object.entries(process.env).filter(([name]) => !/^(SLURM|SBATCH)_/.test(name));
  const env = { ...Object.fromEntries(own), SLURM_CONF: join(folder, "slurm.conf") };
  return {
    env,
    call: (program: string, ...words: string[]): string =>
      execFileSync(program, words, { env, encoding: "utf8" }),
    stop: (): void => {
      execFileSync(script, ["stop", folder]);
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
}
