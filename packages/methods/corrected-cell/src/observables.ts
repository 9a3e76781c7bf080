import type { Matrix3, Solution } from "@optatc/core";
import { formationEnergies, hostsGained, type Reference } from "@optatc/defects";
import { dipoleOf } from "@optatc/harmonic";
import { densityOf } from "@optatc/cauchy-born";
import { relaxationVolume } from "@optatc/material";
import type { Relaxed } from "./relax.js";
import type { CellState } from "./state.js";

/** The numbers that everything else follows from. */
export interface Values {
  /** The excess energy. */
  readonly energy: number;
  /** Minus its derivative by the strain. */
  readonly moment: Matrix3;
  /** The excess energy of several defects less that of each alone. */
  readonly interaction?: number;
}

/** The sum of one quantity over some relaxed cells. */
export function total(cells: readonly Relaxed[], quantity: (cell: Relaxed) => number): number {
  return cells.reduce((sum, cell) => sum + quantity(cell), 0);
}

/** What one cell gives by itself. */
export function valuesOf({ whole, parts }: CellState): Values {
  const { energy, moment } = whole;
  return {
    energy,
    moment,
    ...(parts.length > 0 && { interaction: energy - total(parts, (part) => part.energy) }),
  };
}

/** The energies and the dipole of a solution, from a cell's own values or from better ones. */
export function observables(
  { crystal, defects }: Reference,
  state: CellState,
  { energy, moment, interaction }: Values = valuesOf(state),
): Partial<Solution> {
  const dipoleTensor = dipoleOf(crystal, moment, hostsGained(crystal, defects));
  return {
    relaxationEnergy: energy - state.unrelaxedEnergy,
    ...formationEnergies(crystal, defects, energy, densityOf(crystal).energyPerAtom),
    latticeCorrection: state.whole.correction + energy - state.whole.energy,
    ...(interaction !== undefined && { interactionEnergy: interaction, bindingEnergy: -interaction }),
    dipoleTensor,
    relaxationVolume: relaxationVolume(crystal, dipoleTensor),
  };
}
