import { spawnSync } from "node:child_process";
import type { Result } from "optatc";
import { OPTATC } from "../bench/measure.js";

/** How a command ended, and what it cost. */
export interface Ending {
  readonly result?: Partial<Result>;
  /** The last line of its messages. */
  readonly message?: string;
  readonly status: number | null;
  /** The processor time. */
  readonly seconds: number;
  readonly megabytes: number;
  /** Whether it ran out of processor time. */
  readonly isStopped: boolean;
}

/** The flags that give some options, without those that have no value. */
export function flagsOf(options: object): string[] {
  return Object.entries(options).flatMap(([key, value]) =>
    value === undefined ? [] : [`--${key}=${String(value)}`],
  );
}

/** Runs `optatc` on one thread for at most `patience` seconds of processor time. It needs GNU time and prlimit. */
export function runLimited(args: readonly string[], patience: number): Ending {
  const { stdout, stderr, status } = spawnSync(
    "/usr/bin/time",
    ["-q", "-f", "%U %S %M", "prlimit", `--cpu=${patience}`, ...OPTATC, ...args, "--threads=1", "--json"],
    { encoding: "utf8", maxBuffer: 1 << 28 },
  );
  const [cost = "", message] = stderr.trim().split("\n").reverse();
  const [user, system, kilobytes] = cost.split(" ").map(Number);
  return {
    result: stdout ? (JSON.parse(stdout) as Partial<Result>) : undefined,
    message,
    status,
    seconds: user + system,
    megabytes: kilobytes / 1024,
    isStopped: user + system > patience - 1,
  };
}
