// Usage: node tools/run.mjs tools/validate/lines.ts [reference|copper|magnesium|elastic|motifs]...
// Checks core energies and binding energies against reference/lines.json, clamped LAMMPS cylinders and elasticity.
import assert from "node:assert/strict";
import type { Run, Vector3 } from "@optatc/core";
import { createDislocation, type DislocationOptions, type Problem } from "@optatc/defects";
import { mat, solveDense, vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { barrier, study, type StudyOptions } from "@optatc/studies";
import { referenceText } from "../testing/crystals.js";
import { hostCrystal, nativePotential, type HOSTS } from "../testing/hosts.js";
import { cylinderCoreEnergies, material } from "./dislocations-lammps.js";
import { runChecks } from "./run-checks.js";

const SCREW = { burgers: [0.5, 0.5, 0.5] };

const BASAL = { burgers: [1, 0, 0] };
/** Dislocations in crystals with a motif, in the axes of their conventional cells. Unless said, each is taken to a loose tolerance. */
const WITH_MOTIFS: [string, keyof typeof HOSTS, DislocationOptions, Omit<StudyOptions, "solver">?][] = [
  ["⟨a⟩ screw, basal", "Mg", BASAL],
  ["⟨a⟩ screw, prism", "Mg", { ...BASAL, plane: [0, 1, 0] }, { followSoftMode: true }],
  ["⟨a⟩ edge, basal", "Mg", { ...BASAL, line: [1, 2, 0] }],
  ["⟨a⟩ edge, prism", "Mg", { ...BASAL, line: [0, 0, 1] }],
  ["⟨c+a⟩ screw", "Mg", { burgers: [1, 0, 1] }],
  ["⟨c+a⟩ edge", "Mg", { burgers: [1, 1, 1], line: [1, -1, 0] }, { coreRadius: 22 }],
  ["screw, shuffle", "Si_sw", { burgers: [0.5, 0.5, 0] }],
  ["screw, glide", "Si_sw", { burgers: [0.5, 0.5, 0], cut: "glide" }],
  ["⟨100⟩ screw", "NiAl", { burgers: [1, 0, 0] }],
  ["⟨100⟩{011} edge", "NiAl", { burgers: [1, 0, 0], line: [0, 1, 1] }],
];

function judge(what: string, passed: boolean): void {
  console.log(`${passed ? "ok    " : "FAILED"} ${what}`);
  if (!passed) process.exitCode = 1;
}

const shown = (value = NaN, error?: number): string =>
  value.toFixed(6) + (error === undefined ? "" : ` ± ${error.toExponential(1)}`);

async function answer(problem: Problem, options: Omit<StudyOptions, "solver">): Promise<Run> {
  const { runs, toleranceMet } = await study(problem, { solver, threads: 1, ...options });
  const run = runs[runs.length - 1];
  assert(toleranceMet !== false && run.solution.stable, "It missed its tolerance, or is no minimum.");
  return run;
}

function inIron(
  file: string,
  options: DislocationOptions,
): Required<Pick<Problem, "crystal" | "dislocation">> {
  const crystal = createCrystal({ potential: nativePotential(file), element: "Fe" });
  return { crystal, dislocation: createDislocation(crystal, options) };
}

/** Compares a core energy with the limit of cylinders. That is fitted in R⁻² and R⁻⁴, and its error is its change from a fit in R⁻² alone. */
async function againstCylinders(
  name: string,
  file: string,
  options: DislocationOptions,
  radii: readonly number[],
): Promise<void> {
  const made = material(file);
  const { crystal } = made;
  const dislocation = createDislocation(crystal, options);
  const { solution, coreEnergyErrorEstimate = NaN } = await answer(
    { crystal, dislocation },
    { target: "energy", tolerance: 1e-3 },
  );
  const { coreEnergy = NaN, prelogarithmicFactor = NaN } = solution;
  const energies = cylinderCoreEnergies(made, dislocation, prelogarithmicFactor, radii);
  console.log(`       cylinders: ${radii.map((R, k) => `${energies[k].toFixed(6)} at ${R} Å`).join(", ")}`);
  const [limit, rougher] = [3, 2].map((terms) => {
    const last = radii.slice(-terms);
    const rows = last.map((radius) => last.map((_, power) => (radius / last[0]) ** (-2 * power)));
    return solveDense(rows, energies.slice(-terms))[0];
  });
  const error = Math.abs(limit - rougher);
  judge(
    `${name}: core energy ${shown(coreEnergy, coreEnergyErrorEstimate)} eV; the cylinders tend to ${shown(limit, error)}`,
    error < 1e-3 && Math.abs(coreEnergy - limit) <= coreEnergyErrorEstimate + error,
  );
}

const CHECKS: Record<string, () => Promise<void>> = {
  async reference() {
    const { values } = JSON.parse(referenceText("lines.json")) as {
      values: { potential: string; quantity: string; value: number; test_to: number }[];
    };
    for (const { potential, quantity, value, test_to: allowed } of values) {
      const alone = inIron(potential, SCREW);
      const core = (): Promise<Run> => answer(alone, { target: "energy", tolerance: 2e-4 });
      const compute: Record<string, () => Promise<(number | undefined)[]>> = {
        prelogarithmic_factor: () =>
          core().then((run) => [run.solution.prelogarithmicFactor, run.prelogarithmicFactorErrorEstimate]),
        core_energy: () => core().then((run) => [run.solution.coreEnergy, run.coreEnergyErrorEstimate]),
        peierls_barrier: () =>
          barrier(alone, { solver, threads: 1, tolerance: allowed }).then((found) => [
            found.energy,
            found.errorEstimate,
          ]),
        excess_energy: () =>
          answer(
            { ...inIron(potential, { ...SCREW, periods: 8 }), defects: [{ kind: "vacancy" }] },
            { tolerance: allowed / 2 },
          ).then((run) => [run.solution.excessEnergy, run.energyErrorEstimate]),
      };
      const [found = NaN, estimate] = await compute[quantity.split(" ")[0]]();
      judge(
        `${quantity}: ${shown(found, estimate)} eV, against ${value} ± ${allowed}`,
        Math.abs(found - value) <= allowed,
      );
    }
  },

  copper: () =>
    againstCylinders(
      "copper edge",
      "Cu_mishin1.eam.alloy",
      { burgers: [0.5, -0.5, 0], line: [1, 1, -2] },
      [50, 75, 110],
    ),

  magnesium: () => againstCylinders("magnesium screw", "Mg_mm.eam.fs", BASAL, [50, 75, 110, 160]),

  // Straight above or below the line, the solute pulls it to neither side.
  async elastic() {
    const edge = inIron("VFe_mm.eam.fs", { ...SCREW, line: [1, 1, -2], at: [0, 0.25, 0] });
    const { crystal, dislocation } = edge;
    const { frame, centre, origin = vec.zero } = dislocation;
    const { a } = crystal.lattice;
    const solute = { kind: "substitution", element: "V" } as const;
    const { solution: alone } = await answer(
      { crystal, defects: [solute] },
      { methods: ["auto"], tolerance: 1e-5 },
    );
    const dipole = mat.multiply(
      mat.multiply(frame, alone.dipoleTensor ?? assert.fail()),
      mat.transpose(frame),
    );
    const offset = mat.apply(mat.transpose(mat.from(dislocation.crystal.lattice.basis)), origin);
    for (const height of [15, -15, 30, -30]) {
      const [x, y, z] = mat.apply(mat.transpose(frame), vec.add(vec.add(centre, offset), [0, height, 0]));
      const at: Vector3 = [Math.round(x / a), Math.round(y / a), Math.round(z / a)];
      const place = vec.sub(mat.apply(frame, vec.scale(at, a)), offset);
      const { gradient } = dislocation.farField(place);
      const elastic = dipole.reduce((sum, row, i) => sum + vec.dot(row, gradient[i]), 0);
      const run = await answer({ ...edge, defects: [{ ...solute, at }] }, { tolerance: 3e-4 });
      const { bindingEnergy = NaN } = run.solution;
      const share = bindingEnergy / elastic - 1;
      const line = `vanadium ${(place[1] - centre[1]).toFixed(1)} Å above iron's edge: binding energy ${shown(bindingEnergy, run.bindingEnergyErrorEstimate)} eV, P : ε = ${elastic.toFixed(6)}, ${(100 * share).toFixed(1)} % apart`;
      if (Math.abs(height) < 30) console.log(`       ${line}`);
      else judge(line, Math.abs(share) < 0.05);
    }
  },

  async motifs() {
    for (const [name, host, options, settings] of WITH_MOTIFS) {
      const crystal = hostCrystal(host);
      const dislocation = createDislocation(crystal, options);
      const tolerance = 1e-3 * vec.dot(dislocation.burgers, dislocation.burgers);
      await answer(
        { crystal, dislocation },
        settings?.coreRadius ? settings : { target: "energy", tolerance, ...settings },
      ).then(
        ({ solution, coreEnergyErrorEstimate }) =>
          judge(
            `${host} ${name}: a minimum, with core energy ${shown(solution.coreEnergy, coreEnergyErrorEstimate)} eV`,
            true,
          ),
        (error: Error) => judge(`${host} ${name}: ${error.message}`, false),
      );
    }
  },
};

await runChecks(CHECKS);
