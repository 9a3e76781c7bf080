import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "@optatc/core";
import { writeAtomically } from "../src/output/atomic.js";
import { checkOutput } from "../src/output/index.js";
import { writeOwnedFiles } from "../src/output/ownership.js";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";

const root = fs.mkdtempSync(join(tmpdir(), "optatc-output-"));
afterAll(() => fs.rmSync(root, { recursive: true, force: true }));
const scratch = () => fs.mkdtempSync(join(root, "é $x "));
const read = (folder: string, name: string) => fs.readFileSync(join(folder, name), "utf8");
const listing = (folder: string) => fs.readdirSync(folder, { recursive: true }).sort();
const files = (text: string) => ({ "figures/decay.svg": text, "runs.csv": text, "result.json": text });

test("checking creates nothing, and our own files may be replaced", () => {
  const folder = join(scratch(), "a", "b");
  checkOutput(folder);
  expect(fs.existsSync(folder)).toBe(false);
  writeOwnedFiles(folder, files("old"));
  checkOutput(folder);
  writeOwnedFiles(folder, files("new"));
  expect(read(folder, "result.json")).toBe("new");
  expect(listing(folder)).toEqual([
    ".optatc-files",
    "figures",
    "figures/decay.svg",
    "result.json",
    "runs.csv",
  ]);
});

test.for([
  "result.json",
  "runs.csv",
  "report.html",
  "atoms.extxyz",
  "atoms.data",
  "mesh.vtu",
  "figures/decay.svg",
])("a user's own or edited %s is refused", (name) => {
  const folder = scratch();
  writeOwnedFiles(folder, files("old"));
  fs.appendFileSync(join(folder, name), "mine");
  const mine = read(folder, name);
  expect(() => checkOutput(folder)).toThrow(InputError);
  expect(() => checkOutput(folder)).toThrow(
    `${name} (${name in files("") ? "changed since" : "not written by"} optatc`,
  );
  expect(() => writeOwnedFiles(folder, { "first.csv": "new", [name]: "new" })).toThrow(/Refusing/);
  expect(read(folder, name)).toBe(mine);
  expect(listing(folder)).not.toContain("first.csv");
});

test("a link, or a file in place of a folder, is refused", () => {
  const folder = scratch();
  fs.symlinkSync("nowhere", join(folder, "result.json"));
  expect(() => checkOutput(folder)).toThrow(/Refusing/);
  fs.writeFileSync(join(folder, "figures"), "");
  expect(() => checkOutput(folder)).toThrow(/figures is not a folder/);
  expect(() => checkOutput(join(folder, "figures", "below"))).toThrow(/not a folder/);
});

test("a new result removes our stale files, and nobody else's", () => {
  const folder = scratch();
  writeOwnedFiles(folder, {
    "figures/stale.svg": "old",
    "figures/edited.svg": "old",
    "mesh.vtu": "old",
    ...files("old"),
  });
  for (const name of ["figures/edited.svg", "figures/own.svg"]) fs.writeFileSync(join(folder, name), "mine");
  writeOwnedFiles(folder, files("new"));
  expect(listing(join(folder, "figures"))).toEqual(["decay.svg", "edited.svg", "own.svg"]);
  expect(listing(folder)).not.toContain("mesh.vtu");
});

/** A program that writes a new result, and kills itself just before its nth change to the file system. */
const writer = join(root, "writer.cjs");
beforeAll(() => {
  const contents = `
    const fs = require("node:fs");
    let [folder, left, size] = process.argv.slice(2);
    for (const name of ["writeFileSync", "fsyncSync", "renameSync", "rmSync"]) {
      const original = fs[name];
      fs[name] = (...args) => (--left === 0 ? process.kill(process.pid, "SIGKILL") : original(...args));
    }
    try {
      require("./ownership.ts").writeOwnedFiles(folder, { "runs.csv": "new", "result.json": "new".padEnd(size) });
    } catch (error) {
      console.log(error.name, error.message);
    }`;
  const resolveDir = fileURLToPath(new URL("../src/output", import.meta.url));
  buildSync({
    stdin: { contents, resolveDir },
    bundle: true,
    platform: "node",
    outfile: writer,
    logLevel: "error",
  });
});

test("after a kill at any step every file is whole and still ours", () => {
  const states = new Set<string>();
  for (let step = 1, killed = true; killed; step++) {
    const folder = scratch();
    writeOwnedFiles(folder, files("old"));
    killed = spawnSync(process.execPath, [writer, folder, String(step), "0"]).signal === "SIGKILL";
    states.add(`${read(folder, "runs.csv")} ${read(folder, "result.json")}`);
    writeOwnedFiles(folder, files("again"));
    expect(listing(folder)).toEqual([
      ".optatc-files",
      "figures",
      "figures/decay.svg",
      "result.json",
      "runs.csv",
    ]);
  }
  expect([...states]).toEqual(["old old", "new old", "new new"]);
});

test("a write that the system cuts short gives a clear error and leaves the earlier result whole", () => {
  const folder = scratch();
  writeOwnedFiles(folder, files("old"));
  const before = listing(folder);
  const command = ["-c", 'ulimit -f 8; exec "$@"', "sh", process.execPath, writer, folder, "0", "100000"];
  expect(spawnSync("sh", command, { encoding: "utf8" }).stdout).toMatch(
    /^InputError Cannot write .*result.json: the file is larger/,
  );
  expect(listing(folder)).toEqual(before);
  expect(Object.keys(files("")).map((name) => read(folder, name))).toEqual(["old", "old", "old"]);
});

test("a full disk is named as the cause", () => {
  const folder = scratch();
  writeAtomically(join(folder, "file"), "old");
  function* filling() {
    yield "new";
    throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC", syscall: "write" });
  }
  expect(() => writeAtomically(join(folder, "file"), filling())).toThrow(/file: the disk is full/);
  expect([listing(folder), read(folder, "file")]).toEqual([["file"], "old"]);
});

test("a missing permission is named as the cause", () => {
  const folder = scratch();
  fs.chmodSync(root, 0o755);
  fs.chmodSync(folder, 0o555);
  // Root may write anywhere, so under root the writer runs as nobody.
  const uid = process.getuid?.() === 0 ? 65534 : undefined;
  const script = `${uid ? `process.setuid(${uid});` : ""} require(process.argv[1])`;
  const { stdout } = spawnSync(process.execPath, ["-e", script, writer, join(folder, "out"), "0", "0"]);
  expect(String(stdout)).toMatch(/^InputError Cannot write .*out: permission is denied/);
});
