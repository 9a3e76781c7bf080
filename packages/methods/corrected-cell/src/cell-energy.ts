import { engineOf } from "@optatc/atomistic";
import type { EngineSession, Equilibrium, FieldAtoms, LinearMap, Matrix3 } from "@optatc/core";
import { constantsStep, symmetriser, type HarmonicCell, type Projection } from "@optatc/harmonic";
import { fixedStencilOf } from "@optatc/lattice";
import { addScaled, dot, mat, maxAbs, rescale, vec } from "@optatc/linalg";
import type { DefectCell } from "./defect-cell.js";
import { symmetriesOf } from "./symmetry.js";

/** A chain or a sheet repeats across a vacuum of this many ranges, since some engines need a full cell. */
const VACUUM = 2;
/** Over a step of less than this many spacings, the trapezoid rule gives the work of the forces to 1e-9 of a bond's energy. */
const SHORT_STEP = 1e-4;

/** Noise shows in every step, so this many tell its size. */
const LAST_STEPS = 2;
/** A field that differs from its projection by fewer spacings than this is symmetric. */
const SYMMETRIC = 1e-7;

/** One answer of the engine. */
export interface Sample {
  /** The displacements. */
  readonly field: Float64Array;
  /** The energy, less that of the perfect cell. */
  readonly energy: number;
  /** Minus the forces. */
  readonly gradient: Float64Array;
  /** What the engine has to say of it. */
  readonly warnings: readonly string[];
}

/** Opens an engine's session for the unrelaxed atoms of a cell. */
export function openCell({
  crystal,
  positions,
  species,
  periods,
}: Pick<DefectCell, "crystal" | "positions" | "species" | "periods">): EngineSession {
  const stencil = fixedStencilOf(crystal);
  const engine = engineOf(crystal.potential, stencil);
  const cell = mat.identity.map(
    (unit, k) => periods[k] ?? vec.scale(unit, VACUUM * (stencil?.radius ?? engine.range)),
  );
  return engine.open({ positions, species, cell });
}

/** The energy of a periodic cell with defects, less that of the perfect cell. A field holds each atom's displacement. */
export class CellEnergy implements Equilibrium {
  readonly size: number;
  readonly stiffness = 1;
  /** Whether steps keep the defects' symmetry. */
  symmetric = true;
  private readonly session: EngineSession;
  /** The added atoms that share a site, and so need a spring of their own. */
  private readonly guests: number[] = [];
  private projection?: Projection;
  private readonly mismatches: number[] = [];
  private last?: Sample;
  private predicted?: { from: Sample; step: Float64Array; gain: number };
  private smoothed = 0;

  constructor(
    readonly cell: DefectCell,
    private readonly harmonic: HarmonicCell,
    private readonly perfectEnergy: number,
  ) {
    this.size = cell.positions.length;
    const tenants = new Uint16Array(cell.shape.sites);
    for (const site of cell.siteOf) tenants[site]++;
    for (let atom = cell.firstAdded; atom < cell.siteOf.length; atom++)
      if (tenants[cell.siteOf[atom]] > 1) this.guests.push(atom);
    this.session = openCell(cell);
  }

  /** The most by which the energy differed from the work of the forces over the last short steps. Earlier ones may have crossed a kink. */
  get noise(): number {
    return Math.max(0, ...this.mismatches.slice(-LAST_STEPS));
  }

  /** The engine's own answer at a field. Asking again at the last field costs nothing. */
  sample(field: Float64Array): Sample {
    const { last } = this;
    const step = field.slice();
    if (last) addScaled(step, -1, last.field);
    const length = last ? maxAbs(step) / this.cell.crystal.lattice.spacing : Infinity;
    if (last && length === 0) return last;
    const next = (this.last = this.ask(field));
    // Close to a stationary point the forces tell the change in energy better than the engine's energies do.
    const noisy = engineOf(this.cell.crystal.potential).noise > 0;
    if (
      last &&
      length < (noisy ? constantsStep(this.cell.crystal) / this.cell.crystal.lattice.spacing : SHORT_STEP)
    ) {
      const work = (dot(step, last.gradient) + dot(step, next.gradient)) / 2;
      this.mismatches.push(Math.abs(next.energy - last.energy - work));
      this.smoothed += work;
    } else this.smoothed = next.energy;
    return next;
  }

