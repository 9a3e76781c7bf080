import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { InputError } from "@optatc/core";
import { writing, checkOwnership, LOCKS, PLAN, writeOwnedFiles } from "@optatc/experiment";
import { decode, encode } from "./json.js";
import type { Plan } from "./plan.js";
import type { Computed, Reply } from "./worker.js";

const [RESULTS, FAILURES] = ["points", "failures"];

const TEMPORARY = /^([0-9a-f]{32})\.json\.[0-9a-f-]{36}\.tmp$/;
const flush = promisify(fs.fsync);

/** Like `writeAtomically`, but several can wait for the disk together, which is what makes cheap points quick. */
async function writeDurably(path: string, text: string): Promise<void> {
  const temporary = `${path}.${randomUUID()}.tmp`;
  try {
    const descriptor = fs.openSync(temporary, "wx");
    try {
      fs.writeFileSync(descriptor, text);
      await flush(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(temporary, path);
  } catch (error) {
    writing(path, () => {
      fs.rmSync(temporary, { force: true });
      throw error;
    });
  }
}

/** Reads one of our files. One that is absent or damaged gives `undefined`; one of a later format is refused. */
export function readRecord<T>(path: string, parse: (text: string) => unknown = JSON.parse): T | undefined {
  let record: { format?: unknown } | null;
  try {
    record = parse(fs.readFileSync(path, "utf8")) as typeof record;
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
      ...[RESULTS, FAILURES, LOCKS].map((part) => `${part}/.any`),
    ]);
    readRecord(join(this.folder, PLAN));
  }

  /** The sweep that was last started here. */
  readPlan(): Plan {
    const plan = readRecord<Plan>(join(this.folder, PLAN), decode);
    if (Array.isArray(plan?.points) && Array.isArray(plan.grid?.axes)) return plan;
    throw new InputError(`No sweep was started in ${this.folder}. Check --out, or give the experiment file.`);
  }

  /** Notes the sweep that starts, and removes what earlier attempts left of the points with the given indices. */
  begin(plan: Plan, indices: readonly number[]): void {
    writeOwnedFiles(this.folder, { [PLAN]: `${encode(plan)}\n` });
    const starting = new Set(indices.map((index) => plan.points[index].id));
    for (const part of [RESULTS, FAILURES]) {
      const folder = join(this.folder, part);
      writing(folder, () => {
        fs.mkdirSync(folder, { recursive: true });
        for (const name of fs.readdirSync(folder)) {
          const id = TEMPORARY.exec(name)?.[1] ?? (part === FAILURES && name.replace(/\.json$/, ""));
          if (id && starting.has(id)) fs.rmSync(join(folder, name), { force: true });
        }
      });
    }
  }

  /** A point's result, if it has one. */
  result(id: string): Computed | undefined {
    const path = this.path(RESULTS, id);
    if (!this.known.has(id) && fs.existsSync(path)) {
      const record = readRecord<Computed & { id: string }>(path);
      if (record?.id === id && Array.isArray(record.result?.runs)) this.known.set(id, record);
    }
    return this.known.get(id);
  }

  /** Why a point's latest attempt failed, if it did. */
  failure(id: string): string | undefined {
    const path = this.path(FAILURES, id);
    return fs.existsSync(path) ? readRecord<{ error: string }>(path)?.error : undefined;
  }

  /** Keeps a worker's reply. When it resolves, the content is on the disk. */
  save(id: string, { computed, error }: Reply): Promise<void> {
    const text = `${JSON.stringify({ format: 1, id, ...(computed ?? { error }) })}\n`;
    return writeDurably(this.path(computed ? RESULTS : FAILURES, id), text);
  }

  private path(part: string, id: string): string {
    if (!/^[0-9a-f]{32}$/.test(id))
      throw new InputError(`The records in ${this.folder} are damaged. Give the experiment file.`);
    return join(this.folder, part, `${id}.json`);
  }
}
