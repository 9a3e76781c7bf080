import { engineOf } from "@optatc/atomistic";
import { type Matrix3, type Monitor, type Search, type Solution } from "@optatc/core";
import { centreOf, footprintOf, type Reference } from "@optatc/defects";
import {
  constantsStep,
  defectModes,
  isSameRotation,
  mirrorsOf,
  momentOf,
  perfectModes,
  symmetrised,
  type VibratingCell,
} from "@optatc/harmonic";
import { Grid, spaceGroup, type Crystal } from "@optatc/lattice";
import { type CellEnergy, openCell } from "./cell-energy.js";
import { DefectCell } from "./defect-cell.js";
import { CellKanzaki } from "./kanzaki.js";
import { Host, type Carried } from "./relax.js";
import { keepsImages, type Shape } from "./shape.js";
import { sampled } from "./state.js";

/** An entropy changes by up to 100 k_B for each spacing that a core is off, so a search stops at a step of this many. */
const ACCURACY = 2e-6;
/** An engine's tables cannot be smoothed, so its atoms move at least this many spacings: ten steps of a usual table. */
const ENGINE_STEP = 2e-3;
/** The check of a Hessian moves the atoms this many times as far, and smooths tables over that many times less. */
const CHECK = 2;

/** How a Hessian is measured. */
export interface Probe {
  /** The crystal, with the potential that gives the forces. */
  readonly crystal: Crystal;
  /** The mass of each species. */
  readonly masses: readonly number[];
  /** How far an atom is moved each way. */
  readonly step: number;
}

/**
 * The way to measure a crystal's Hessians, and a second one that shows how much that choice matters. Noise in a
 * table's second derivative would add an error for every atom of a cell, so native tables are smoothed.
 */
export function probesOf(crystal: Crystal, masses: readonly number[]): [main: Probe, check: Probe] {
  const { potential, lattice } = crystal;
  const step = Math.max(
    constantsStep(crystal),
    engineOf(potential).sites ? 0 : ENGINE_STEP * lattice.spacing,
  );
  const probe = (factor: number): Probe => ({
    crystal: { ...crystal, potential: potential.denoised?.(1 / factor) ?? potential },
    masses,
    step: factor * step,
  });
  return [probe(1), probe(CHECK)];
}

/** Does some work with the atoms of a cell under a probe's potential. */
async function vibrating<T>(
  { crystal, masses, step }: Probe,
  cell: DefectCell,
  positions: Float64Array,
  work: (cell: VibratingCell) => T | Promise<T>,
): Promise<T> {
  const { species, periods, siteOf: sites } = cell;
  const session = openCell({ crystal, positions, species, periods });
  try {
    const forces = (moved: Float64Array): Float64Array => session.evaluate(moved).forces;
    return await work({ crystal, masses, step, positions, species, periods, sites, forces });
  } finally {
    session.dispose();
  }
}

/** The squared angular frequencies of a probe's perfect crystal in a cell, without those of its translations. */
export function perfectCellModes(probe: Probe, shape: Shape): Promise<Float64Array> {
  const grid = new Grid(shape.vectors);
  const cell = new DefectCell(probe.crystal, shape, grid, [], [[0, 0, 0]]);
  return vibrating(probe, cell, cell.positions, (own) => perfectModes(own, grid));
}

/** A minimum or a saddle, relaxed in one cell finely enough to take its Hessian. Dispose of it. */
export class RestingCell {
  /** The energy of the cell. */
  readonly energy: CellEnergy;
  /** The displacement of each atom. */
  readonly field: Float64Array;
  private readonly host: Host;
  private settled?: Carried & ReturnType<typeof symmetrised>;

  /** @param start - Any method's solution, or the same state in a smaller cell. */
  constructor(
    private readonly reference: Reference,
    shape: Shape,
    start: Solution | RestingCell,
  ) {
    this.host = new Host(reference.crystal, shape);
    this.energy = this.host.open(reference.defects, reference.centres);
    const given = start instanceof RestingCell ? undefined : start.state?.();
    this.field = given
      ? sampled(given, this.energy)
      : this.host.guess(this.energy, (start as RestingCell).settled);
  }

  /** Moves the field to the stationary point, and finds the symmetries that it has there. */
  async settle(search: Search, monitor: Monitor): Promise<void> {
    const { host, energy, field, reference } = this;
    const { cell } = energy;
    const { crystal, species, periods, shape } = cell;
    await host.settle(energy, field, { search, accuracy: ACCURACY, monitor, stage: "vibrations" });
    const rotations = spaceGroup(crystal)
      .filter(({ turn }) => keepsImages(shape.vectors, turn))
      .map(({ rotation }) => rotation)
      .filter((rotation, k, all) => all.findIndex((other) => isSameRotation(rotation, other)) === k);
    const centre = centreOf(footprintOf(reference, { ...cell, displacements: field }));
    const positions = cell.positions.map((x, k) => x + field[k]);
    this.settled = {
      cell,
      field,
      symmetric: energy.symmetric && energy.isSymmetric(field),
      kanzaki: new CellKanzaki(cell, host.harmonic, field, energy.sample(field).gradient),
      ...symmetrised({ positions, species, periods }, rotations, centre, crystal.lattice.spacing),
    };
  }

  /** Minus the derivative of the excess energy by the strain, once it has settled. */
  get moment(): Matrix3 {
    return momentOf(this.reference.crystal, this.state.kanzaki);
  }

  /** The number of blocks that symmetry splits its Hessian into. */
  get blocks(): number {
    return mirrorsOf(this.state.group).length;
  }

  /** Its squared angular frequencies in rising order, without those of the translations. */
  modes(probe: Probe, monitor: Monitor): Promise<Float64Array> {
    const { positions, group } = this.state;
    return vibrating(probe, this.energy.cell, positions, (cell) => defectModes(cell, group, monitor));
  }

  /** Frees its models. It can still start the next cell. */
  dispose(): void {
    this.energy.dispose();
    this.host.harmonic.dispose();
  }

  private get state(): NonNullable<typeof this.settled> {
    if (!this.settled) throw new Error("The cell has not settled yet.");
    return this.settled;
  }
}
