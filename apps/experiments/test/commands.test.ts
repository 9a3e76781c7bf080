import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import { describe, expect, it } from "vitest";
import { POTENTIALS, requiresPotentials } from "../../../tools/testing/programs.js";
import { bound, withEstimate } from "@optatc/results";
import { CLI, commandInFolder, expectWithin, reference, ROOT } from "./command.js";

const { folder, optatc, json, write } = commandInFolder();
const PLANE = "--potential morse-eam --lattice triangular";

it("states its version", () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(optatc("--version").stdout).toBe(`${version}\n`);
  expect(readFileSync(join(ROOT, "CITATION.cff"), "utf8")).toContain(`\nversion: ${version}\n`);
});

it("never rounds an estimate down", () => {
  expect(withEstimate(1.27224551, 2.31e-5)).toBe("1.272246 ± 0.000024");
  expect([2.31e-5, 9.99e-5, 1e-4].map(bound)).toEqual(["2.4e-5", "1.0e-4", "1.0e-4"]);
  expect(withEstimate(-1e-9, 0.5)).toBe("0.00 ± 0.50");
});

describe("optatc run", () => {
  it("gives the paper's table, as JSON and for people", () => {
    const { runs, slopes, predicted_slopes } = json("run paper");
    const expected = reference("chain.json").energy;
    expect(runs).toHaveLength(5);
    runs.forEach((run: Record<string, number>, k: number) => {
      expect([run.dof, run.r_continuum]).toEqual([expected[k].dof, expected[k].r_continuum]);
      for (const key of ["error_energy_norm", "error_max_norm", "mismatch"])
        expectWithin(run[key] / expected[k][key], 1, 1e-4);
    });
    const [first, last] = [expected[0], expected[4]];
    const chord = Math.log(last.error_energy_norm / first.error_energy_norm) / Math.log(last.dof / first.dof);
    expectWithin(slopes.optimization.error_energy_norm, chord, 0.02);
    expect(predicted_slopes.optimization.error_energy_norm).toBe(-2);
    expect(optatc("run paper --set method.r_core=[10,20]").stdout).toMatch(
      / 1789 .* 113 .* 1\.068e-4 .*ℓ² error -\d\.\d\d \(predicted -2\.00\)/s,
    );
  });

  it("holds a finite body's boundary at its strain", () => {
    // Linear response: the strain changes the formation energy by −P : ε.
    const vacancy = `defect vacancy ${PLANE} --box 40,40 --r-core 6`;
    const [free] = json(vacancy).runs;
    const [strained] = json(`${vacancy} --set body.strain=[[1e-4,0],[0,0]]`).runs;
    const change = -1e-4 * json(`defect vacancy ${PLANE} --r-core 6`).runs[0].dipole_tensor[0][0];
    expectWithin((strained.formation_energy - free.formation_energy) / change, 1, 0.02);
  });
});

describe("optatc defect", () => {
  it("meets the default tolerance, and saves what it was run on", (context) => {
    requiresPotentials(context);
    const { status, stdout } = optatc("defect vacancy --potential Cu_mishin1.eam.alloy --out out");
    expect(status).toBe(0);
    const [, value, estimate] = /Formation energy +(\S+) ± (\S+) eV/.exec(stdout) ?? [];
    expect(Number(estimate)).toBeLessThanOrEqual(1e-4);
    expectWithin(
      Number(value),
      reference("lammps.json").defects.Cu_mishin1_vacancy.formation_energy,
      Number(estimate) + 1e-6,
    );
    expect(stdout).toContain(join("out", "report.html"));

    const saved = JSON.parse(readFileSync(join(folder, "out", "result.json"), "utf8"));
    const hash = createHash("sha256").update(readFileSync(join(POTENTIALS, "Cu_mishin1.eam.alloy")));
    expect(saved.potential_sha256).toBe(hash.digest("hex"));
    expect(saved.input).toMatchObject({
      crystal: { lattice: "fcc", element: "Cu" },
      method: { tolerance: 1e-4 },
    });
  });

  it("saves an input that gives the same result again", () => {
    const { runs } = json(`defect vacancy ${PLANE} --tolerance 1e-3 --out plane`);
    write(
      "again.toml",
      stringify(JSON.parse(readFileSync(join(folder, "plane", "result.json"), "utf8")).input),
    );
    expect(json("run again.toml").runs.at(-1).formation_energy).toBe(runs.at(-1).formation_energy);
  });

  it("places one defect at each --at", () => {
    const [single] = json(`defect vacancy ${PLANE} --r-core 6`).runs;
    const [pair] = json(`defect vacancy ${PLANE} --at 0,0 --at -80,0 --r-core 6`).runs;
    expect(pair.regions).toBe(2);
    expectWithin(pair.formation_energy - pair.interaction_energy, 2 * single.formation_energy, 1e-3);
  });

  it("labels a saddle, and follows its soft mode on request", () => {
    // The atom between two gaps is pulled equally to both sides.
    const balanced = "defect vacancy --at -1 --at 1 --potential lj --lattice chain --box 60 --r-core 8";
    const { status, stdout, stderr } = optatc(balanced);
    expect(status).toBe(0);
    expect(stdout).toContain("a SADDLE, not a minimum");
    expect(stderr).toContain("--follow-soft-mode");
    const [minimum] = json(`${balanced} --follow-soft-mode`).runs;
    expect(minimum.stable).toBe(true);
    // Two broken bonds become one.
    expectWithin(minimum.formation_energy / Number(/Formation energy +(\S+)/.exec(stdout)?.[1]), 0.5, 0.02);
  });

  it("gives its best value, and exit status 1, for a tolerance out of reach", () => {
    const { status, stdout, stderr } = optatc(`defect vacancy ${PLANE} --tolerance 1e-14`);
    expect(status).toBe(1);
    expect(stdout).toMatch(/Formation energy +\d\.\d+ ± 0\.0000.*NOT MET/s);
    expect(stdout).toMatch(/Error budget +rounding \d.*NOT MET, because of the rounding/s);
    expect(stderr).toMatch(/was not met.*limited by the rounding of the arithmetic/);
  });

  it("takes a dislocation's tolerance in Å and its stresses in GPa", (context) => {
    requiresPotentials(context);
    const screw = "defect dislocation --potential Fe_mm.eam.fs --burgers 1/2,1/2,1/2 --line 1,1,1";
    const { runs, crystal, tolerance, dislocation } = json(screw);
    expect(tolerance).toBe(3e-3);
    expect(runs.at(-1).strain_error_estimate).toBeLessThanOrEqual(tolerance);
    expectWithin(Math.abs(dislocation.burgers[2]), (crystal.a * Math.sqrt(3)) / 2, 1e-9);

    const { peierls } = json(`${screw} --r-core 12 --peierls --set load.step=0.9 --set load.precision=0.3`);
    expectWithin(peierls.steps[1].stress, 0.9, 1e-12);
    expect(peierls.steps.slice(1, 3)).toMatchObject([{ moved: false }, { moved: true }]);
    const [loaded] = json(`${screw} --r-core 12 --stress 0.9`).runs;
    expectWithin(loaded.core.position[0], peierls.steps[1].core_position[0], 1e-3);
  });

  it("stops on Ctrl-C", async () => {
    write("talks.ts", 'import { gupta } from "optatc"; console.error("started"); export default gupta();');
    const child = spawn(
      process.execPath,
      [CLI, ..."defect dumbbell --potential talks.ts --r-core 30 --json".split(" ")],
      { cwd: folder },
    );
    await once(child.stderr, "data");
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  });
});
