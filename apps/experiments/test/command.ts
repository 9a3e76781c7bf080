import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const CLI = join(ROOT, "dist", "cli.js");

export const reference = (name: string) => JSON.parse(readFileSync(join(ROOT, "reference", name), "utf8"));

/** Test files already run side by side. */
const oneThread = (line: string) => (/^(run|defect) /.test(line) ? ["--threads", "1"] : []);

/** The built command, run in an empty folder outside the checkout. */
export function commandInFolder() {
  const folder = mkdtempSync(join(tmpdir(), "optatc é "));
  afterAll(() => rmSync(folder, { recursive: true }));
  /** `line` is split at spaces; `more` is not. */
  const optatc = (line: string, ...more: string[]) =>
    spawnSync(process.execPath, [CLI, ...line.split(" "), ...more, ...oneThread(line)], {
      cwd: folder,
      encoding: "utf8",
      timeout: 300_000,
      // On a busy machine any run may last long enough to tell of its stages.
      env: { OPTATC_PROGRESS: "off", ...process.env },
    });
  const json = (line: string, ...more: string[]) => {
    const { status, stdout, stderr } = optatc(line, ...more, "--json");
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  const write = (name: string, content: string | Uint8Array) => writeFileSync(join(folder, name), content);
  /** Expects exit status 2 and one message, with no stack trace and nothing on standard output. */
  const refuses = (line: string, message: RegExp) => {
    const { status, stdout, stderr } = optatc(line);
    expect(stderr).toMatch(message);
    expect(stderr.trim().split("\n").length).toBeLessThanOrEqual(2);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  };
  return { folder, optatc, json, write, refuses };
}

export function expectWithin(value: number, expected: number, tolerance: number) {
  expect(Math.abs(value - expected), `${value} against ${expected}`).toBeLessThanOrEqual(tolerance);
}