  evaluate(field: Float64Array, residual: Float64Array): number {
    residual.set(this.sample(field).gradient);
    return this.smoothed;
  }

  linearize(field: Float64Array): LinearMap {
    if (this.session.linearize) {
      const apply = this.session.linearize(this.moved(field));
      return (direction, out) => {
        apply(direction, out);
        this.flatten(out);
      };
    }
    const at = this.sample(field);
    const step = constantsStep(this.cell.crystal);
    return (direction, out) => {
      const length = step / (maxAbs(direction) || 1);
      const trial = at.field.slice();
      addScaled(trial, length, direction);
      out.set(this.ask(trial).gradient);
      addScaled(out, -1, at.gradient);
      rescale(out, 1 / length);
    };
  }

  /** The perfect cell's Green's function. An added atom takes its site's row. The mean displacement stays. */
  readonly precondition = (residual: Float64Array, out: Float64Array): void => {
    out.set(this.harmonic.response(residual, this.cell.siteOf, this.cell.siteOf, this.guests));
  };

  strain(step: Float64Array): number {
    return maxAbs(step) / this.cell.crystal.lattice.spacing;
  }

  readonly symmetrise = (field: Float64Array): void => {
    if (this.symmetric) this.project(field);
  };

  atoms(): FieldAtoms {
    const { positions, species } = this.cell;
    return {
      positions,
      species,
      nodes: species.map((_, atom) => atom),
      free: new Uint8Array(species.length).fill(1),
    };
  }

  /** The step that the perfect crystal's stiffness predicts from a field, and the energy that it would gain. */
  remainder(field: Float64Array): { step: Float64Array; gain: number } {
    const sample = this.sample(field);
    if (this.predicted?.from !== sample) {
      const step = new Float64Array(this.size);
      this.precondition(sample.gradient, step);
      this.predicted = { from: sample, step, gain: dot(sample.gradient, step) / 2 };
    }
    return this.predicted;
  }

  /** Whether a field has all the symmetry of the defects. */
  isSymmetric(field: Float64Array): boolean {
    if (maxAbs(field) === 0) return true;
    const change = field.slice();
    this.project(change);
    addScaled(change, -1, field);
    return this.strain(change) < SYMMETRIC;
  }

  /** Counts only some rotations as the defects' symmetry from now on. They must form a group. */
  restrict(keeps: (rotation: Matrix3) => boolean): Projection {
    const group = symmetriesOf(this.cell).filter(({ rotation }) => keeps(rotation));
    return (this.projection = symmetriser(
      group,
      this.cell.species.map((_, atom) => atom),
    ));
  }

  /** Projects a field, in place, on those that have that symmetry. */
  project(field: Float64Array): void {
    (this.projection ?? this.restrict(() => true))(field);
  }

  /** Frees the engine's session. */
  dispose(): void {
    this.session.dispose();
  }

  private moved(field: Float64Array): Float64Array {
    const positions = this.cell.positions.slice();
    addScaled(positions, 1, field);
    return positions;
  }

  private ask(field: Float64Array): Sample {
    const { energy, forces, warnings = [] } = this.session.evaluate(this.moved(field));
    return {
      field: field.slice(),
      warnings,
      energy: energy - this.perfectEnergy,
      gradient: this.flatten(rescale(forces, -1)),
    };
  }

  /** Clears the components that a chain or a sheet does not have. */
  private flatten(field: Float64Array): Float64Array {
    for (let c = this.cell.crystal.lattice.basis.length; c < 3; c++)
      for (let k = c; k < field.length; k += 3) field[k] = 0;
    return field;
  }
}
