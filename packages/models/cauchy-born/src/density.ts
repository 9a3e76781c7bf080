import { engineOf } from "@optatc/atomistic";
import { cached } from "@optatc/core";
import { cellVolume, motifSize, unitOf, volumePerAtom, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { SiteCell, type CellEnergy } from "./cell.js";
import { EngineCell, noisyStep } from "./engine-cell.js";
import { ShiftRelaxation } from "./shifts.js";

/** The strain step of the tangent's central differences. */
const STEP = 1e-6;

/** The energy of a crystal's primitive cell, from site energies if there are any, and else from a periodic cell. */
export function cellEnergy(crystal: Crystal): CellEnergy {
  const source = engineOf(crystal.potential);
  return source.sites ? new SiteCell(crystal) : new EngineCell(crystal, source);
}

/**
 * The Cauchy-Born density W(G): the energy per volume of the crystal deformed by I + G, with the motif's shifts relaxed.
 * A displacement gradient G and a stress are nine numbers by rows: entry 3i + J belongs to ∂uᵢ/∂x_J.
 */
export class CauchyBorn {
  /** The crystal whose density this is. */
  readonly crystal: Crystal;
  /** The volume per atom of the deformed crystal. */
  readonly volume: number;
  /** The rounding error of the forces behind W, where it is far above that of double precision. @internal */
  readonly noise: number;
  /** That of the shortest cell. Absent for a Bravais lattice. @internal */
  readonly relaxation?: ShiftRelaxation;
  private typical?: number;
  private readonly cell: CellEnergy;
  private readonly cellVolume: number;
  private readonly unshifted = new Float64Array(3);
  private readonly unused = new Float64Array(3);
  private readonly probe = new Float64Array(9);
  private readonly probeStress = new Float64Array(9);
  private rest?: { energy: number; stress: Float64Array };

  constructor(crystal: Crystal) {
    this.crystal = crystal;
    this.volume = volumePerAtom(crystal.lattice);
    const unit = unitOf(crystal);
    this.cellVolume = cellVolume(unit.lattice);
    this.cell = cellEnergy(unit);
    this.noise = this.cell.noise;
    if (motifSize(unit.lattice) > 1) this.relaxation = new ShiftRelaxation(this.cell, unit.lattice);
  }

  /** A typical elastic constant: the mean of those that a field meets as it varies along one axis. */
  get stiffness(): number {
    if (this.typical === undefined) {
      const { dimension, basis } = this.crystal.lattice;
      const tangent = new Float64Array(81);
      this.tangent(new Float64Array(9), tangent, undefined, dimension);
      this.typical =
        tangent.reduce((sum, value, k) => sum + (k % 10 ? 0 : value), 0) / (dimension * basis.length);
    }
    return this.typical;
  }

  /** Returns W(G) and overwrites `stress` with W′(G), the first Piola stress. */
  evaluate(g: Float64Array, stress: Float64Array): number {
    const energy =
      this.relaxation?.relax(g, stress) ?? this.cell.evaluate(g, this.unshifted, stress, this.unused);
    for (let k = 0; k < 9; k++) stress[k] /= this.cellVolume;
    return energy / this.cellVolume;
  }

  /** The mean energy of an atom of the unstrained crystal. */
  get energyPerAtom(): number {
    return this.atRest().energy * this.volume;
  }

  /** The stress W′(0) of the unstrained crystal. */
  get restStress(): Float64Array {
    return this.atRest().stress;
  }

  /** The relaxed shifts p(G): atom m of the motif moves by G xₘ + pₘ. They are x, y, z for each, and add up to zero. */
  shifts(g: Float64Array): Float64Array {
    if (!this.relaxation) return this.repeat(new Float64Array(3), 3);
    this.relaxation.relax(g, this.probeStress);
    const { shifts } = this.relaxation;
    const moved = shifts.map((value, k) => {
      const [row, first] = [3 * (k % 3), k - (k % 3)];
      return value + g[row] * shifts[first] + g[row + 1] * shifts[first + 1] + g[row + 2] * shifts[first + 2];
    });
    return this.repeat(moved, 3);
  }

  /** The derivative of {@link shifts} at G = 0: entry 9 (3m + i) + e is that of component i of atom m by entry e of G. */
  get linearShifts(): Float64Array {
    return this.repeat(this.relaxation?.linear ?? new Float64Array(27), 27);
  }

  /**
   * How far each site of the motif moves from the first under a small G: by G times its place, and by its relaxed
   * shift. It is laid out like {@link linearShifts}.
   */
  get motifResponse(): Float64Array {
    const { deformation, motif = [vec.zero] } = this.crystal.lattice;
    const places = motif.map((place) => mat.apply(deformation, place));
    return this.linearShifts.map((shift, k, shifts) => {
      const [m, i, e] = [Math.floor(k / 27), Math.floor(k / 9) % 3, k % 9];
      return shift - shifts[k % 27] + (Math.floor(e / 3) === i ? places[m][e % 3] : 0);
    });
  }

  /** A strain step for differences: `least`, or as much more as an engine's noise asks for. @internal */
  step(least: number): number {
    return Math.max(least, noisyStep(this.noise));
  }

  /**
   * Overwrites `out` with W″(G), nine rows of nine, by central differences of the stress with the given step.
   * Only derivatives along the first `columns` directions of space are filled in; the rest are zero.
   */
  tangent(
    g: Float64Array,
    out: Float64Array,
    step = this.step(STEP),
    columns = this.crystal.lattice.basis.length,
  ): void {
    const { probe, probeStress } = this;
    const components = this.crystal.lattice.basis.length;
    const active = (entry: number): boolean => entry < 3 * components && entry % 3 < columns;
    out.fill(0, 0, 81);
    probe.set(g);
    for (let row = 0; row < 9; row++) {
      if (!active(row)) continue;
      for (let sign = -1; sign <= 1; sign += 2) {
        probe[row] = g[row] + sign * step;
        this.evaluate(probe, probeStress);
        for (let column = 0; column < 9; column++) {
          const half = active(column) ? (sign * probeStress[column]) / (4 * step) : 0;
          out[9 * row + column] += half;
          out[9 * column + row] += half;
        }
      }
      probe[row] = g[row];
    }
  }

  private atRest(): { energy: number; stress: Float64Array } {
    if (this.rest) return this.rest;
    const stress = new Float64Array(9);
    return (this.rest = { energy: this.evaluate(new Float64Array(9), stress), stress });
  }

  /** Values for the sites of the shortest cell, `each` a site, as values for all of a repeated crystal's. */
  private repeat(values: Float64Array, each: number): Float64Array {
    const length = each * motifSize(this.crystal.lattice);
    return length === values.length
      ? values
      : new Float64Array(length).map((_, k) => values[k % values.length]);
  }
}

/** The density of a crystal. It is made once, so that all who ask share its expansion. */
export const densityOf = cached((crystal: Crystal) => new CauchyBorn(crystal));
