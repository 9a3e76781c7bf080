import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { CLI, commandInFolder } from "./command.js";

const { folder, optatc } = commandInFolder();
const SHEET = "defect vacancy -p lj --lattice triangular --threads 1";
const env = { ...process.env, OPTATC_PROGRESS: "stages" };
const saved = (name: string) => JSON.parse(readFileSync(join(folder, name, "result.json"), "utf8"));

it("keeps the finished radii, on the screen and on the disk, when it is ended", async () => {
  const args = `${SHEET} --r-core 5,60,110 -o cut`.split(" ");
  const command = spawn(process.execPath, [CLI, ...args], { cwd: folder, env });
  let said = "";
  command.stderr.on("data", (text) => {
    said += text;
    if (/r_core 60: \w+ ended/.test(said)) command.kill("SIGTERM");
  });
  expect((await once(command, "exit"))[1]).toBe("SIGTERM");
  expect(said).toMatch(/r_core 5: predictor ended after \d+ steps/);
  expect(said).toMatch(/r_core 5 is done, formation energy 2\.90\d+.*unfinished/);
  const { runs, unfinished, warnings } = saved("cut");
  expect([runs[0].r_core, unfinished]).toEqual([5, true]);
  expect(warnings[0]).toMatch(/^UNFINISHED/);
});

it("leaves no mark of that, and a clean document, once it has finished", () => {
  const args = `${SHEET} --r-core 5,7 -o whole --json`.split(" ");
  const { stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    cwd: folder,
    env,
    encoding: "utf8",
  });
  expect(stderr).toMatch(/r_core 7: coupling ended/);
  expect(JSON.parse(stdout).runs).toHaveLength(2);
  expect(saved("whole").unfinished).toBeUndefined();
  expect(existsSync(join(folder, "whole", "report.html"))).toBe(true);
});

it("gives four digits, and says so, where there is no error estimate", () => {
  const { stdout } = optatc("defect vacancy -p lj --lattice triangular --r-core 3");
  expect(stdout).toMatch(/Formation energy +2\.\d{3} \(no error estimate\)/);
  expect(stdout).toMatch(/give --tolerance or several values of --r-core/);
});

it("keeps a barrier's finished sizes when it is ended", async () => {
  const args = "barrier vacancy -p lj --lattice triangular --to 1,0 --threads 1 --r-core 5,60,110 -o hop";
  const command = spawn(process.execPath, [CLI, ...args.split(" ")], { cwd: folder, env });
  let said = "";
  command.stderr.on("data", (text) => {
    said += text;
    if (/r_core 60: \w+ ended/.test(said)) command.kill("SIGINT");
  });
  expect((await once(command, "exit"))[1]).toBe("SIGINT");
  const { barrier, runs, unfinished } = saved("hop");
  expect([runs[0].r_core, barrier.runs.length, unfinished]).toEqual([5, runs.length, true]);
  expect(Number(/r_core 5 is done, barrier ([\d.]+)/.exec(said)?.[1])).toBeCloseTo(barrier.runs[0].energy, 3);
});
