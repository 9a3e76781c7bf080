import { engineOf, potentialOf } from "@optatc/atomistic";
import type { Run } from "@optatc/core";
import { compile, createDislocation, type Problem } from "@optatc/defects";
import { Grid } from "@optatc/lattice";
import { mat, maxAbs, vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { gupta, morseEam } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { auto as solver } from "@optatc/solvers";
import { solve, study, type StudyOptions } from "../src/index.js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { REFERENCE, referenceText } from "../../../../tools/testing/crystals.js";
import { referenceProblem } from "../../../../tools/testing/problems.js";
import { asEngine, hostCrystal, nativePotential } from "../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { misfitOf } from "@optatc/corrected-cell";

const run = (problem: Problem, options: Partial<StudyOptions>) =>
  study(problem, { solver, methods: ["corrected-cell"], ...options });
const answer = async (problem: Problem, options: Partial<StudyOptions>) =>
  (await run(problem, options)).runs.at(-1) as Required<Run> & { solution: Required<Run["solution"]> };
const vacancy = [{ kind: "vacancy" }] as const;
const sheet = (options = {}) => createCrystal({ potential: morseEam(), lattice: "triangular", ...options });

it("numbers the primitive cells of any periodic cell once each", () => {
  const row = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -5, max: 5 })));
  const property = fc.property(fc.tuple(row, row, row), (rows) => {
    const vectors = mat.from(rows);
    fc.pre(mat.determinant(vectors) !== 0);
    const grid = new Grid(vectors);
    expect(grid.size).toBe(Math.abs(mat.determinant(vectors)));
    for (let index = 0; index < grid.size; index += 7)
      for (const period of mat.transpose(vectors))
        expect(grid.indexOf(...vec.add(grid.cellAt(index), period))).toBe(index);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

describe("against LAMMPS's infinite-crystal limits", () => {
  it.for(Object.keys(REFERENCE.defects))("%s lies within the estimates", async (name, context) => {
    requiresPotentials(context);
    const { formation_energy: energy, dipole_voigt: dipole } = REFERENCE.defects[name];
    const { solution, ...found } = await answer(referenceProblem(name), { tolerance: 1e-4 });
    expect(found.energyErrorEstimate).toBeLessThan(1e-4);
    // The reference is good to 1e-6 eV and 1e-4 eV.
    expect(Math.abs(solution.formationEnergy - energy)).toBeLessThan(found.energyErrorEstimate + 1e-6);
    const [[xx, xy, xz], [, yy, yz], [, , zz]] = solution.dipoleTensor;
    const errors = Float64Array.of(xx, yy, zz, yz, xz, xy).map((value, k) => value - dipole[k]);
    expect(maxAbs(errors)).toBeLessThan(found.dipoleTensorErrorEstimate + 1e-4);
    // A weak defect's energy needs only the first cell, which tells its dipole roughly.
    const most = solution.cells === 4 ? 0.25 * Math.abs(dipole[0]) : 0.03 * Math.max(1, Math.abs(dipole[0]));
    expect(found.dipoleTensorErrorEstimate).toBeLessThan(most);
    expect(solution.stable).toBe(true);
    if (name !== "Cu_mishin1_divacancy") return;
    const binding = 2 * REFERENCE.defects.Cu_mishin1_vacancy.formation_energy - energy;
    expect(Math.abs(solution.bindingEnergy - binding)).toBeLessThan(found.bindingEnergyErrorEstimate + 3e-6);
  });

  const { defects } = JSON.parse(referenceText("cells.json"));
  it.for([0, 2, 3, 4])("so does defect %i of cells.json", async (k, context) => {
    requiresPotentials(context);
    const { host, excess_energy: expected, ...defect } = defects[k];
    const { solution, energyErrorEstimate } = await answer(
      { crystal: hostCrystal(host), defects: [defect] },
      { tolerance: 1e-4 },
    );
    expect(energyErrorEstimate).toBeLessThan(1e-4);
    expect(Math.abs(solution.excessEnergy - expected)).toBeLessThan(energyErrorEstimate + 1e-6);
  });
});

describe("against the coupling", () => {
  const strained = {
    deformation: [
      [1.01, 0.01],
      [0, 0.995],
    ],
  };
  it("agrees on a pair of vacancies in a sheared sheet", async () => {
    const problem = {
      crystal: sheet(strained),
      defects: [...vacancy, { kind: "vacancy", at: [3, 0] } as const],
    };
    const cell = await answer(problem, { tolerance: 1e-6 });
    const coupled = await answer(problem, { tolerance: 1e-6, methods: ["optimization"] });
    for (const key of ["formationEnergy", "relaxationEnergy", "interactionEnergy"] as const)
      expect(Math.abs(cell.solution[key] - coupled.solution[key]), key).toBeLessThan(2e-6);
    expect(Math.abs(cell.solution.relaxationVolume - coupled.solution.relaxationVolume)).toBeLessThan(
      cell.relaxationVolumeErrorEstimate,
    );
  });

  it("leaves an error that falls like 1 / N², and a dipole that is the energy's slope", async () => {
    const problem = { crystal: sheet(), defects: vacancy };
    const exact = await answer(problem, { tolerance: 1e-7, methods: ["optimization"] });
    const errors = [];
    for (const cells of [14, 28])
      errors.push(
        ((await solve(problem, { solver, cells })).formationEnergy ?? NaN) - exact.solution.formationEnergy,
      );
    expect(Math.log(errors[1] / errors[0]) / Math.log(4)).toBeCloseTo(-2, 0);
    expect(Math.abs(errors[1])).toBeLessThan(1e-5);

    const at = (x: number) =>
      answer(
        {
          crystal: sheet({
            deformation: [
              [x, 0],
              [0, 1],
            ],
          }),
          defects: vacancy,
        },
        { cells: [16, 24] },
      );
    const [behind, here, ahead] = [await at(1.009), await at(1.01), await at(1.011)];
    const slope = (1.01 * (ahead.solution.formationEnergy - behind.solution.formationEnergy)) / 0.002;
    expect(Math.abs(here.solution.dipoleTensor[0][0] + slope)).toBeLessThan(here.dipoleTensorErrorEstimate);
  });
});

it("keeps a saddle's symmetry in every cell, and leaves it when asked", async (context) => {
  requiresPotentials(context);
  const problem = {
    crystal: hostCrystal("Mg"),
    defects: [{ kind: "interstitial", site: "octahedral" }],
  } as const;
  const [first, second] = (await run(problem, { cells: [7, 9] })).runs.map(({ solution }) => solution);
  expect([first.stable, second.stable]).toEqual([false, false]);
  expect(Math.abs(Number(first.excessEnergy) - Number(second.excessEnergy))).toBeLessThan(2e-3);
  const lower = await solve(problem, { solver, cells: 7, followSoftMode: true });
  expect(lower.stable).toBe(true);
  expect(lower.excessEnergy).toBeLessThan(Number(first.excessEnergy) - 0.01);
});

describe("with an engine", () => {
  const copper = (potential = gupta({ element: "Cu" })) => ({
    crystal: createCrystal({ potential, lattice: "fcc" }),
    defects: vacancy,
  });

  it("is the default, and tests stability in the first cell only", async () => {
    const sizes: number[] = [];
    const counted = asEngine(
      gupta({ element: "Cu" }),
      (given) => (sizes.push(given.forces.length / 3), given),
    );
    const { solution } = await answer(copper(counted), { tolerance: 1e-4, methods: undefined });
    const native = await answer(copper(), { tolerance: 1e-5 });
    expect([solution.method, solution.stable]).toEqual(["corrected-cell", true]);
    expect(Math.abs(solution.formationEnergy - native.solution.formationEnergy)).toBeLessThan(1e-5);
    expect(sizes.filter((atoms) => atoms === solution.atomCount).length).toBeLessThanOrEqual(4);
  });

  it("owns up to single precision", async () => {
    const single = asEngine(
      gupta({ element: "Cu" }),
      ({ energy, forces }) => ({
        energy: Math.fround(energy),
        forces: forces.map((force, k) => force + 2e-5 * Math.sin(1e9 * force + k * k)),
      }),
      { noise: 2e-5 },
    );
    const { runs, toleranceMet } = await run(copper(single), { tolerance: 1e-4, methods: ["auto"] });
    const native = await answer(copper(), { tolerance: 1e-5 });
    expect(toleranceMet).toBe(false);
    for (const { solution, energyErrorEstimate } of runs) {
      expect(Math.abs(Number(solution.formationEnergy) - native.solution.formationEnergy)).toBeLessThan(
        Number(energyErrorEstimate),
      );
      expect(energyErrorEstimate).toBeLessThan(5e-3);
    }
  });

  it("shows no state at which the forces have not vanished", async () => {
    const engine = engineOf(lennardJones({ cutoff: 2.5 }));
    const wrong = potentialOf({
      ...engine,
      open(configuration) {
        const session = engine.open(configuration);
        const sign = configuration.species.length === 14 ** 2 - 1 ? -1 : 1;
        return {
          dispose: () => session.dispose(),
          evaluate: (...at) => {
            const { energy, forces } = session.evaluate(...at);
            return { energy: sign * energy, forces };
          },
        };
      },
    });
    const problem = { crystal: createCrystal({ potential: wrong, lattice: "triangular" }), defects: vacancy };
    await expect(solve(problem, { solver, cells: 14 })).rejects.toThrow(/stalled/);
  });
});

describe("chemical potentials", () => {
  const alloy = (
    chemicalPotentials?: Record<string, number | "bulk">,
    lattice = "b2",
    elements = ["Ni", "Al"],
  ) =>
    createCrystal({
      potential: nativePotential("NiAlH_jea.eam.alloy"),
      lattice,
      elements,
      chemicalPotentials,
    });
  const middle = [0.5, 0.5, 0.5];
  const energies = (crystal: Problem["crystal"], ...defects: NonNullable<Problem["defects"]>) =>
    solve({ crystal, defects }, { solver, cells: 4 });

  it("are named where a compound lacks them, and counted where it has them", async (context) => {
    requiresPotentials(context);
    const antisite = { kind: "substitution", element: "Ni", at: middle } as const;
    const lacking = await energies(alloy({ Ni: -4 }), antisite);
    expect([lacking.formationEnergy, lacking.missingChemicalPotentials]).toEqual([undefined, ["Al"]]);
    // The potential is fitted to nickel's cohesive energy, 4.45 eV.
    const given = await energies(alloy({ Ni: "bulk", Al: -3 }), antisite);
    expect(Number(given.formationEnergy) - Number(given.excessEnergy)).toBeCloseTo(4.45 - 3, 3);
    const schottky = await energies(alloy(), { kind: "vacancy" }, { kind: "vacancy", at: middle });
    expect(Number(schottky.formationEnergy) - Number(schottky.excessEnergy)).toBeCloseTo(
      2 * -4.4253593319,
      7,
    );
    expect(() => alloy({ Nj: 0 })).toThrow(/has no "Nj"/);
  });

  it("default to 0 for a solute in an element", async (context) => {
    requiresPotentials(context);
    const solute = { kind: "substitution", element: "Al" } as const;
    const [plain, given] = [
      await energies(alloy(undefined, "fcc", ["Ni"]), solute),
      await energies(alloy({ Al: -3 }, "fcc", ["Ni"]), solute),
    ];
    expect(Number(plain.formationEnergy) - Number(plain.excessEnergy)).toBeCloseTo(-4.45, 3);
    expect(Number(given.formationEnergy) - Number(plain.formationEnergy)).toBeCloseTo(3, 10);
  });
});

describe("what it does not fit", () => {
  it("is named", () => {
    const crystal = createCrystal({ potential: gupta({ element: "Cu" }) });
    const faces = mat.identity.flatMap((normal) =>
      [1, -1].map((side) => ({ normal: vec.scale(normal, side), offset: 20 })),
    );
    const misfits: [Partial<Problem>, RegExp][] = [
      [{ dislocation: createDislocation(crystal, { burgers: [0.5, 0.5, 0], split: 0 }) }, /dislocation/],
      [{ defects: vacancy, body: { faces } }, /body/],
      [{ load: { points: [{ at: [0, 0, 0], force: [1, 0, 0] }] } }, /load/],
      [{}, /point defect/],
      [{ defects: [...vacancy, { kind: "vacancy", at: [60, 0, 0] }] }, /far apart/],
    ];
    for (const [problem, reason] of misfits)
      expect(misfitOf(compile({ crystal, ...problem }))).toMatch(reason);
  });

  it("is refused, and auto gives it to the coupling", async () => {
    const problem = { crystal: sheet(), defects: [...vacancy, { kind: "vacancy", at: [900, 0] } as const] };
    await expect(run(problem, { tolerance: 1e-3 })).rejects.toThrow(/corrected-cell would need .* far apart/);
    expect((await answer(problem, { tolerance: 1e-3, methods: ["auto"] })).solution.method).toBe(
      "optimization",
    );
    const one = { crystal: sheet(), defects: vacancy };
    await expect(run(one, { coreRadius: 5 })).rejects.toThrow(/no core radius/);
    await expect(run(one, { cells: 1 })).rejects.toThrow(/touch their periodic images/);
    await expect(run(one, { cells: 1000 })).rejects.toThrow(/Give 387 or fewer/);
    await expect(run(one, { cells: 9, meshFactor: 2 })).rejects.toThrow(/mesh_factor/);
  });
});
