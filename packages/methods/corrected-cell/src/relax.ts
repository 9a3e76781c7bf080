import { engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import type { Matrix3, Monitor, Search, Vector3 } from "@optatc/core";
import type { PlacedDefect } from "@optatc/defects";
import { forceConstants, HarmonicCell, momentOf } from "@optatc/harmonic";
import { Grid, type Crystal } from "@optatc/lattice";
import { CellEnergy, openCell } from "./cell-energy.js";
import { DefectCell } from "./defect-cell.js";
import { CellKanzaki } from "./kanzaki.js";
import { type Shape } from "./shape.js";

/** Single precision keeps this share of a total energy, with one more bit lost in the sum. */
const SINGLE = 2 ** -23;
/** A search stops at a step that this many times an engine's force noise would cause. */
const NOISE_STEPS = 3;
/** The share of a tolerance that is left to the quadrature of the correction. */
const QUADRATURE_SHARE = 0.03;
/** A search that ends with a step of more spacings than this still to go has failed. Less goes into the estimate. */
const STALLED = 1e-3;

/** Some defects at a stationary point of one cell, with their energy corrected to the infinite crystal. */
export interface Relaxed {
  /** The cell. */
  readonly cell: DefectCell;
  /** The displacement of each atom. */
  readonly field: Float64Array;
  /** Whether it has all the symmetry of the defects. */
  readonly symmetric: boolean;
  /** They carry the state to another cell. */
  readonly kanzaki: CellKanzaki;
  /** The corrected excess energy. */
  readonly energy: number;
  /** The correction in it. */
  readonly correction: number;
  /** Minus the derivative of the excess energy by the strain. */
  readonly moment: Matrix3;
  /** The error of its quadrature. */
  readonly quadrature: number;
  /** The error that the engine's noise leaves in the energy. */
  readonly noise: number;
  /** The energy that further steps would gain, as the last one predicts. */
  readonly unrelaxed: number;
  /** What the engine has to say of the state. */
  readonly warnings: readonly string[];
}

/** What carries a stationary point to another cell. */
export type Carried = Pick<Relaxed, "cell" | "field" | "symmetric" | "kanzaki">;

/** How a stationary point is sought. */
export interface Settling {
  /** The search. */
  readonly search: Search;
  /** The step, in spacings, at which it stops. */
  readonly accuracy: number;
  /** It records the steps. */
  readonly monitor: Monitor;
  /** What they are recorded under. */
  readonly stage: string;
}

/** The perfect crystal in a cell of one shape, in which any defects can then be relaxed. */
export class Host {
  readonly harmonic: HarmonicCell;
  private readonly grid: Grid;
  private readonly perfectEnergy: number;

  constructor(
    private readonly crystal: Crystal,
    private readonly shape: Shape,
  ) {
    this.grid = new Grid(shape.vectors);
    this.harmonic = new HarmonicCell(crystal, this.grid);
    this.perfectEnergy = shape.sites * densityOf(crystal).energyPerAtom;
    if (!engineOf(crystal.potential).noise) return;
    // A noisy engine rounds a large cell otherwise than a primitive one.
    const perfect = new DefectCell(crystal, shape, this.grid, [], [[0, 0, 0]]);
    const session = openCell(perfect);
    try {
      this.perfectEnergy = session.evaluate(perfect.positions).energy;
    } finally {
      session.dispose();
    }
  }

  /** The energy of the cell with these defects, which lie around `centres`. Dispose of it. */
  open(defects: readonly PlacedDefect[], centres: readonly Vector3[]): CellEnergy {
    const cell = new DefectCell(this.crystal, this.shape, this.grid, defects, centres);
    return new CellEnergy(cell, this.harmonic, this.perfectEnergy);
  }

  /** A first field: that of the same defects in another cell, or else the unrelaxed one. */
  guess(energy: CellEnergy, start?: Carried): Float64Array {
    if (!start) return new Float64Array(energy.size);
    const isSameCell = start.cell.shape.cells === this.shape.cells && start.cell.crystal === this.crystal;
    const field = isSameCell ? start.field.slice() : start.kanzaki.carriedTo(energy.cell, this.harmonic);
    // An added atom is carried along with one of its neighbours, which would break its symmetry.
    if (start.symmetric) energy.project(field);
    return field;
  }

  /** Moves `field` to a stationary point, until a step is shorter than `accuracy` spacings or than the noise. */
  async settle(
    energy: CellEnergy,
    field: Float64Array,
    { search, accuracy, monitor, stage }: Settling,
  ): Promise<void> {
    const { potential, lattice } = this.crystal;
    const jitter = engineOf(potential).noise / (forceConstants(this.crystal).blocks[0] * lattice.spacing);
    const tolerance = Math.max(accuracy, NOISE_STEPS * jitter);
    energy.symmetric = energy.isSymmetric(field);
    await search(energy, field, tolerance, monitor, stage);
    if (energy.strain(energy.remainder(field).step) > Math.max(STALLED, 10 * tolerance))
      monitor.fail(
        `The ${stage} stage stalled before the forces vanished`,
        "Check that the potential's forces match its energy (optatc check)",
      );
  }

  /** Corrects a stationary point, well within a tolerance. */
  async measure(
    energy: CellEnergy,
    field: Float64Array,
    tolerance: number,
    monitor: Monitor,
  ): Promise<Relaxed> {
    const { cell } = energy;
    const { energy: inCell, gradient, field: at, warnings } = energy.sample(field);
    const kanzaki = new CellKanzaki(cell, this.harmonic, at, gradient);
    const { correction, error } = await kanzaki.correction(QUADRATURE_SHARE * tolerance, monitor);
    const rounding = engineOf(this.crystal.potential).noise ? SINGLE * Math.abs(this.perfectEnergy) : 0;
    return {
      cell,
      field: at,
      symmetric: energy.symmetric && energy.isSymmetric(at),
      kanzaki,
      energy: inCell + correction,
      correction,
      moment: momentOf(this.crystal, kanzaki),
      quadrature: error,
      noise: Math.max(energy.noise, rounding),
      unrelaxed: energy.remainder(field).gain,
      warnings,
    };
  }
}
