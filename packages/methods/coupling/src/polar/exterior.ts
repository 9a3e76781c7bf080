import { engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import { type ErrorBudget, type Exterior, type Run, type Solution } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import {
  growthFor,
  remainder,
  roundingTerm,
  seriesTerm,
  sumOf,
  withBudgets,
  type Budgets,
} from "@optatc/estimates";
import { motifSize, unitOf } from "@optatc/lattice";
import { seriesOf, solveBudget } from "../accuracy/estimate.js";
import { errorsOnMesh } from "../accuracy/compare.js";
import { targetOf } from "../accuracy/target.js";
import type { CouplingOptions } from "../exterior.js";
import { couplePolar, type PolarOptions } from "./couple.js";
import { strainErrors } from "./errors.js";
import { PolarField } from "./field.js";
import { atomsFit, planRegions } from "./regions.js";

/** The first R_core of a series, in spacings. A strain's error settles to its rate later than an energy's, and later still with a core that glides. */
const FIRST = { energy: 4.5, strain: 5, softStrain: 7 };
/** From one run to the next the radius grows within these bounds. Two strains that lie further apart tell their error better. */
const GROWTH = { least: 1.3, strain: 1.5, most: 1.7, mostStrain: 2.2 };
/** A series ends after this many runs. Errors that have not fallen by then come from a table's noise. */
const MOST_RUNS = 7;
/** The rates that the estimates count on. Theory gives a strain 3 in a Bravais lattice and 2 with a motif, and an energy 4. */
const RATES = { strain: 2, energy: 3 };
/** Two energies may agree by chance, so at least this many times the energy of the strain error is claimed. The screw of AlFe_mm's iron needs 6.4. */
const STORED = 9;

function fieldOf(solution: Solution): PolarField {
  const field = solution.state?.();
  if (!(field instanceof PolarField))
    throw new TypeError(`A solution of ${solution.method} has no polar mesh.`);
  return field;
}

/** The first R_core on the way to a tolerance. */
function firstPolarRadius({ crystal, demands }: Reference, target: Exterior["target"]): number {
  const spacings = target !== "strain" ? FIRST.energy : demands.softMode ? FIRST.softStrain : FIRST.strain;
  return Number((spacings * crystal.lattice.spacing).toPrecision(3));
}

function budgetsOf(reference: Reference, solution: Solution, earlier: readonly Run[]): Budgets {
  const series = seriesOf(solution, earlier);
  const before = series.at(-2);
  if (!before) return {};
  const floor = [
    roundingTerm(densityOf(reference.crystal).energyPerAtom),
    ...solveBudget(solution, reference.crystal, RATES.energy),
  ];
  const ofEnergy = (key: "relaxationEnergy" | "interactionEnergy", least = 0): ErrorBudget => {
    const samples = series.map((own, k) => ({
      size: own.coreRadius,
      change: (own[key] ?? NaN) - (series[k - 1]?.[key] ?? NaN),
    }));
    const region = seriesTerm("region", samples, RATES.energy);
    return sumOf([{ ...region, size: Math.max(region.size, least) }], floor);
  };
  if (reference.defects.length > 0)
    return { energy: ofEnergy("relaxationEnergy"), interactionEnergy: ofEnergy("interactionEnergy") };
  const change = strainErrors(fieldOf(before), fieldOf(solution)).energyNorm;
  const size = remainder(change, solution.coreRadius / before.coreRadius, RATES.strain);
  const { basis, spacing } = reference.crystal.lattice;
  const stored = densityOf(reference.crystal).stiffness * spacing ** (basis.length - 2) * size ** 2;
  return {
    energy: ofEnergy("relaxationEnergy", STORED * stored),
    strain: [{ name: "region", size, rate: RATES.strain }],
  };
}

/** What a line that is held for gliding freely could gain in the bottom of its valley: the work of its force over a sine's hill. */
function glideBudget({ crystal: { lattice }, defects }: Reference, { resting }: PolarOptions): ErrorBudget {
  const [[valley], , period] = lattice.basis;
  const work = ((resting?.freeGlide ?? 0) * valley * (period?.[2] ?? 1)) / Math.PI;
  return defects.length > 0 ? [] : [{ name: "glide", size: work }];
}

/** The exterior of polar elements around a line, joined to the atoms by the paper's objective. Its size is R_core. */
export function polarExterior(reference: Reference, options: CouplingOptions & PolarOptions): Exterior {
  const { tolerance } = options;
  const { crystal, energyProbe } = reference;
  const target = targetOf(reference, options.target);
  // Far fewer nodes than atoms are added as the radius grows, so the degrees of freedom tend to grow like R².
  const energyNorm = motifSize(unitOf(crystal).lattice) > 1 ? -1 : -1.5;
  return {
    name: "optimization",
    sizeOption: "coreRadius",
    continues: true,
    rates: { energyNorm, maxNorm: energyNorm - 0.5, energy: -2 },
    target,
    precision: () => roundingTerm(densityOf(crystal).energyPerAtom).size,
    check: (coreRadius) => void planRegions(reference, coreRadius),
    couple: (coreRadius) =>
      couplePolar(reference, coreRadius, {
        ...options,
        forStrain: tolerance !== undefined && target === "strain",
      }),
    nextSize(runs) {
      const last = runs.at(-1);
      if (tolerance === undefined || runs.length >= MOST_RUNS) return undefined;
      if (!last) return firstPolarRadius(reference, target);
      const budget = last.errorBudget?.[target];
      const needed = budget ? growthFor(budget, tolerance) : 1;
      if (needed === undefined) return undefined;
      // Most of an engine's atoms lie in the margin, so a wide step costs little more than a short one, and may save a run.
      const least = engineOf(crystal.potential).isCheap
        ? GROWTH[target === "strain" ? "strain" : "least"]
        : GROWTH.most;
      const growth = Math.min(GROWTH[target === "strain" ? "mostStrain" : "most"], Math.max(needed, least));
      const next = Number((growth * last.solution.coreRadius).toPrecision(3));
      return atomsFit(reference, next) ? next : undefined;
    },
    estimate(solution, earlier) {
      const own = budgetsOf(reference, solution, earlier);
      const energy = own.energy && sumOf(own.energy, glideBudget(reference, options));
      return withBudgets({ solution }, { ...own, energy, ...energyProbe.budgets(solution, energy) });
    },
    errors: (solution, finer) => finer && errorsOnMesh(solution, finer),
  };
}
