import { createHash, randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { InputError } from "@optatc/core";

/** The text of a file, whole or in pieces. */
export type Content = string | Iterable<string>;

const CAUSES: Record<string, string> = {
  ENOSPC: "the disk is full. Free some space or choose another folder",
  EDQUOT: "the disk quota is used up. Free some space or choose another folder",
  EFBIG: "the file is larger than the system allows. Raise the limit (ulimit -f) or choose another disk",
  EACCES: "permission is denied. Choose a folder that you may write to",
  EPERM: "permission is denied. Choose a folder that you may write to",
  EROFS: "the file system is read-only. Choose another folder",
  ENOENT: "its folder does not exist",
  ENOTDIR: "a part of the path is a file, not a folder. Choose another folder",
  EEXIST: "a part of the path is a file, not a folder. Choose another folder",
  EISDIR: "a folder has that name. Move it or choose another folder",
  ENAMETOOLONG: "the name is too long",
};

/** Runs `action`, and turns a failure of the file system into an `InputError` about writing `path`. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (code === undefined || syscall === undefined) throw error;
    throw new InputError(`Cannot write ${path}: ${CAUSES[code] ?? message}.`, { cause: error });
  }
}

/** Tells this machine's temporary files from those of others that share the folder. */
const MACHINE = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);

/** A file that is whole and on the disk, but still under a hidden name. */
export interface StagedFile {
  /** The SHA-256 of its content. */
  readonly sha256: string;
  /** Gives it its real name, replacing any earlier file in one step. */
  commit(): void;
  /** Removes it, unless it has been committed. */
  discard(): void;
}

/** Writes `content` to a temporary file beside `path`, which is not touched yet. */
export function stage(path: string, content: Content): StagedFile {
  const unique = `${MACHINE}-${process.pid}-${randomBytes(4).toString("hex")}`;
  const temporary = join(dirname(path), `.${basename(path).slice(0, 50)}.optatc-${unique}.tmp`);
  const discard = (): void => fs.rmSync(temporary, { force: true });
  const hash = createHash("sha256");
  writing(path, () => {
    const descriptor = fs.openSync(temporary, "wx");
    try {
      for (const piece of typeof content === "string" ? [content] : content) {
        const bytes = Buffer.from(piece);
        hash.update(bytes);
        fs.writeFileSync(descriptor, bytes);
      }
      fs.fsyncSync(descriptor);
    } catch (error) {
      discard();
      throw error;
    } finally {
      fs.closeSync(descriptor);
    }
  });
  const commit = (): void => writing(path, () => fs.renameSync(temporary, path));
  return { sha256: hash.digest("hex"), commit, discard };
}

/** Replaces the file at `path` in one step. After any failure or kill, the path holds the old text or the new. */
export function writeAtomically(path: string, content: Content): void {
  const file = stage(path, content);
  try {
    file.commit();
  } catch (error) {
    file.discard();
    throw error;
  }
}

/** Whether this machine has a process of that number, whoever owns it. */
export function processExists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Removes the temporary files that killed processes of this machine left in `folder`. */
export function removeAbandoned(folder: string): void {
  const pattern = new RegExp(`^\\..*\\.optatc-${MACHINE}-(\\d+)-[0-9a-f]{8}\\.tmp$`);
  for (const name of fs.readdirSync(folder)) {
    const pid = pattern.exec(name)?.[1];
    if (pid && !processExists(Number(pid))) fs.rmSync(join(folder, name), { force: true });
  }
}
