import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { requiresPotentials } from "../../../tools/testing/programs.js";
import { commandInFolder, expectWithin, reference } from "./command.js";

const { folder, json, refuses } = commandInFolder();
const known = (quantity: string): { value: number; test_to: number } =>
  reference("lines.json").values.find((own: { quantity: string }) => own.quantity.startsWith(quantity));
const report = (name: string): string => readFileSync(join(folder, name, "report.html"), "utf8");
const IRON = "-p VFe_mm.eam.fs --element Fe --burgers 1/2[111]";

describe("iron's screw", () => {
  it("has the core energy and the prelogarithmic factor of LAMMPS's cylinders", (context) => {
    requiresPotentials(context);
    const run = json(`defect dislocation ${IRON} --target energy --out core`).runs.at(-1);
    for (const quantity of ["core_energy", "prelogarithmic_factor"])
      expectWithin(run[quantity], known(quantity).value, known(quantity).test_to);
    expect(run.core_energy_error_estimate).toBeLessThanOrEqual(1e-3);
    expect(report("core")).toMatch(
      /id="answer">[^]*Core energy[^]*figure-differential-displacement[^]*id="convergence"/,
    );
  });

  it("binds a vacancy in its core as those cylinders do", { tags: "long" }, (context) => {
    requiresPotentials(context);
    const run = json("defect dislocation vacancy -p Fe_mm.eam.fs --burgers 1/2[111] --periods 8 --r-core 13")
      .runs[0];
    const { value, test_to } = known("excess_energy");
    expectWithin(run.excess_energy, value, test_to);
    const alone = reference("lammps.json").defects.Fe_mm_vacancy;
    expectWithin(run.binding_energy + run.formation_energy, alone.formation_energy, 1e-4);
  });

  it(
    "has a binding map with its core's symmetry, which agrees with a run at an equal site and resumes",
    { tags: "long" },
    (context) => {
      requiresPotentials(context);
      const solute = `substitution ${IRON} --solute V --periods 4 --r-core 11`;
      const line = `binding-map ${solute} --within 3 --jobs 1 --out map`;
      const sites = json(line).binding_map;
      expect(sites.map(({ shell }: { shell: number }) => shell)).toEqual([1, 1, 1, 2, 2, 2]);
      const { at, binding_energy: energy } = sites.at(-1);
      const single = json(`defect dislocation ${solute} --at=${at.join()}`).runs[0].binding_energy;
      expectWithin(energy, single, 1e-4);
      expect(Math.abs(energy - sites[0].binding_energy)).toBeGreaterThan(0.01);
      expect(json(line).reused).toBe(2);
      expect(report("map")).toMatch(/Largest binding energy[^]*figure-binding-map[^]*id="sites"/);
    },
  );
});

it.each([
  ["defect dislocation -p lj --lattice triangular --burgers 1,0 --periods 2", /no period along the line/],
  ["defect dislocation -p lj --lattice triangular --burgers 1,0 --stress 0.1 --target energy", /free of it/],
  ["binding-map vacancy -p lj --lattice triangular --burgers 1,0", /needs its radius/],
  ["binding-map vacancy -p lj --lattice triangular --burgers 1,0 --within 500", /Give at most/],
])("refuses %s", (line, message) => refuses(line, message));
