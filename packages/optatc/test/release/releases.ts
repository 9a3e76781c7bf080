// What each release promised is in the folder of its version, as tools/release/record.ts wrote it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const RELEASES = ["0.1.0", "0.2.0"];

/** The path of a file that was recorded for a release. */
export const recorded = (version: string, name: string) =>
  fileURLToPath(new URL(`${version}/${name}`, import.meta.url));

export const read = (...path: string[]) => readFileSync(join(...path), "utf8");

/** What was promised and is not present. */
export const without = (promised: string[], present: string[]) =>
  promised.filter((item) => !present.includes(item));
