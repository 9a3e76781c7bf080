import { closeSync, fstatSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { attempt, decodeText, InputError } from "@optatc/core";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file. Check the path",
  EISDIR: "it is a folder. Give a file",
  EACCES: "permission is denied. Check its mode",
};

/** Whether a path leads to anything but a folder. */
export function isFile(path: string): boolean {
  return attempt(() => !statSync(path).isDirectory()) ?? false;
}

/** Reads a pipe or device, whose size is not known beforehand, to its end or just past `limit`. */
function readStream(descriptor: number, limit: number): Buffer | undefined {
  const pieces: Buffer[] = [];
  const buffer = Buffer.alloc(2 ** 16);
  for (let total = 0; total <= limit;) {
    const count = readSync(descriptor, buffer);
    if (count === 0) return Buffer.concat(pieces);
    pieces.push(Buffer.from(buffer.subarray(0, count)));
    total += count;
  }
  return undefined;
}

/** The content of a file of at most `limit` bytes. */
export function readBytes(path: string, limit: number): Uint8Array {
  let bytes: Buffer | undefined;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const status = fstatSync(descriptor);
    if (!status.isFile()) bytes = readStream(descriptor, limit);
    else if (status.size <= limit) bytes = readFileSync(descriptor);
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`${path} cannot be read: ${CAUSES[code] ?? message}.`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (!bytes)
    throw new InputError(`${path} is larger than the limit of ${limit / 2 ** 20} MiB. Is it the right file?`);
  if ((bytes[0] === 0x1f && bytes[1] === 0x8b) || bytes.toString("latin1", 0, 4) === "PK\x03\x04")
    throw new InputError(`${path} is compressed. Unpack it first.`);
  return bytes;
}

/** The text of a file of at most `limit` bytes, in any common encoding. */
export function readText(path: string, limit: number): string {
  return decodeText(readBytes(path, limit));
}
