import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "@optatc/core";
import { removeAbandoned, stage, writing, type Content, type StagedFile } from "./atomic.js";

/**
 * Lists the SHA-256 and name of every file that we have written in a folder. A line is on the disk before its file
 * gets its name, and lines are only ever appended, so no kill and no second writer can disown a file.
 */
const LEDGER = ".optatc-files";

function readLedger(folder: string): Map<string, Set<string>> {
  const path = join(folder, LEDGER);
  const ledger = new Map<string, Set<string>>();
  const text = fs.existsSync(path) ? fs.readFileSync(path, "utf8") : "";
  // A ledger can arrive with a copied folder, so a name that leaves the folder is ignored.
  for (const [, sha256, name] of text.matchAll(/^([0-9a-f]{64}) {2}(.+)$/gm)) {
    if (!name.split(/[/\\]/).includes("..")) ledger.set(name, (ledger.get(name) ?? new Set()).add(sha256));
  }
  return ledger;
}

function appendToLedger(folder: string, lines: readonly string[]): void {
  if (lines.length === 0) return;
  const descriptor = fs.openSync(join(folder, LEDGER), "a");
  try {
    // The first line end closes a line that a full disk cut short.
    fs.writeFileSync(descriptor, `\n${lines.join("\n")}\n`);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function sha256Of(path: string): string {
  const hash = createHash("sha256");
  const buffer = Buffer.allocUnsafe(1 << 20);
  const descriptor = fs.openSync(path, "r");
  try {
    for (let size; (size = fs.readSync(descriptor, buffer)) > 0;) hash.update(buffer.subarray(0, size));
  } finally {
    fs.closeSync(descriptor);
  }
  return hash.digest("hex");
}

function stateOf(path: string, hashes?: ReadonlySet<string>): "absent" | "ours" | "foreign" {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return "absent";
  return stats.isFile() && hashes?.has(sha256Of(path)) ? "ours" : "foreign";
}

/** Throws unless `folder` can be written to, or made. */
function checkWritable(folder: string): void {
  let existing = resolve(folder);
  for (; !fs.lstatSync(existing, { throwIfNoEntry: false }); existing = dirname(existing)) {
    if (existing === dirname(existing))
      throw new InputError(
        `Cannot write ${folder}: the drive ${existing} does not exist. Choose another folder.`,
      );
  }
  if (!fs.statSync(existing, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`Cannot write ${folder}: ${existing} is not a folder. Choose another folder.`);
  fs.accessSync(existing, fs.constants.W_OK | fs.constants.X_OK);
}

function foldersOf(folder: string, names: readonly string[]): Set<string> {
  return new Set([folder, ...names.map((name) => dirname(join(folder, name)))]);
}

/**
 * Throws an `InputError` unless every one of `names` (relative, with `/`) may be written in `folder`: it is absent,
 * or is byte for byte what {@link writeOwnedFiles} put there. Nothing is created.
 */
export function checkOwnership(folder: string, names: readonly string[]): void {
  if (folder === "") throw new InputError("The name of the output folder is empty. Give --out a folder.");
  writing(folder, () => {
    foldersOf(folder, names).forEach(checkWritable);
    const ledger = readLedger(folder);
    const foreign = names.filter((name) => stateOf(join(folder, name), ledger.get(name)) === "foreign");
    if (foreign.length === 0) return;
    const list = foreign.map(
      (name) =>
        `${join(folder, name)} (${ledger.has(name) ? "changed since optatc wrote it" : "not written by optatc"})`,
    );
    throw new InputError(
      `Refusing to overwrite ${list.join(", ")}. Move ${foreign.length > 1 ? "them" : "it"} away, or give --out another folder.`,
    );
  });
}

/** The names of what a run or a sweep writes beside its `result.json`. */
const COMPANIONS = /^(?:events\.json|figures\/[^/]+\.svg|[^/]+\.(?:csv|html|extxyz|data|vtu))$/;

/**
 * Writes a set of files in `folder`, which is made if need be, and refuses to replace any that is not ours.
 * No earlier file changes until all the new ones are on the disk; they then get their names in the order given.
 * A set with a `result.json` is a new result, so our figures, tables and structures that are not in it are removed.
 */
export function writeOwnedFiles(folder: string, files: Readonly<Record<string, Content>>): void {
  const names = Object.keys(files);
  checkOwnership(folder, names);
  const staged: StagedFile[] = [];
  try {
    writing(folder, () => {
      for (const part of foldersOf(folder, names)) {
        fs.mkdirSync(part, { recursive: true });
        removeAbandoned(part);
      }
      for (const name of names) staged.push(stage(join(folder, name), files[name]));
      const ledger = readLedger(folder);
      appendToLedger(
        folder,
        staged.flatMap(({ sha256 }, k) =>
          ledger.get(names[k])?.has(sha256) ? [] : `${sha256}  ${names[k]}`,
        ),
      );
      for (const [name, hashes] of names.includes("result.json") ? ledger : []) {
        const path = join(folder, name);
        if (!names.includes(name) && COMPANIONS.test(name) && stateOf(path, hashes) === "ours")
          fs.rmSync(path);
      }
      for (const file of staged) file.commit();
    });
  } finally {
    for (const file of staged) file.discard();
  }
}
