import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { requiresPotentials } from "../../../tools/testing/programs.js";
import { CLI, commandInFolder } from "./command.js";

const { folder, json, optatc, refuses, write } = commandInFolder();
const SHEET = "-p lj --lattice triangular";
const DEFECT = `defect vacancy ${SHEET} --r-core 4`;
const COMMANDS = {
  sweep: "sweep radii.toml",
  survey: `survey ${SHEET} --rows vacancy --tolerance 1e-1`,
  "binding map": `binding-map vacancy ${SHEET} --burgers 1,0 --within 0.8 --r-core 6`,
};
write(
  "radii.toml",
  `potential = { kind = "lj" }
  crystal = { lattice = "triangular" }
  defect = [{ kind = "vacancy" }]
  sweep = { "method.r_core" = [4] }`,
);

it("refuses a folder that a run is using, until that run is killed", async () => {
  write("stuck.mjs", "export default () => new Promise(() => setInterval(() => {}, 1000));");
  const args = "defect vacancy -p stuck.mjs --out busy".split(" ");
  const first = spawn(process.execPath, [CLI, ...args], { cwd: folder, stdio: "ignore" });
  onTestFinished(() => void first.kill("SIGKILL"));
  await vi.waitFor(() => expect(readdirSync(join(folder, "busy", "locks"))).toHaveLength(1), 60_000);
  for (const line of [DEFECT, COMMANDS.sweep])
    refuses(`${line} --out busy`, new RegExp(`Another run \\(process ${first.pid}\\) is using`));
  first.kill("SIGKILL");
  await once(first, "exit");
  json(`${DEFECT} --out busy`);
  expect(readdirSync(join(folder, "busy"))).not.toContain("locks");
});

it("leaves no folder behind when the input is refused", () => {
  expect(optatc(`${DEFECT} --at 0.5,0 --out new/deep`).status).toBe(2);
  expect(existsSync(join(folder, "new"))).toBe(false);
});

it.each([
  ["sweep", "survey"],
  ["survey", "binding map"],
  ["binding map", "sweep"],
] as const)("keeps a %s's folder from a run and from a %s", (kind, other) => {
  const out = kind.replace(" ", "-");
  optatc(`${COMMANDS[kind]} --jobs 1 --out ${out}`);
  const state = () =>
    ["result.json", "sweep.json"].map((name) => readFileSync(join(folder, out, name), "utf8"));
  const before = state();
  for (const line of [DEFECT, COMMANDS[other]])
    refuses(`${line} --out ${out}`, new RegExp(`holds a ${kind},`));
  expect(state()).toEqual(before);
});

describe("a binding map's dry run", () => {
  const map = COMMANDS["binding map"];
  /** No relaxation can end within one step. */
  const CANNOT_RELAX = "--set solver.max_iterations=1";

  it("lists the sites and their shells with no relaxation", (context) => {
    requiresPotentials(context);
    const iron = `binding-map vacancy -p Fe_mm.eam.fs --burgers 1/2[111] --within 3 ${CANNOT_RELAX}`;
    expect(optatc(iron).stderr).toMatch(/did not converge/);
    const { binding_map: sites, warnings } = json(`${iron} --dry-run`);
    // Three rows of atoms surround a screw in bcc, and three more lie twice as far.
    expect(sites.map(({ shell }: { shell: number }) => shell)).toEqual([1, 1, 1, 2, 2, 2]);
    expect(warnings).toContainEqual(expect.stringMatching(/does not relax/));
  });

  it("reads the relaxed sites from the folder, once a run has kept them", () => {
    const real = JSON.parse(optatc(`${map} --jobs 1 --out kept --json`).stdout);
    const path = join("kept", "sites.json");
    write(path, readFileSync(join(folder, path), "utf8").replace('"warnings":[', '"warnings":["Kept."'));
    const again = json(`${map} --out kept --dry-run`);
    expect([again.binding_map, again.warnings]).toEqual([real.binding_map, ["Kept."]]);
  });
});
