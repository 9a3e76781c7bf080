import { engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import type { ErrorBudget, Run, Slopes, Solution } from "@optatc/core";
import {
  remainder,
  roundingTerm,
  scaled,
  seriesTerm,
  singlePrecision,
  sumOf,
  totalOf,
  type Budgets,
} from "@optatc/estimates";
import type { Crystal } from "@optatc/lattice";
import { roughnessOf } from "@optatc/material";
import { CLOSE } from "../observables/energies.js";
import { fieldOf } from "../observables/field.js";
import { measureErrors } from "./errors.js";
import { correctedBudget, dipoleBudgets, meshBudget, type Evidence } from "./point-defects.js";

/**
 * A strain error is this many times its remainder, after a core that is wide enough and after one that is not. Little
 * is needed, since the remainder takes the errors of two runs to be aligned, and they are not.
 */
const STRAIN_SAFETY = { trusted: 1.15, early: 2.3 };
/** With a core that glides or a rough table, an uncorrected energy converges at this share of its rate: R⁻²·⁴ for aluminium's screw. */
const SLOW = 0.625;
/** A table is rough in that sense from this roughness on. `Fe_mm` has 5e-3, and `Cu_mishin1` 3e-4. */
const ROUGH = 1e-3;
/** In a core of fewer spacings, the continuum reaches strongly nonlinear atoms, and one run tells nothing of its error. */
const TRUSTED = 3.5;
/** The steps of a body's boundary halve only now and then, so its errors are taken to fall to no less than this share. */
const BODY_FALL = 0.7;
/** Two runs tell a rate only if one has this many times the other's radius. */
const DISTINCT = 1.1;

/** The radius that errors scale with: the middle of the overlap. */
export function effectiveRadius({
  coreRadius,
  atomisticRadius,
}: Pick<Solution, "coreRadius" | "atomisticRadius">): number {
  return (coreRadius + atomisticRadius) / 2;
}

/** Whether a run's core is wide enough for its error to be of the kind that larger ones have. */
export function isTrusted({ coreRadius }: Solution, { lattice }: Crystal): boolean {
  return coreRadius >= TRUSTED * lattice.spacing;
}

/** The earlier solutions that the estimates of a solution rest on, from the smallest up, and then that one. */
export function seriesOf(solution: Solution, earlier: readonly Run[]): Solution[] {
  return earlier.reduceRight(
    (series, run) =>
      DISTINCT * effectiveRadius(run.solution) < effectiveRadius(series[0])
        ? [run.solution, ...series]
        : series,
    [solution],
  );
}

/** The terms that the solve and the engine leave in an energy. */
export function solveBudget({ history, atomCount }: Solution, crystal: Crystal, rate: number): ErrorBudget {
  const { energyPerAtom } = densityOf(crystal);
  const lastStep = history.findLast(({ stage }) => stage === "coupling")?.residual ?? 0;
  const isNoisy = engineOf(crystal.potential).noise > 0;
  return [
    // A solve stops at a share of the mismatch, so this falls as the mesh's error does.
    { name: "iteration", size: Math.abs(energyPerAtom) * lastStep ** 2, rate },
    { name: "noise", size: isNoisy ? singlePrecision(atomCount * energyPerAtom) : 0 },
  ];
}

/** The error budgets that a solution and the runs before it allow. */
export function budgetsOf(solution: Solution, earlier: readonly Run[], rates: Slopes): Budgets {
  const field = fieldOf(solution);
  const { layout, blend } = field.decomposition;
  const { crystal, reference } = layout;
  const { spacing, dimension } = crystal.lattice;
  const { energyPerAtom } = densityOf(crystal);
  const series = seriesOf(solution, earlier);
  const before = series.at(-2);
  const previous = before && {
    solution: before,
    growth: effectiveRadius(solution) / effectiveRadius(before),
    budgets: series.length > 2 ? earlier.find((run) => run.solution === before)?.errorBudget : undefined,
  };
  const rateOf = (slope = 0): number =>
    Math.min(
      -dimension * slope,
      previous && reference.boundary.radius < Infinity
        ? -Math.log(BODY_FALL) / Math.log(previous.growth)
        : Infinity,
    );
  const [rate, strainRate] = [rateOf(rates.energy), rateOf(rates.energyNorm)];
  const radius = effectiveRadius(solution) / spacing;
  const evidence: Evidence = { crystal, energyPerAtom, radius, rate, previous };
  const rounding = [roundingTerm(energyPerAtom)];
  const onStrain = reference.energy !== "defects";
  const ofDefects = (energy: ErrorBudget, interaction: ErrorBudget, from: Evidence): Budgets => ({
    energy,
    ...dipoleBudgets(solution, rounding, from),
    ...(solution.interactionEnergy !== undefined && {
      interactionEnergy: interaction,
      bindingEnergy: interaction,
    }),
  });
  const floor = sumOf(solveBudget(solution, crystal, rate), rounding);

  // Atoms that fill a body leave nothing to approximate.
  if (blend.every((share) => share === 0))
    return onStrain
      ? { strain: [] }
      : ofDefects(floor, floor, { ...evidence, radius: Infinity, previous: undefined });

  const strain =
    onStrain && previous && strainRate > 0
      ? [
          {
            name: "region",
            size:
              STRAIN_SAFETY[isTrusted(previous.solution, crystal) ? "trusted" : "early"] *
              remainder(measureErrors(fieldOf(before), field, true).energyNorm, previous.growth, strainRate),
            rate: strainRate,
          },
        ]
      : undefined;

  /** What the size of the regions leaves in one of the energies. */
  const ofRegion = (key: "relaxationEnergy" | "interactionEnergy"): ErrorBudget => {
    const samples = series.map((own, k) => ({
      size: effectiveRadius(own),
      change: Math.max(
        ...["relaxationEnergy" as const, key].map((name) =>
          Math.abs((own[name] ?? NaN) - (series[k - 1]?.[name] ?? NaN)),
        ),
      ),
    }));
    if (solution.latticeCorrection !== undefined)
      return correctedBudget(solution.latticeCorrection, samples[samples.length - 1].change, evidence);
    const isSlow = reference.demands.softMode || roughnessOf(crystal) > ROUGH;
    const term = seriesTerm("region", samples, isSlow ? SLOW * rate : rate);
    // An energy's error changes sign as the regions grow, so two runs may agree by chance. The strain's error holds this much.
    const stored = Math.abs(energyPerAtom) * (totalOf(strain ?? []) / spacing) ** 2;
    return [{ ...term, size: Math.max(term.size, stored), rate }];
  };

  const own = ofRegion("relaxationEnergy");
  const isKnown =
    before?.latticeCorrection !== undefined ||
    solution.latticeCorrection === undefined ||
    isTrusted(solution, crystal);
  if (!(isKnown && rate > 0 && totalOf(own) < Infinity)) return { strain };
  const isApart =
    solution.interactionEnergy !== undefined &&
    (solution.regions > 1 || layout.spread >= CLOSE * solution.atomisticRadius);
  // Around defects that lie apart, the regions' errors are the same as around each alone, and cancel in the interaction.
  const mesh = isApart ? meshBudget(solution, own, layout.spread / spacing, evidence) : undefined;
  // Otherwise it holds the error of the whole, and as much again from the parts.
  const interaction = sumOf(mesh ?? scaled(ofRegion("interactionEnergy"), 2), floor);
  return { strain, ...ofDefects(sumOf(own, mesh ?? [], floor), interaction, evidence) };
}
