import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "@optatc/core";
import { removeAbandoned, writeAtomically, writing } from "../output/atomic.js";
import { checkOwnership, writeOwnedFiles } from "../output/ownership.js";
import { decode, encode } from "./json.js";
import type { Plan } from "./plan.js";
import type { Computed, Reply } from "./worker.js";

const PLAN = "sweep.json";
const [RESULTS, FAILURES] = ["points", "failures"];

/** Reads one of our files. One that is absent or damaged gives `undefined`; one of a later format is refused. */
export function readRecord<T>(path: string, parse: (text: string) => unknown = JSON.parse): T | undefined {
  let record: { format?: unknown } | null;
  try {
    record = parse(readFileSync(path, "utf8")) as typeof record;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (error instanceof SyntaxError || code === "ENOENT" || code === "ENOTDIR") return undefined;
    throw new InputError(`Cannot read ${path}: ${message}.`);
  }
  if (typeof record?.format === "number" && record.format > 1) {
    throw new InputError(
      `${path} has format ${record.format}, from a later optatc. Upgrade, or choose another --out.`,
    );
  }
  return record?.format === 1 ? (record as T) : undefined;
}

/**
 * The folder of a sweep. A point's file is named by all that decides its content, and appears whole or not at all, so
 * any number of writers can share the folder. Failures lie apart, so that none can replace a result.
 */
export class Store {
  /** The folder, as an absolute path. */
  readonly folder: string;
  private readonly known = new Map<string, Computed>();

  constructor(folder: string) {
    this.folder = resolve(folder);
  }

  /** Refuses a folder in which the sweep would meet files that are not ours, or of a later format. */
  check(summaryFiles: readonly string[]): void {
    checkOwnership(this.folder, [
      PLAN,
      ...summaryFiles,
      ...[RESULTS, FAILURES, "locks"].map((part) => `${part}/.any`),
    ]);
    readRecord(join(this.folder, PLAN));
  }

  /** The sweep that was last started here. */
  readPlan(): Plan {
    const plan = readRecord<Plan>(join(this.folder, PLAN), decode);
    if (Array.isArray(plan?.points) && Array.isArray(plan.grid?.axes)) return plan;
    throw new InputError(`No sweep was started in ${this.folder}. Check --out, or give the experiment file.`);
  }

  /** Notes the sweep that starts, and clears up after killed ones. */
  begin(plan: Plan): void {
    writeOwnedFiles(this.folder, { [PLAN]: `${encode(plan)}\n` });
    for (const path of [RESULTS, FAILURES].map((part) => join(this.folder, part))) {
      writing(path, () => {
        mkdirSync(path, { recursive: true });
        removeAbandoned(path);
      });
    }
  }

  /** A point's result, if it has one. */
  result(id: string): Computed | undefined {
    const path = this.path(RESULTS, id);
    if (!this.known.has(id) && existsSync(path)) {
      const record = readRecord<Computed & { id: string }>(path);
      if (record?.id === id && Array.isArray(record.result?.runs)) this.known.set(id, record);
    }
    return this.known.get(id);
  }

  /** Why a point's latest attempt failed, if it did. */
  failure(id: string): string | undefined {
    const path = this.path(FAILURES, id);
    return existsSync(path) ? readRecord<{ error: string }>(path)?.error : undefined;
  }

  /** Forgets the failure of a point that is about to be tried again. */
  forgetFailure(id: string): void {
    const path = this.path(FAILURES, id);
    if (existsSync(path)) writing(path, () => rmSync(path, { force: true }));
  }

  /** Keeps a worker's reply. When it returns, the content is on the disk. */
  save(id: string, { computed, error }: Reply): void {
    const text = `${JSON.stringify({ format: 1, id, ...(computed ?? { error }) })}\n`;
    writeAtomically(this.path(computed ? RESULTS : FAILURES, id), text);
    if (computed) this.forgetFailure(id);
  }

  private path(part: string, id: string): string {
    if (!/^[0-9a-f]{32}$/.test(id))
      throw new InputError(`The records in ${this.folder} are damaged. Give the experiment file.`);
    return join(this.folder, part, `${id}.json`);
  }
}
