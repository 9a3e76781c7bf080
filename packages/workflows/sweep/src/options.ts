import { InputError } from "@optatc/core";
import { checkSlurmOptions } from "./slurm/script.js";
import type { SweepOptions } from "./types.js";

const SLURM_ONLY = ["partition", "account", "time", "pointsPerTask", "sbatch", "detach"] as const;

function flag(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The bytes of a size like `500M` or `1.5G`. As in Slurm, a bare number is in megabytes of 2²⁰ bytes. */
export function parseMemory(size: SweepOptions["memory"]): number | undefined {
  if (size === undefined) return undefined;
  const [, amount, unit = "M"] =
    /^(\d+(?:\.\d+)?)\s*(?:([KMGT])(?:I?B)?)?$/.exec(String(size).trim().toUpperCase()) ?? [];
  const bytes = Number(amount) * 1024 ** ("KMGT".indexOf(unit) + 1);
  if (bytes > 0 && Number.isFinite(bytes)) return bytes;
  throw new InputError(`--memory ${JSON.stringify(size)} is not a size. Write it like 500M or 8G.`);
}

/** Refuses options that are malformed, or that would be ignored. */
export function checkOptions(options: SweepOptions): void {
  const { out, action = "run", executor = "local" } = options;
  if (typeof out !== "string" || out === "")
    throw new InputError("A sweep needs a folder for its results. Give --out.");
  if (!["local", "slurm"].includes(executor))
    throw new InputError(`The executor is local or slurm, not "${executor}".`);
  if (!["run", "status", "collect", "cancel"].includes(action)) {
    throw new InputError(`The action is run, status, collect or cancel, not "${action}".`);
  }
  if (options.dryRun && action !== "run") throw new InputError(`Give --dry-run or --${action}, not both.`);
  for (const option of ["jobs", "pointsPerTask"] as const) {
    const value = options[option] ?? 1;
    if (!Number.isSafeInteger(value) || value < 1)
      throw new InputError(`${flag(option)} must be a whole number, 1 or more.`);
  }
  const misplaced = SLURM_ONLY.find((option) => options[option] !== undefined && options[option] !== false);
  if (misplaced && executor === "local" && action === "run") {
    throw new InputError(
      `${flag(misplaced)} is an option for a cluster. Add --executor slurm, or leave it out.`,
    );
  }
  parseMemory(options.memory);
  checkSlurmOptions(options);
}
