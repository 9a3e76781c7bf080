import type { Site } from "@optatc/core";
import { motifOf, stencil, type Crystal } from "@optatc/lattice";

/**
 * The energy of one primitive cell, whose atom m sits at (I + G)(xₘ + qₘ). The shifts q are taken before the
 * deformation G, so that they do not change when the crystal is turned.
 */
export interface CellEnergy {
  /** The rounding error of its forces, where that is far above double precision's. */
  readonly noise: number;
  /** Returns the energy, and overwrites `virial` with its derivative by G and `gradient` with that by the shifts. */
  evaluate(g: Float64Array, shifts: Float64Array, virial: Float64Array, gradient: Float64Array): number;
}

/** No bond is taken to shrink below this fraction of its length. */
const SHORTEST = 0.4;

/** The neighbours that one atom of the motif may have, nearest first. */
interface Star {
  readonly vectors: Float64Array;
  readonly lengths: Float64Array;
  readonly ends: Int32Array;
}

/** The sum of the motif's site energies. */
export class SiteCell implements CellEnergy {
  readonly noise = 0;
  private readonly crystal: Crystal;
  private readonly species: Int32Array;
  private margin = -1;
  private stars: Star[] = [];
  /** For each bond that the site holds: its shifted vector before G, and the atom of the motif at its end. */
  private before = new Float64Array(0);
  private ends = new Int32Array(0);
  private forces = new Float64Array(0);
  private site!: { -readonly [Key in keyof Site]: Site[Key] };

  constructor(crystal: Crystal) {
    this.crystal = crystal;
    this.species = Int32Array.from(motifOf(crystal), (atom) => atom.species);
    this.widen(0.1);
  }

  evaluate(g: Float64Array, shifts: Float64Array, virial: Float64Array, gradient: Float64Array): number {
    const reach = this.reach(g, shifts);
    const { before, ends, forces } = this;
    const atoms = this.species.length;
    let energy = 0;
    for (let k = 0; k < 9; k++) virial[k] = 0;
    for (let k = 0; k < 3 * atoms; k++) gradient[k] = 0;
    for (let m = 0; m < atoms; m++) {
      const count = this.gather(m, g, shifts, reach);
      energy += this.crystal.potential.evaluate(this.site, forces.fill(0, 0, 3 * count));
      for (let i = 0; i < 3; i++) {
        let x = 0;
        let y = 0;
        let z = 0;
        for (let k = 0; k < 3 * count; k += 3) {
          x += forces[k + i] * before[k];
          y += forces[k + i] * before[k + 1];
          z += forces[k + i] * before[k + 2];
        }
        virial[3 * i] += x;
        virial[3 * i + 1] += y;
        virial[3 * i + 2] += z;
      }
      for (let k = 0; atoms > 1 && k < count; k++) {
        for (let c = 0; ends[k] !== m && c < 3; c++) {
          gradient[3 * ends[k] + c] += forces[3 * k + c];
          gradient[3 * m + c] -= forces[3 * k + c];
        }
      }
    }
    if (atoms > 1) pullBack(g, gradient);
    return energy;
  }

  /** The length, in the perfect crystal, of the longest bond that may be within the cutoff. The stars then hold it. */
  private reach(g: Float64Array, shifts: Float64Array): number {
    const { shells, cutoff } = this.crystal.potential;
    if (shells !== undefined) return Infinity;
    let [strain, shift] = [0, 0];
    for (let k = 0; k < 9; k++) strain += ((g[k] + g[3 * (k % 3) + ((k / 3) | 0)]) / 2) ** 2;
    for (let k = 0; k < shifts.length; k += 3)
      shift = Math.max(shift, shifts[k] ** 2 + shifts[k + 1] ** 2 + shifts[k + 2] ** 2);
    const stretch = 1 / Math.max(SHORTEST, 1 - Math.sqrt(strain)) + (2 * Math.sqrt(shift)) / cutoff;
    if (stretch > 1 + this.margin) this.widen(1.1 * stretch - 1);
    return cutoff * stretch;
  }

  /** Fills the site with the deformed bonds that atom m sees, and returns their number. */
  private gather(m: number, g: Float64Array, shifts: Float64Array, reach: number): number {
    const { vectors, lengths, ends } = this.stars[m];
    const { before, species } = this;
    const { bonds, neighbourSpecies } = this.site;
    const limit = reach === Infinity ? Infinity : this.crystal.potential.cutoff ** 2;
    let count = 0;
    for (let k = 0; k < lengths.length && lengths[k] < reach; k++) {
      const n = ends[k];
      let x = vectors[3 * k];
      let y = vectors[3 * k + 1];
      let z = vectors[3 * k + 2];
      if (n !== m) {
        x += shifts[3 * n] - shifts[3 * m];
        y += shifts[3 * n + 1] - shifts[3 * m + 1];
        z += shifts[3 * n + 2] - shifts[3 * m + 2];
      }
      const dx = x + (g[0] * x + g[1] * y + g[2] * z);
      const dy = y + (g[3] * x + g[4] * y + g[5] * z);
      const dz = z + (g[6] * x + g[7] * y + g[8] * z);
      if (dx * dx + dy * dy + dz * dz >= limit) continue;
      bonds[3 * count] = dx;
      bonds[3 * count + 1] = dy;
      bonds[3 * count + 2] = dz;
      before[3 * count] = x;
      before[3 * count + 1] = y;
      before[3 * count + 2] = z;
      neighbourSpecies[count] = species[n];
      this.ends[count++] = n;
    }
    this.site.species = species[m];
    return (this.site.count = count);
  }

  private widen(margin: number): void {
    this.margin = margin;
    this.stars = Array.from(this.species, (_, m) => {
      const bonds = stencil(this.crystal, margin, m);
      return {
        vectors: Float64Array.from(bonds.flatMap((bond) => bond.vector)),
        lengths: Float64Array.from(bonds, (bond) => bond.length),
        ends: Int32Array.from(bonds, (bond) => bond.to),
      };
    });
    const most = Math.max(...this.stars.map((star) => star.ends.length));
    this.before = new Float64Array(3 * most);
    this.ends = new Int32Array(most);
    this.forces = new Float64Array(3 * most);
    this.site = {
      species: 0,
      count: 0,
      bonds: new Float64Array(3 * most),
      neighbourSpecies: new Int32Array(most),
    };
  }
}

/** Multiplies each vector by (I + G)ᵀ, which turns a derivative by a position into that by a shift. */
export function pullBack(g: Float64Array, vectors: Float64Array): void {
  for (let k = 0; k < vectors.length; k += 3) {
    const x = vectors[k];
    const y = vectors[k + 1];
    const z = vectors[k + 2];
    for (let c = 0; c < 3; c++) vectors[k + c] += g[c] * x + g[3 + c] * y + g[6 + c] * z;
  }
}
