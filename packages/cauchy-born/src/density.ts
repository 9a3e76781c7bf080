import type { Site } from "@optatc/core";
import { stencil, volumePerAtom, type Crystal } from "@optatc/lattice";

/** The strain step of the tangent's central differences. */
const STEP = 1e-6;
/** No bond is taken to shrink below this fraction of its length. */
const SHORTEST = 0.4;

/**
 * The Cauchy-Born density W(G) = V((I + G) F R) / volume per atom, for any site potential.
 * A displacement gradient G and a stress are nine numbers by rows: entry 3i + J belongs to ∂uᵢ/∂x_J.
 */
export class CauchyBorn {
  /** The crystal whose density this is. */
  readonly crystal: Crystal;
  /** The volume per atom of the deformed crystal. */
  readonly volume: number;
  private margin = -1;
  private reference = new Float64Array(0);
  private lengths = new Float64Array(0);
  private seen = new Int32Array(0);
  private gradient = new Float64Array(0);
  private site!: { -readonly [Key in keyof Site]: Site[Key] };
  private readonly probe = new Float64Array(9);
  private readonly probeStress = new Float64Array(9);

  constructor(crystal: Crystal) {
    this.crystal = crystal;
    this.volume = volumePerAtom(crystal.lattice);
    this.widen(0.1);
  }

  /** Returns W(G) and overwrites `stress` with W′(G), the first Piola stress. */
  evaluate(g: Float64Array, stress: Float64Array): number {
    const count = this.deform(g);
    const { gradient, reference, seen } = this;
    const energy = this.crystal.potential.evaluate(this.site, gradient.fill(0, 0, 3 * count));
    for (let i = 0; i < 3; i++) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (let k = 0; k < count; k++) {
        const force = gradient[3 * k + i];
        x += force * reference[seen[k]];
        y += force * reference[seen[k] + 1];
        z += force * reference[seen[k] + 2];
      }
      stress[3 * i] = x / this.volume;
      stress[3 * i + 1] = y / this.volume;
      stress[3 * i + 2] = z / this.volume;
    }
    return energy / this.volume;
  }

  /**
   * Overwrites `out` with W″(G), nine rows of nine, by central differences of the stress with the given step.
   * Only derivatives along the first `columns` directions of space are filled in; the rest are zero.
   */
  tangent(
    g: Float64Array,
    out: Float64Array,
    step = STEP,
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

  /** Fills the site with the deformed bonds that the potential sees, and returns their number. */
  private deform(g: Float64Array): number {
    const { shells, cutoff } = this.crystal.potential;
    let strain = 0;
    for (let k = 0; k < 9; k++) strain += ((g[k] + g[3 * (k % 3) + ((k / 3) | 0)]) / 2) ** 2;
    const stretch = 1 / Math.max(SHORTEST, 1 - Math.sqrt(strain));
    if (shells === undefined && stretch > 1 + this.margin) this.widen(1.1 * stretch - 1);
    const limit = shells === undefined ? cutoff : Infinity;
    const { reference, lengths, seen } = this;
    const { bonds } = this.site;
    let count = 0;
    for (let k = 0; k < lengths.length && lengths[k] < limit * stretch; k++) {
      const x = reference[3 * k];
      const y = reference[3 * k + 1];
      const z = reference[3 * k + 2];
      const dx = x + (g[0] * x + g[1] * y + g[2] * z);
      const dy = y + (g[3] * x + g[4] * y + g[5] * z);
      const dz = z + (g[6] * x + g[7] * y + g[8] * z);
      if (dx * dx + dy * dy + dz * dz >= limit * limit) continue;
      bonds[3 * count] = dx;
      bonds[3 * count + 1] = dy;
      bonds[3 * count + 2] = dz;
      seen[count++] = 3 * k;
    }
    return (this.site.count = count);
  }

  private widen(margin: number): void {
    const bonds = stencil(this.crystal, margin);
    const { species } = this.crystal;
    this.margin = margin;
    this.reference = Float64Array.from(bonds.flatMap((bond) => bond.vector));
    this.lengths = Float64Array.from(bonds, (bond) => bond.length);
    this.seen = new Int32Array(bonds.length);
    this.gradient = new Float64Array(3 * bonds.length);
    const neighbourSpecies = new Int32Array(bonds.length).fill(species);
    this.site = { species, count: 0, bonds: new Float64Array(3 * bonds.length), neighbourSpecies };
  }
}
