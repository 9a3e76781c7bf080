import { siteHessian, type LinearMap, type Site, type SitePotential, type SparseMatrix } from "@optatc/core";
import { addScaled, expandBlocks, groupPattern, maxAbs, multiply, rescale, Total } from "@optatc/linalg";
import type { Atoms } from "./atoms.js";
import { Neighbours, type NeighbourList } from "./neighbours.js";
import { SiteBlocks } from "./site-blocks.js";

/** With up to this many neighbours on average, as in diamond, the sites' own Hessians are no larger than their sum. */
const FEW_NEIGHBOURS = 5;
/** With more neighbours than this, a difference of gradients is cheaper than the assembled Hessian. */
const MOST_TO_ASSEMBLE = 24;
/** The largest move of that difference, as a fraction of the cutoff. */
const STEP = 1e-8;

/** Sums any site potential over atoms, one call of the potential for each. `moved` is shift plus displacement. */
export class SiteSum {
  private readonly atoms: Atoms;
  private readonly potential: SitePotential;
  private readonly neighbours: Neighbours;
  private readonly limit: number;
  private list?: NeighbourList;
  private site!: { -readonly [Key in keyof Site]: Site[Key] };
  private members = new Int32Array(0);

  constructor(atoms: Atoms, potential: SitePotential, active: Float64Array) {
    this.atoms = atoms;
    this.potential = potential;
    this.neighbours = new Neighbours(atoms, potential.cutoff, active, false);
    this.limit = atoms.fixedStencil ? Infinity : potential.cutoff ** 2;
  }

  /** Returns the weighted energy and overwrites `gradient`. */
  evaluate(moved: Float64Array, weights: Float64Array, gradient: Float64Array): number {
    const list = this.prepare(moved);
    const { members, site, potential } = this;
    const forces = new Float64Array(3 * members.length);
    const energy = new Total();
    gradient.fill(0);
    for (let i = 0; i < weights.length; i++) {
      const weight = weights[i];
      if (weight === 0) continue;
      const count = this.gather(list, moved, i);
      energy.add(weight * potential.evaluate(site, forces));
      let sumX = 0;
      let sumY = 0;
      let sumZ = 0;
      for (let k = 0; k < count; k++) {
        const at = 3 * members[k];
        const x = weight * forces[3 * k];
        const y = weight * forces[3 * k + 1];
        const z = weight * forces[3 * k + 2];
        forces[3 * k] = forces[3 * k + 1] = forces[3 * k + 2] = 0;
        gradient[at] += x;
        gradient[at + 1] += y;
        gradient[at + 2] += z;
        sumX += x;
        sumY += y;
        sumZ += z;
      }
      gradient[3 * i] -= sumX;
      gradient[3 * i + 1] -= sumY;
      gradient[3 * i + 2] -= sumZ;
    }
    return energy.value;
  }

  /** Each atom's site energy, and the derivative of their sum by a uniform strain: nine numbers by rows. */
  breakdown(moved: Float64Array): { energies: Float64Array; virial: Float64Array } {
    const list = this.prepare(moved);
    const { bonds } = this.site;
    const forces = new Float64Array(bonds.length);
    const virial = new Float64Array(9);
    const energies = new Float64Array(moved.length / 3).map((_, i) => {
      const count = this.gather(list, moved, i);
      const energy = this.potential.evaluate(this.site, forces.fill(0, 0, 3 * count));
      for (let k = 0; k < 3 * count; k += 3)
        for (let c = 0; c < 9; c++) virial[c] += forces[k + ((c / 3) | 0)] * bonds[k + (c % 3)];
      return energy;
    });
    return { energies, virial };
  }

