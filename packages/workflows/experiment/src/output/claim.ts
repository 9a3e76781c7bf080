import { existsSync, readFileSync, rmdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "@optatc/core";
import { writing } from "./atomic.js";
import { lockFolder, LOCKS, type Lock, type LockOptions } from "./lock.js";
import { checkOwnership } from "./ownership.js";

/** The file in which a sweep, a survey or a binding map lists its experiments. */
export const PLAN = "sweep.json";

/** What fills a folder with results. */
export type FolderKind = "run" | "sweep" | "survey" | "binding map" | "diffusion study";

/** A stored plan tells its kind by its title and by whether it lists whole experiments. */
export function kindOfPlan(plan: { title?: string; grid: { experiments?: unknown } }): FolderKind {
  if (!plan.grid.experiments) return "sweep";
  return (
    (["binding map", "diffusion study"] as const).find((kind) => plan.title === `The ${kind}`) ?? "survey"
  );
}

function kindOfFolder(folder: string): FolderKind | undefined {
  const path = join(folder, PLAN);
  if (!existsSync(path)) return undefined;
  const text = writing(folder, () => readFileSync(path, "utf8"));
  try {
    const plan = JSON.parse(text) as Parameters<typeof kindOfPlan>[0] & { points?: unknown };
    return Array.isArray(plan.points) ? kindOfPlan(plan) : undefined;
  } catch {
    // A file of that name may be the user's own.
    return undefined;
  }
}

/** Refuses the folder of a sweep, a survey or a binding map to any other kind of work, which would replace its tables. */
export function checkKind(folder: string, kind: FolderKind): void {
  const found = kindOfFolder(folder);
  if (found && found !== kind)
    throw new InputError(
      `${folder} holds a ${found}, whose tables and report this ${kind} would replace. Give --out another folder.`,
    );
}

/** Keeps a folder for one run until the lock is released. The folders that it makes are then removed if they are empty. */
export async function claimFolder(
  folder: string,
  { onNotice }: Pick<LockOptions, "onNotice"> = {},
): Promise<Lock> {
  checkOwnership(folder, [`${LOCKS}/.any`]);
  checkKind(folder, "run");
  const made = [resolve(folder, LOCKS)];
  while (!existsSync(dirname(made[made.length - 1]))) made.push(dirname(made[made.length - 1]));
  const lock = await lockFolder(folder, { holder: "run", onNotice });
  return {
    verify: () => lock.verify(),
    release() {
      lock.release();
      try {
        for (const part of made) rmdirSync(part);
      } catch {
        // It holds results, or another command's claim.
      }
    },
  };
}
