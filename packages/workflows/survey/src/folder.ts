import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "@optatc/core";
import { writing } from "@optatc/experiment";
import type { SweepOptions } from "@optatc/sweep";

/** Does some work in the folder `out`, or without one in a temporary folder, where that serves. `what` names the work in errors. */
export async function inFolder<T>(
  what: string,
  { out, action = "run", executor }: Partial<Pick<SweepOptions, "out" | "action" | "executor">>,
  work: (out: string) => Promise<T>,
): Promise<T> {
  if (out !== undefined) return work(out);
  if (action !== "run" || executor === "slurm")
    throw new InputError(
      `${action === "run" ? "Slurm" : `--${action}`} needs the ${what}'s folder. Give --out.`,
    );
  const temporary = writing(tmpdir(), () => mkdtempSync(join(tmpdir(), `optatc-${what.replace(" ", "-")}-`)));
  try {
    return await work(temporary);
  } finally {
    rmSync(temporary, { recursive: true, force: true });
  }
}
