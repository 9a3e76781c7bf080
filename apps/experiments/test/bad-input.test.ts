import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { POTENTIALS, requiresPotentials } from "../../../tools/testing/programs.js";
import { commandInFolder } from "./command.js";

const { optatc, write, refuses } = commandInFolder();
const PLANE = "--potential morse-eam --lattice triangular";

it.each<[string, string, RegExp]>([
  ["an unknown key", "run paper --set method.r_cor=4", /method\.r_cor.*Did you mean "r_core"/],
  ["an unknown element", "defect vacancy --potential gupta --element Xx", /"Xx".*Cu, Ni, Ag, Au/],
  ["an unknown example", "run papr", /Did you mean "paper"/],
  ["an unknown defect", "defect vacansy --potential lj", /Did you mean "vacancy"/],
  ["an unknown option", "bulk --potential lj --latice fcc", /Did you mean --lattice/],
  ["a missing potential", "bulk --potential nothing.eam", /nothing\.eam.*LAMMPS_POTENTIALS/],
  ["a decimal comma", "defect vacancy --potential lj --tolerance 0,001", /decimal comma/],
  [
    "an option of another defect",
    "defect vacancy --potential lj --burgers 1,0,0",
    /--burgers applies to loop, dislocation only/,
  ],
  [
    "too thin an overlap",
    "run paper --set method.r_core=10 --set method.r_atomistic=11",
    /overlap.*r_atomistic/is,
  ],
  ["2γ ≤ d with the energy norm", "run paper --set method.gamma=0.5", /gamma.*max/is],
  ["an unstable crystal", "defect vacancy --potential lj --lattice sc", /unstable/],
  [
    "a Burgers vector that is no lattice vector",
    `defect dislocation ${PLANE} --burgers 0.3,0`,
    /lattice vector/,
  ],
  [
    "a defect outside the body",
    `defect vacancy ${PLANE} --box 30,30 --at 40,0 --r-core 4`,
    /outside the body/,
  ],
  ["two atoms on one spot", `defect interstitial ${PLANE} --at 0,0`, /two atoms on one spot/],
  ["a run beyond the size limit", "defect vacancy --potential gupta --r-core 2000", /limit/],
])("refuses %s", (_, line, message) => refuses(line, message));

it("refuses a truncated potential file", (context) => {
  requiresPotentials(context);
  write("cut.eam.alloy", readFileSync(join(POTENTIALS, "Cu_mishin1.eam.alloy")).subarray(0, 100_000));
  refuses("defect vacancy --potential cut.eam.alloy", /cut\.eam\.alloy.*(truncated|ends)/);
});

it("refuses to overwrite a file that is not its own, before it solves", () => {
  write("report.html", "mine");
  refuses("run paper --out .", /report\.html/);
});

it.each(["bulk --json", "run papr --json"])("keeps standard output to one JSON document in %s", (line) => {
  const { status, stdout } = optatc(line);
  expect(status).toBe(2);
  expect(JSON.parse(stdout)).toMatchObject({
    format: 1,
    error: { kind: "input", message: expect.any(String) },
  });
});

it("gives the residual history, and no answer, when a solve does not converge", () => {
  const { status, stdout, stderr } = optatc("run paper --set solver.max_iterations=1 --json");
  expect(status).toBe(1);
  expect(stderr).toMatch(/Residual history:\n +1 +\d\.\d+e/);
  expect(stderr).not.toMatch(/^\s+at /m);
  const { error, runs } = JSON.parse(stdout);
  expect(runs).toBeUndefined();
  expect(error.history.length).toBeGreaterThanOrEqual(2);
});
