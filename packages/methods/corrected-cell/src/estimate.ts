import { densityOf } from "@optatc/cauchy-born";
import type { ErrorBudget, Matrix3, Run, Solution } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { extrapolated, roundingTerm, scaled, sumOf, totalOf, withBudgets } from "@optatc/estimates";
import type { Crystal } from "@optatc/lattice";
import { mat } from "@optatc/linalg";
import { relaxationVolume, roughnessOf, volumeSensitivity } from "@optatc/material";
import { observables, total, valuesOf, type Values } from "./observables.js";
import type { Relaxed } from "./relax.js";
import type { CellState } from "./state.js";

// The constants were chosen on point defects of tools/validate/calibration.ts, in cells of 200 to 4,500 sites.
/** An extrapolated value is claimed to be within this many times its shift. */
const SAFETY = 1.3;
/** Two cells may agree by chance, so of N sites no less is claimed than the correction times (this / N)^1.5. Tantalum in copper needs 31. */
const CHANCE = 40;
/** Beside its shift, a dipole is claimed to this share over the number of sites. One cell alone has the second, times the root of the number of edited atoms. */
const DIPOLE_SHARE = { confirmed: 3, alone: 50 };
/** An unfinished search changes a dipole by up to this many times the root of its gain times the energy per atom. */
const UNFINISHED = 20;
/** Noise and roughness are measured on a few samples, and count this many times. Aluminium's vacancy in `AlFe_mm` needs 2. */
const SAMPLED = 2;
/** A soft mode may hold this many times the energy that the perfect crystal's stiffness predicts. */
const SOFTNESS = 10;
/** A cell is solved to this share of the energy per atom over its number of sites, which is about the error that a dumbbell has in it. */
const SOLVED = 1e-2;

/** The error in energy to which a cell is solved on the way to any tolerance. It depends on the cell alone. */
export function solvedTo(crystal: Crystal, sites: number): number {
  return (SOLVED * Math.abs(densityOf(crystal).energyPerAtom)) / sites;
}

/** The error of a sum of corrected energies, which extrapolation has moved by `shift`. One cell alone claims its whole correction. */
function energyBudget(cells: readonly Relaxed[], shift?: number): ErrorBudget {
  const { crystal, shape } = cells[0].cell;
  const { dimension } = crystal.lattice;
  const size = total(cells, ({ correction }) => Math.abs(correction));
  const region =
    shift === undefined ? size : Math.max(SAFETY * Math.abs(shift), size * (CHANCE / shape.sites) ** 1.5);
  const iteration = total(cells, ({ quadrature, unrelaxed }) => quadrature + SOFTNESS * unrelaxed);
  return [
    { name: "region", size: region, rate: 2 * dimension },
    { name: "roughness", size: SAMPLED * roughnessOf(crystal) * size, rate: dimension },
    // A larger cell is solved more finely, unless the search has stalled.
    { name: "iteration", size: iteration, rate: iteration < solvedTo(crystal, shape.sites) ? dimension : 0 },
    { name: "noise", size: SAMPLED * total(cells, ({ noise }) => noise) },
    roundingTerm(densityOf(crystal).energyPerAtom),
  ];
}

function largest(matrix: Matrix3): number {
  return Math.max(...matrix.flat().map(Math.abs));
}

/** The values that two cells point to: the error of an energy falls like N⁻², and that of a dipole like 1 / N. */
function limitsOf(state: CellState, smaller: CellState): Values {
  const [now, before] = [valuesOf(state), valuesOf(smaller)];
  const growth = state.whole.cell.shape.sites / smaller.whole.cell.shape.sites;
  return {
    energy: extrapolated(now.energy, before.energy, growth, 2),
    moment: mat.of((i, j) => extrapolated(now.moment[i][j], before.moment[i][j], growth, 1)),
    ...(now.interaction !== undefined && {
      interaction: extrapolated(now.interaction, before.interaction ?? now.interaction, growth, 2),
    }),
  };
}

/** The budgets of a cell's dipole tensor and relaxation volume. Extrapolation from a `smaller` cell has moved the tensor by `shift`. */
function dipoleBudgets(
  { crystal, defects }: Reference,
  whole: Relaxed,
  shift: Matrix3,
  smaller?: Relaxed,
): Record<"dipoleTensor" | "relaxationVolume", ErrorBudget> {
  const { sites } = whole.cell.shape;
  const rate = crystal.lattice.dimension;
  const energy = Math.abs(densityOf(crystal).energyPerAtom);
  // The correction stands for defects whose dipole nearly vanishes, and which strain their neighbours all the same.
  const size = Math.max(largest(whole.moment), Math.sqrt(Math.abs(whole.correction) * energy * sites));
  const edited = defects.reduce((sum, { added, removed }) => sum + Math.max(added.length, removed.length), 0);
  const unfinished = total([whole, smaller ?? []].flat(), ({ unrelaxed }) =>
    Math.sqrt(Math.abs(unrelaxed) * energy),
  );
  const share = smaller ? DIPOLE_SHARE.confirmed : DIPOLE_SHARE.alone * Math.sqrt(edited);
  const others = [
    { name: "region", size: (share * size) / sites, rate },
    { name: "roughness", size: roughnessOf(crystal) * size },
    { name: "iteration", size: UNFINISHED * unfinished, rate },
    roundingTerm(energy),
  ];
  const shifted = (by: number): ErrorBudget => [{ name: "region", size: SAFETY * Math.abs(by), rate }];
  return {
    dipoleTensor: sumOf(shifted(largest(shift)), others),
    relaxationVolume: sumOf(
      shifted(relaxationVolume(crystal, shift)),
      scaled(others, volumeSensitivity(crystal)),
    ),
  };
}

/** A run with its budgets. With a `smaller` cell its values are extrapolated. */
export function estimated(
  reference: Reference,
  solution: Solution,
  state: CellState,
  smaller?: CellState,
): Run {
  const { whole, parts } = state;
  const own = valuesOf(state);
  const best = smaller ? limitsOf(state, smaller) : own;
  const energy = energyBudget([whole], smaller && best.energy - own.energy);
  const interaction =
    parts.length > 0
      ? energyBudget([whole, ...parts], smaller && (best.interaction ?? 0) - (own.interaction ?? 0))
      : undefined;
  const shift = mat.of((i, j) => best.moment[i][j] - own.moment[i][j]);
  return withBudgets(
    { solution: smaller ? { ...solution, ...observables(reference, state, best) } : solution },
    {
      // A tolerance on the energy of several defects holds for their interaction too.
      energy: interaction && totalOf(interaction) > totalOf(energy) ? interaction : energy,
      interactionEnergy: interaction,
      bindingEnergy: interaction,
      ...dipoleBudgets(reference, whole, shift, smaller?.whole),
    },
  );
}
