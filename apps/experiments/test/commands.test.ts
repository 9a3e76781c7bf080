import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { POTENTIALS, requiresPotentials } from "../../../tools/testing/programs.js";
import { withEstimate } from "../src/commands/format.js";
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
    const [deformed] = json(`${vacancy} --set crystal.deformation=[[1.0001,0],[0,1]]`).runs;
    const change = deformed.formation_energy - free.formation_energy;
    expectWithin((strained.formation_energy - free.formation_energy) / change, 1, 0.02);
  });

  it("takes a narrow Gaussian load for a point force", () => {
    const body =
      '[crystal]\nlattice = "triangular"\n[potential]\nkind = "morse-eam"\n[body]\nbox = [40, 40]\n[method]\nr_core = 6\n[load]\n';
    write("point.toml", `${body}kind = "points"\npoints = [{ at = [0, 0], force = [0.1, 0] }]`);
    write("gauss.toml", `${body}kind = "gaussian"\nwidth = 0.1\nforce = [0.1, 0]`);
    const [point, gauss] = ["point.toml", "gauss.toml"].map(
      (file) => json(`run ${file}`).runs[0].relaxation_energy,
    );
    expect(point).toBeLessThan(0);
    expectWithin(gauss / point, 1, 1e-6);
  });
});

describe("optatc defect", () => {
  it("meets the default tolerance, and writes an input that gives the same again", async (context) => {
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
    write("again.toml", (await import("smol-toml")).stringify(saved.input));
    expectWithin(
      json("run again.toml").runs.at(-1).formation_energy,
      saved.runs.at(-1).formation_energy,
      1e-9,
    );
  });

  it("places one defect at each --at", () => {
    const [single] = json(`defect vacancy ${PLANE} --r-core 6`).runs;
    const [pair] = json(`defect vacancy ${PLANE} --at 0,0 --at -80,0 --r-core 6`).runs;
    expect(pair.regions).toBe(2);
    expectWithin(pair.formation_energy - pair.interaction_energy, 2 * single.formation_energy, 1e-3);
  });

  it("labels a saddle, and follows its soft mode on request", () => {
    const octahedral = "defect interstitial --potential gupta --r-core 6";
    const { status, stdout, stderr } = optatc(octahedral);
    expect(status).toBe(0);
    expect(stdout).toContain("a SADDLE, not a minimum");
    expect(stderr).toContain("--follow-soft-mode");
    const [minimum] = json(`${octahedral} --follow-soft-mode`).runs;
    expect(minimum.stable).toBe(true);
    expect(minimum.formation_energy).toBeLessThan(Number(/Formation energy +(\S+)/.exec(stdout)?.[1]) - 0.01);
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
