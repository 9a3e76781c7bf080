import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { requiresPotentials } from "../../../tools/testing/programs.js";
import { commandInFolder, expectWithin, reference } from "./command.js";

const { folder, json, refuses, write } = commandInFolder();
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
    expect(run.mesh).toBe("polar");
    expect(report("core")).toMatch(/The continuum has \d+ polar elements/);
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

  it("has their Peierls barrier", (context) => {
    requiresPotentials(context);
    const { barrier, runs } = json("barrier dislocation -p Fe_mm.eam.fs --burgers 1/2[111] --threads 1");
    expectWithin(barrier.energy, known("peierls_barrier").value, known("peierls_barrier").test_to);
    expect(runs.at(-1).mesh).toBe("polar");
  });

  it("has their Peierls stress, on the mesh that chose the radius", { tags: "long" }, (context) => {
    requiresPotentials(context);
    const { peierls, runs } = json("defect dislocation -p Fe_mm.eam.fs --burgers 1/2[111] --peierls");
    // Clamped cylinders of 20, 30 and 45 Å tend to this.
    expectWithin(peierls.stress, 1.2865, (peierls.upper - peierls.lower) / 2);
    expect(runs.at(-1).mesh).toBe("polar");
  });

  it("binds that vacancy on polar elements too, and says that it has spread", { tags: "long" }, (context) => {
    requiresPotentials(context);
    const { runs, warnings } = json(
      "defect dislocation vacancy -p Fe_mm.eam.fs --burgers 1/2[111] --periods 8",
    );
    expectWithin(runs.at(-1).excess_energy, known("excess_energy").value, known("excess_energy").test_to);
    expect(warnings).toEqual([expect.stringMatching(/spread along the line/)]);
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

it(
  "warns that a vacancy draws iron's edge to itself, unless the core is held",
  { tags: "long" },
  (context) => {
    requiresPotentials(context);
    const line = "defect dislocation vacancy -p Fe_mm.eam.fs --burgers 1/2[111] --line 1,1,-2 --periods 1";
    const [free, held] = ["--mesh=polar", "--hold-core"].map((flag) =>
      json(`${line} --at 1,1,1 --r-core 12`, flag),
    );
    expect(free.warnings).toEqual([
      expect.stringMatching(/has moved 3.\d Å from where it rests.*--hold-core/),
    ]);
    expect(held.warnings).toEqual([]);
    expect(free.runs[0].core.position[0] - held.runs[0].core.position[0]).toBeGreaterThan(3);
    expect(held.runs[0].binding_energy).toBeLessThan(free.runs[0].binding_energy / 2);
  },
);

it("warns that hydrogen leaves a hole that nickel's fault has closed", { tags: "long" }, (context) => {
  requiresPotentials(context);
  const { warnings } = json(
    "defect dislocation interstitial -p NiAlH_jea.eam.alloy --element Ni --solute H --burgers 1/2[110] --periods 3 --at 0,0,0.5 --hold-core --r-core 9",
  );
  expect(warnings.join()).toMatch(/An interstitial has left the site/);
});

it("takes a binding map's Burgers vector, and gives its sites, in the frame of the crystal's file", () => {
  // Two cells of the triangular lattice, with an obtuse angle and no atom at the origin.
  write("POSCAR", "Sheet\n1\n2.22 0 0\n-0.555 0.961288198 0\n0 0 20\nX\n2\nDirect\n.1 .3 0\n.6 .3 0\n");
  const map = "binding-map vacancy -p lj --within 1 --r-core 7 --jobs 1";
  const named = json(`${map} --lattice triangular --burgers 1,0`);
  const filed = json(`${map} --crystal POSCAR --frame file --burgers 0.5,0`);
  const inFile = ([i, j]: number[]) => [0.1 + (i + j) / 2, 0.3 + j, 0].map((x) => expect.closeTo(x, 6));
  expect(filed.dislocation.at).toEqual(inFile(named.dislocation.at));
  expect(named.binding_map.length).toBeGreaterThan(1);
  expect(filed.binding_map).toMatchObject(
    named.binding_map.map(({ at, binding_energy }: { at: number[]; binding_energy: number }) => ({
      at: inFile(at),
      binding_energy: expect.closeTo(binding_energy, 3),
    })),
  );
  expect(filed.warnings.join()).not.toMatch(/--frame/);
});

it("holds by default the core of a map's edge, and not that of a compact screw", (context) => {
  requiresPotentials(context);
  const map = "binding-map vacancy -p Fe_mm.eam.fs --burgers 1/2[111] --within 2 --dry-run";
  const requests = [" --line 1,1,-2", " --line 1,1,-2 --set method.hold_core=false", ""];
  expect(requests.map((more) => json(map + more).hold_core)).toEqual([true, undefined, undefined]);
});

it.each([
  ["defect dislocation -p lj --lattice triangular --burgers 1,0 --periods 2", /no period along the line/],
  ["defect dislocation -p lj --lattice triangular --burgers 1,0 --stress 0.1 --target energy", /free of it/],
  ["binding-map vacancy -p lj --lattice triangular --burgers 1,0", /needs its radius/],
  ["binding-map vacancy -p lj --lattice triangular --burgers 1,0 --within 500", /Give at most/],
])("refuses %s", (line, message) => refuses(line, message));
