import { createHash, randomBytes } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "@optatc/core";
import { processExists, writing } from "./atomic.js";

// Each contender leaves a claim under a name of its own and then looks for others, so of two that overlap at least
// one sees the other. No name is used twice, so removing a dead claim cannot remove a live one. Neither `flock` nor
// the clocks of two machines are relied on.

/** The right to write results in a folder. */
export interface Lock {
  /** Throws if another command took this one for dead, as it may after a long suspension. */
  verify(): void;
  /** Gives the right up. */
  release(): void;
}

/** How to wait for a lock. */
export interface LockOptions {
  /** What another command is told has the folder. Default: `sweep`. */
  readonly holder?: "sweep" | "run";
  /** A claim from another machine is dead once it has not changed for this many milliseconds. Default: 30,000. */
  readonly patience?: number;
  /** How often to try, about a tenth of a second apart. Default: 5. */
  readonly attempts?: number;
  /** Told when there is something to wait for. */
  readonly onNotice?: (message: string) => void;
  /** Ends the wait. */
  readonly signal?: AbortSignal;
}

/** The folder of the claims. */
export const LOCKS = "locks";

const CLAIM = /^([0-9a-f]{12})-(\d+)-(\d*)-[0-9a-f]{12}\.claim$/;

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Processes with the same value number each other alike. */
function machine(): string {
  const boot = attempt(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8"));
  const namespace = attempt(() => readlinkSync("/proc/self/ns/pid"));
  return createHash("sha256").update(`${hostname()} ${boot} ${namespace}`).digest("hex").slice(0, 12);
}

/** On Linux, a process's state and its start time, which tells it from a later one with the same number. */
function inspect(pid: number): { state: string; started: string } | undefined {
  const fields = attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8"))
    ?.replace(/^.*\) /s, "")
    .split(" ");
  return fields && { state: fields[0], started: fields[19] };
}

function isRunning(pid: number, started: string): boolean {
  const found = inspect(pid);
  if (found) return found.state !== "Z" && found.started === started;
  return processExists(pid);
}

/** Removes dead claims, and describes the owner of a live one if there is any. A claim lists its host, a count and its holder. */
async function findRival(folder: string, own: string, options: LockOptions): Promise<string | undefined> {
  const { patience = 30_000, onNotice, signal } = options;
  for (const name of readdirSync(folder)) {
    const [, where, pid, started] = CLAIM.exec(name) ?? [];
    if (!where || name === own) continue;
    const path = join(folder, name);
    const read = (): string | undefined => attempt(() => readFileSync(path, "utf8"));
    const first = read();
    const holder = first?.split("\n")[2] || "sweep";
    if (own.startsWith(where)) {
      if (isRunning(Number(pid), started)) return `${holder} (process ${pid})`;
    } else {
      onNotice?.(
        `A ${holder} on another machine, or before a restart, had this folder. Watching for ${patience / 1000} s whether it still runs.`,
      );
      for (let step = 0; step < 60 && existsSync(path); step++) {
        await sleep(patience / 60, undefined, { signal });
        const now = read();
        if (now !== undefined && now !== first) return `${holder} (process ${pid} on ${now.split("\n")[0]})`;
      }
    }
    rmSync(path, { force: true });
  }
  return undefined;
}

/** Locks an output folder, or throws an `InputError` that names the process that has it. */
export async function lockFolder(out: string, options: LockOptions = {}): Promise<Lock> {
  const folder = join(out, LOCKS);
  const { holder = "sweep" } = options;
  for (let count = 1; ; count++) {
    const started = inspect(process.pid)?.started ?? "";
    const name = `${machine()}-${process.pid}-${started}-${randomBytes(6).toString("hex")}.claim`;
    const path = join(folder, name);
    let beats = 0;
    const beat = (flag: string): void =>
      writeFileSync(path, `${hostname()}\n${beats++}\n${holder}\n`, { flag });
    const timer = setInterval(() => attempt(() => beat("r+")), (options.patience ?? 30_000) / 15).unref();
    const release = (): void => {
      clearInterval(timer);
      attempt(() => rmSync(path));
    };
    const verify = (): void => {
      if (!existsSync(path))
        throw new InputError(`Another command took over ${out}. What was finished before is kept.`);
    };
    let rival: string | undefined;
    try {
      writing(folder, () => mkdirSync(folder, { recursive: true }));
      writing(path, () => beat("wx"));
      rival = await findRival(folder, name, options);
    } catch (error) {
      release();
      throw error;
    }
    if (rival === undefined) return { verify, release };
    release();
    if (count === (options.attempts ?? 5)) {
      throw new InputError(
        `Another ${rival} is using ${out}. Wait for it, stop it, or choose another --out.`,
      );
    }
    // Two that started together have both stepped back, and chance decides between them.
    await sleep(20 + 100 * Math.random(), undefined, { signal: options.signal });
  }
}
