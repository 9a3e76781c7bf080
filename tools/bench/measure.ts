import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Result } from "optatc";

/** The checkout. */
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** What one piece of work cost. */
export interface Cost {
  readonly seconds: number;
  /** The peak resident memory of the whole job. */
  readonly megabytes?: number;
  /** The error reached, in the work's own unit. */
  readonly error?: number;
}

/** One line of the table. */
export interface Row {
  readonly work: string;
  readonly peer: string;
  readonly ours: Cost;
  readonly theirs: Cost;
}

/** A finished process. */
export type Measured = Cost & { readonly stdout: string; readonly output: string };

/** A command that ends sooner than this is repeated, and its median counts. */
const REPEAT_UNDER = 20;
/** One that ends sooner than this is repeated more often, since a moment's disturbance is much of its time. */
const BRIEF = 1.5;

function once(command: string[], cores: number, files: Record<string, string>): Measured {
  const cwd = mkdtempSync(join(tmpdir(), "optatc-bench-"));
  try {
    for (const [name, text] of Object.entries({ output: "", ...files })) writeFileSync(join(cwd, name), text);
    const first = Number(process.env.OPTATC_BENCH_CORE ?? 0);
    const pinned = ["-f", "%M", "-o", "memory", "taskset", "-c", `${first}-${first + cores - 1}`, ...command];
    const began = performance.now();
    const { status, stdout, stderr, error } = spawnSync("/usr/bin/time", pinned, {
      cwd,
      encoding: "utf8",
      maxBuffer: 1 << 28,
    });
    const seconds = (performance.now() - began) / 1000;
    if (error)
      throw new Error("The benchmark needs GNU time and taskset: install Debian's time and util-linux.");
    if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${stderr}\n${stdout.slice(-2000)}`);
    const read = (name: string): string => readFileSync(join(cwd, name), "utf8");
    return { seconds, megabytes: Number(read("memory")) / 1024, stdout, output: read("output") };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** Runs a whole process beside the given files, pinned to that many cores. Without `repeat` it runs once, however short. */
export function measure(
  command: string[],
  cores = 1,
  files: Record<string, string> = {},
  repeat = true,
): Measured {
  const runs = [once(command, cores, files)];
  const count = !repeat ? 1 : runs[0].seconds < BRIEF ? 15 : runs[0].seconds < REPEAT_UNDER ? 3 : 1;
  while (runs.length < count) runs.push(once(command, cores, files));
  return runs.sort((a, b) => a.seconds - b.seconds)[count >> 1];
}

/** The built command. */
export const OPTATC = [process.execPath, join(ROOT, "dist", "cli.js")];

/** Runs an experiment with one thread for each core. `settings` are given to `--set`. */
export function optatc(
  example: string,
  settings: string[],
  cores = 1,
): Measured & { run: Result["runs"][number] } {
  const text = readFileSync(join(ROOT, "examples", example), "utf8").replace(/^\[method\][^]*/m, "");
  const sets = [...settings, `solver.threads=${cores}`].flatMap((setting) => ["--set", setting]);
  const measured = measure([...OPTATC, "run", "experiment.toml", "--json", ...sets], cores, {
    "experiment.toml": text,
  });
  const { runs } = JSON.parse(measured.stdout) as Result;
  return { ...measured, run: runs[runs.length - 1] };
}

/** Runs a LAMMPS script with its optimised pair styles, under `mpirun` on more than one core. */
export function lmp(script: string, cores = 1, files: Record<string, string> = {}, repeat = true): Measured {
  const asRoot = process.getuid?.() === 0 ? ["--allow-run-as-root"] : [];
  const launcher = cores > 1 ? ["mpirun", ...asRoot, "--oversubscribe", "-np", String(cores)] : [];
  const measured = measure(
    [...launcher, "lmp", "-sf", "opt", "-log", "none", "-in", "script"],
    cores,
    {
      ...files,
      script,
    },
    repeat,
  );
  return { ...measured, megabytes: cores * (measured.megabytes ?? 0) };
}

/** How a row names its cores. */
export function onCores(cores: number): string {
  return cores === 1 ? "one core" : "two cores";
}
