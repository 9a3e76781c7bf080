import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { freemem } from "node:os";
import { posix } from "node:path";
import { attempt } from "@optatc/core";

/** Where each version of Linux's control groups states a group's limit, its use, and the file cache in that use. */
const VERSIONS = [
  {
    group: /^0::(.+)$/m,
    mount: "",
    limits: ["memory.max", "memory.high"],
    used: "memory.current",
    cache: /^inactive_file (\d+)/m,
  },
  {
    group: /^\d+:(?:[^:\n]*,)?memory(?:,[^:\n]*)?:(.+)$/m,
    mount: "/memory",
    limits: ["memory.limit_in_bytes"],
    used: "memory.usage_in_bytes",
    cache: /^total_inactive_file (\d+)/m,
  },
];

/**
 * The bytes that the process's control groups still allow, or infinity. Every enclosing group counts, since Slurm
 * limits the job and runs its tasks in groups below it. The idle file cache is not use, as the kernel takes it back.
 */
export function roomInControlGroups(
  read = (path: string): string => attempt(() => readFileSync(path, "utf8")) ?? "",
): number {
  let room = Infinity;
  for (const { group, mount, limits, used, cache } of VERSIONS) {
    const names = group.exec(read("/proc/self/cgroup"))?.[1].split("/") ?? [];
    for (let depth = 1; depth <= names.length; depth++) {
      const file = (name: string): string =>
        read(posix.join(`/sys/fs/cgroup${mount}`, ...names.slice(0, depth), name));
      const limit = Math.min(...limits.map((name) => parseInt(file(name)) || Infinity));
      const held = Number(file(used)) - Number(cache.exec(file("memory.stat"))?.[1] ?? 0);
      room = Math.min(room, Math.max(0, limit - held));
    }
  }
  return room;
}

/** The bytes that macOS can hand out, from what `vm_stat` prints: the free pages, and the cached ones that it reclaims. */
export function availableOnMac(report: string): number {
  const pageSize = Number(/page size of (\d+) bytes/.exec(report)?.[1] ?? 0);
  const counts = report.matchAll(/^Pages (?:free|inactive|speculative):\s+(\d+)/gm);
  return pageSize * [...counts].reduce((sum, [, pages]) => sum + Number(pages), 0);
}

function availableOnMachine(): number {
  if (process.platform !== "darwin") return freemem();
  const report = attempt(() => execFileSync("/usr/bin/vm_stat", { encoding: "utf8" }));
  return Math.max(freemem(), availableOnMac(report ?? ""));
}

/** Four fifths of the memory that is available now, on the machine and in the process's control groups. */
export function defaultBudget(): number {
  return 0.8 * Math.min(availableOnMachine(), roomInControlGroups());
}
