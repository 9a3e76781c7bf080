// Usage: node tools/run.mjs tools/validate/vibrations.ts [CASE...]
// Tests the error estimates of entropies, zero-point energies and free energies from few cells against many cells. It needs lammps-data.
import assert from "node:assert/strict";
import { compile, type PointDefect } from "@optatc/defects";
import { totalOf } from "@optatc/estimates";
import { auto as solver } from "@optatc/solvers";
import { study } from "@optatc/studies";
import { heatRequestOf } from "../../packages/methods/studies/src/heat/request.js";
import {
  entropyOf,
  freeEnergiesOf,
  limitOf,
  zeroPointOf,
  type Sequence,
} from "../../packages/methods/studies/src/heat/sums.js";
import { entropiesOf } from "../../packages/methods/studies/src/heat/states.js";
import { vibrate, type Ensembles } from "../../packages/methods/studies/src/heat/vibrate.js";
import { crystalOf, HOSTS, type Host } from "../testing/images.js";
import { runChecks } from "./run-checks.js";

const { Fe, W, Cu, Zr, Si, NiAl } = HOSTS;
const Ni = { file: "NiAlH_jea.eam.alloy", lattice: "fcc", elements: ["Ni"] };
const Al = { file: "Al_mm.eam.fs", lattice: "fcc" };
const Au = { file: "Au_u3.eam", lattice: "fcc" };
const V = { file: "VFe_mm.eam.fs", lattice: "bcc", elements: ["V"] };
const VACANCY: PointDefect = { kind: "vacancy" };
const hydrogen = (at: number[]): PointDefect => ({ kind: "interstitial", element: "H", at });

const CASES: Record<string, [Host, PointDefect]> = {
  "Cu-vacancy": [Cu, VACANCY],
  "Cu-dumbbell": [Cu, { kind: "dumbbell" }],
  "Ni-hydrogen": [Ni, hydrogen([0.5, 0, 0])],
  "Ni-tetrahedral-hydrogen": [Ni, hydrogen([0.25, 0.25, 0.25])],
  "Ni-aluminium": [Ni, { kind: "substitution", element: "Al" }],
  "Ni-vacancy": [Ni, VACANCY],
  "Al-vacancy": [Al, VACANCY],
  "Au-vacancy": [Au, VACANCY],
  "Au-dumbbell": [Au, { kind: "dumbbell" }],
  "Fe-vacancy": [Fe, VACANCY],
  "Fe-dumbbell": [Fe, { kind: "dumbbell", direction: [1, 1, 0] }],
  "V-vacancy": [V, VACANCY],
  "V-iron": [V, { kind: "substitution", element: "Fe" }],
  "W-vacancy": [W, VACANCY],
  "Zr-vacancy": [Zr, VACANCY],
  "Si-vacancy": [Si, VACANCY],
  "NiAl-vacancy": [NiAl, VACANCY],
};

/** Every vibrational quantity of a defect at zero pressure, in as many cells as the limits allow. */
async function sequencesOf(host: Host, defect: PointDefect): Promise<Record<string, Sequence>> {
  const problem = { crystal: crystalOf(host), defects: [defect] };
  const request = heatRequestOf(problem, { temperatures: [100, 600], constantVolume: false });
  assert(request?.units.planck);
  const { runs } = await study(problem, { solver, methods: ["auto"], tolerance: 1e-3 });
  const point = { name: "the defect", reference: compile(problem), solution: runs[runs.length - 1].solution };
  // An entropy whose error only the cells' size could lessen is never good enough.
  const endless = ([own]: readonly Ensembles[]): Sequence[] =>
    entropiesOf(own).map((all) => ({ ...all, doubt: 0, wander: 0 }));
  const found = await vibrate([point], { ...request, tolerance: 1e-9 }, endless, {});
  const spectra = found.spectra?.[0].get("pressure");
  assert(spectra, found.warnings.join(" "));
  const [cold, hot] = freeEnergiesOf(spectra, request);
  return {
    entropy: entropyOf(spectra),
    "zero-point energy": zeroPointOf(spectra, request.units.planck),
    "free energy at 100 K": cold,
    "free energy at 600 K": hot,
  };
}

/** Estimates over errors, where the error is surer than the limit from all the cells. */
const ratios: number[] = [];
let [compared, exceeded] = [0, 0];

/** Compares the limits from three cells or more, of at most half the last one's sites, with that from all. */
async function check(name: string): Promise<void> {
  for (const [quantity, all] of Object.entries(await sequencesOf(...CASES[name]))) {
    const { sites, values } = all;
    const best = limitOf({ ...all, doubt: 0, wander: 0 });
    for (let count = 3; 2 * sites[count - 1] <= sites[sites.length - 1]; count++) {
      const { value, budget } = limitOf({
        ...all,
        sites: sites.slice(0, count),
        values: values.slice(0, count),
      });
      const [error, estimate, doubt] = [Math.abs(value - best.value), totalOf(budget), totalOf(best.budget)];
      compared++;
      if (error > doubt) ratios.push(estimate / error);
      if (error <= estimate + doubt) continue;
      exceeded++;
      console.log(
        `  EXCEEDED: ${quantity} from ${count} cells is ${value} ± ${estimate}, and is off by ${error}`,
      );
    }
  }
  console.log(`${name} is done.`);
}

await runChecks(Object.fromEntries(Object.keys(CASES).map((name) => [name, () => check(name)])));
const median = ratios.sort((a, b) => a - b)[ratios.length >> 1];
console.log(
  `${compared} estimates, ${exceeded} exceeded. In the ${ratios.length} with a sure error, the median estimate is ${median.toFixed(1)} times it.`,
);
if (exceeded > 0) process.exitCode = 1;