  /** The action of the Hessian. */
  linearize(moved: Float64Array, weights: Float64Array): LinearMap {
    const list = this.prepare(moved);
    const counts = Int32Array.from(weights, (weight, i) => (weight === 0 ? 0 : this.gather(list, moved, i)));
    const sites = weights.reduce((sum, weight) => sum + Number(weight !== 0), 0);
    if (counts.reduce((sum, count) => sum + count * count, 0) <= FEW_NEIGHBOURS ** 2 * sites) {
      const blocks = new SiteBlocks(counts);
      const local = new Float64Array(9 * this.members.length ** 2);
      for (let i = 0; i < weights.length; i++) {
        if (counts[i] === 0) continue;
        this.gather(list, moved, i);
        siteHessian(this.potential, this.site, local);
        blocks.store(i, this.members, local, weights[i]);
      }
      return (direction, out) => blocks.apply(direction, out);
    }
    if (this.members.length <= MOST_TO_ASSEMBLE) {
      const matrix = this.hessian(moved, weights);
      return (direction, out) => multiply(matrix, direction, out);
    }
    const centre = moved.slice();
    const probe = moved.slice();
    const base = moved.slice();
    this.evaluate(centre, weights, base);
    const length = STEP * (this.atoms.fixedStencil?.radius ?? this.potential.cutoff);
    return (direction, out) => {
      const step = length / (maxAbs(direction) || 1);
      probe.set(centre);
      addScaled(probe, step, direction);
      this.evaluate(probe, weights, out);
      addScaled(out, -1, base);
      rescale(out, 1 / step);
    };
  }

  /** The assembled Hessian. */
  hessian(moved: Float64Array, weights: Float64Array): SparseMatrix {
    const list = this.prepare(moved);
    const { members } = this;
    const groups: number[] = [];
    const start = Int32Array.from({ length: weights.length + 1 }, (_, i) => {
      const first = groups.length;
      if (weights[i]) groups.push(i, ...members.subarray(0, this.gather(list, moved, i)));
      return first;
    });
    const pattern = groupPattern(weights.length, start, Int32Array.from(groups));
    const blocks = new Float64Array(9 * pattern.columns.length);
    const local = new Float64Array(9 * members.length ** 2);
    const rows = new Float64Array(9 * members.length);
    const slots = new Int32Array(weights.length);
    // Adds three rows of derivatives by the bonds, each of which is a neighbour's place less that of atom i.
    const addRows = (
      row: number,
      i: number,
      count: number,
      source: Float64Array,
      from: number,
      factor: number,
    ): void => {
      for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++)
        slots[pattern.columns[k]] = 9 * k;
      for (let a = 0; a < 3; a++) {
        for (let k = 0; k < count; k++) {
          for (let b = 0; b < 3; b++) {
            const value = factor * source[from + 3 * count * a + 3 * k + b];
            blocks[slots[members[k]] + 3 * a + b] += value;
            blocks[slots[i] + 3 * a + b] -= value;
          }
        }
      }
    };
    for (let i = 0; i < weights.length; i++) {
      if (weights[i] === 0) continue;
      const count = this.gather(list, moved, i);
      siteHessian(this.potential, this.site, local);
      rows.fill(0);
      for (let k = 0; k < count; k++) {
        addRows(members[k], i, count, local, 9 * count * k, weights[i]);
        for (let l = 0; l < 9 * count; l++) rows[l] += local[9 * count * k + l];
      }
      addRows(i, i, count, rows, 0, -weights[i]);
    }
    return expandBlocks(pattern, blocks);
  }

  private prepare(moved: Float64Array): NeighbourList {
    const list = this.neighbours.at(moved);
    if (list !== this.list) {
      const most = list.start.reduce((best, end, i) => (i ? Math.max(best, end - list.start[i - 1]) : 0), 0);
      this.members = new Int32Array(most);
      this.site = {
        species: 0,
        count: 0,
        bonds: new Float64Array(3 * most),
        neighbourSpecies: new Int32Array(most),
      };
    }
    return (this.list = list);
  }

  /** Fills `site` and `members` with what atom i sees, and returns their number. */
  private gather({ start, others, offsets, vectors }: NeighbourList, moved: Float64Array, i: number): number {
    const { site, members, limit } = this;
    const { bonds, neighbourSpecies } = site;
    const { species } = this.atoms;
    const ownX = moved[3 * i];
    const ownY = moved[3 * i + 1];
    const ownZ = moved[3 * i + 2];
    let count = 0;
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const j = others[k];
      const at = 3 * offsets[k];
      const x = vectors[at] + (moved[3 * j] - ownX);
      const y = vectors[at + 1] + (moved[3 * j + 1] - ownY);
      const z = vectors[at + 2] + (moved[3 * j + 2] - ownZ);
      if (x * x + y * y + z * z >= limit) continue;
      bonds[3 * count] = x;
      bonds[3 * count + 1] = y;
      bonds[3 * count + 2] = z;
      neighbourSpecies[count] = species[j];
      members[count++] = j;
    }
    site.species = species[i];
    return (site.count = count);
  }
}
