import type { Matrix3, Run, Solution } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import type { Crystal } from "@optatc/lattice";
import { mat } from "@optatc/linalg";
import { observables, total, valuesOf, volumeWeights, type Values } from "./observables.js";
import { energyPerAtom, type Relaxed } from "./relax.js";
import { roughnessOf } from "./roughness.js";
import type { CellState } from "./state.js";

/** Two cells tell a rate apart from chance only if one has this many times the other's sites. */
export const LEAST_RATIO = 1.6;
// The next five were chosen on 14 defects in 8 crystals, with 250 to 18,000 sites. tools/validate/corrected-cell.ts checks others.
/** An extrapolated value is claimed to be within this many times its shift. Without rough tables it is within 1.0. */
const SAFETY = 1.3;
/** Two cells may agree by chance, so no less is claimed than this many times the correction times the image strain. */
const CHANCE = 2;
/** The same product, times this, is a typical error. It serves to choose the second cell. */
const TYPICAL = 4;
/** The share of the correction that is claimed for one cell alone. The worst case needs 0.18. */
const ALONE = 0.5;
/** An unfinished search changes a dipole by up to this many times the root of its gain times the energy per atom. */
const UNFINISHED = 20;
/** The precision of the Green's function and of the sums, as a share of the energy per atom. */
const PRECISION = 3e-8;
/** The noise that was seen over a few steps may be this many times less than that of the answer. */
const NOISE = 2;
/** A soft mode may hold this many times the energy that the perfect crystal's stiffness predicts. */
const SOFTNESS = 10;

/** An energy's error in parts, by how each changes with the number of sites N. */
export interface Budget {
  /** What the harmonic correction misses. It falls like N⁻². */
  readonly anharmonic: number;
  /** What `anharmonic` is likely to be found to be, where one cell alone can only bound it. */
  readonly likely: number;
  /** The share of the correction that a rough table leaves. It falls like 1 / N. */
  readonly rough: number;
  /** Noise and rounding, which no larger cell lessens. */
  readonly floor: number;
}

/** The least error that is claimed for an energy. */
export function precisionOf(crystal: Crystal): number {
  return PRECISION * Math.abs(energyPerAtom(crystal));
}

/** The strain that the images of a cell's defects cause, roughly. */
function imageStrain({ cell, correction }: Relaxed): number {
  return Math.sqrt(Math.abs(correction / (cell.shape.sites * energyPerAtom(cell.crystal))));
}

/** The error of a sum of corrected energies, which extrapolation has moved by `shift` where there is a smaller cell. */
function budgetOf(cells: readonly Relaxed[], shift?: number): Budget {
  const { crystal } = cells[0].cell;
  const size = total(cells, ({ correction }) => Math.abs(correction));
  const product = total(cells, (cell) => Math.abs(cell.correction) * imageStrain(cell));
  return {
    anharmonic: shift === undefined ? ALONE * size : Math.max(SAFETY * Math.abs(shift), CHANCE * product),
    likely: SAFETY * TYPICAL * product,
    rough: roughnessOf(crystal) * size,
    floor:
      precisionOf(crystal) +
      total(cells, ({ quadrature, noise, unrelaxed }) => quadrature + NOISE * noise + SOFTNESS * unrelaxed),
  };
}

/** The sum of a budget's parts, in a cell of `growth` times the sites. */
export function spent({ anharmonic, rough, floor }: Budget, growth = 1): number {
  return anharmonic / growth ** 2 + rough / growth + floor;
}

function largest(matrix: Matrix3): number {
  return Math.max(...matrix.flat().map(Math.abs));
}

/** The values that two cells point to: the error of an energy falls like N⁻², and that of a dipole like 1 / N. */
function extrapolated(state: CellState, smaller: CellState): Values {
  const [now, before] = [valuesOf(state), valuesOf(smaller)];
  const ratio = state.whole.cell.shape.sites / smaller.whole.cell.shape.sites;
  const limit = (value: number, earlier: number, order: number): number =>
    value + (value - earlier) / (ratio ** order - 1);
  return {
    energy: limit(now.energy, before.energy, 2),
    moment: mat.of((i, j) => limit(now.moment[i][j], before.moment[i][j], 1)),
    ...(now.interaction !== undefined && {
      interaction: limit(now.interaction, before.interaction ?? now.interaction, 2),
    }),
  };
}

/** A run with its estimates, and the budget of its worst energy. With a `smaller` cell its values are extrapolated. */
export function estimated(
  reference: Reference,
  solution: Solution,
  state: CellState,
  smaller?: CellState,
): { run: Run; budget: Budget } {
  const { crystal } = reference;
  const { whole, parts } = state;
  const own = valuesOf(state);
  const best = smaller ? extrapolated(state, smaller) : own;
  const energy = budgetOf([whole], smaller && best.energy - own.energy);
  const interaction =
    parts.length > 0
      ? budgetOf([whole, ...parts], smaller && (best.interaction ?? 0) - (own.interaction ?? 0))
      : undefined;
  const budget = interaction && spent(interaction) > spent(energy) ? interaction : energy;

  const shift = mat.of((i, j) => best.moment[i][j] - own.moment[i][j]);
  const unfinished = total(smaller ? [whole, smaller.whole] : [], ({ unrelaxed }) =>
    Math.sqrt(Math.abs(unrelaxed * energyPerAtom(crystal))),
  );
  const dipole =
    SAFETY * largest(shift) +
    largest(own.moment) * (roughnessOf(crystal) + imageStrain(whole)) +
    UNFINISHED * unfinished;
  const run: Run = {
    solution: smaller ? { ...solution, ...observables(reference, state, best) } : solution,
    energyErrorEstimate: spent(budget),
    ...(smaller && {
      dipoleTensorErrorEstimate: dipole,
      relaxationVolumeErrorEstimate:
        dipole *
        volumeWeights(crystal)
          .flat()
          .reduce((sum, weight) => sum + Math.abs(weight), 0),
    }),
    ...(interaction && {
      interactionEnergyErrorEstimate: spent(interaction),
      bindingEnergyErrorEstimate: spent(interaction),
    }),
  };
  return { run, budget };
}
