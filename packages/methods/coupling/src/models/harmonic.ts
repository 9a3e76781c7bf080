import type { SparseMatrix } from "@optatc/core";
import { forceConstants, type ForceConstants } from "@optatc/harmonic";
import { isParted, motifSize, sitePosition, type SiteId } from "@optatc/lattice";
import { mat, Triplets, vec } from "@optatc/linalg";
import { FREE } from "../regions/decomposition.js";
import type { Layout } from "../regions/layout.js";
import type { AtomSet, SiteAtoms } from "./atom-set.js";

/** The stand-in for a Hessian drops blocks below this share of the largest. That leaves the first three to six shells. */
const NEGLIGIBLE = 1e-3;

/** The perfect crystal's Hessian on the sites of an atomistic region. Only blocks with a free site at one end are known there. */
export class HarmonicSites<Filled extends SiteAtoms = AtomSet> {
  /** The atoms of the perfect crystal, one at each site. */
  readonly perfect: Filled;
  /** The site of each of them. */
  readonly sites: readonly SiteId[];
  private readonly layout: Layout;
  private readonly constants: ForceConstants;

  constructor(layout: Layout, perfect: Filled) {
    const indices = Array.from({ length: motifSize(layout.crystal.lattice) }, (_, index) => index);
    this.layout = layout;
    this.perfect = perfect;
    this.constants = forceConstants(layout.crystal);
    this.sites = Array.from(perfect.roles, (_, atom) => {
      const cell = vec.at(perfect.atoms.sites, atom);
      return { cell, index: indices.find((index) => perfect.atomOfSite({ cell, index }) === atom) ?? 0 };
    });
  }

  /** The Hessian times a field on the sites, at the free ones, and zero elsewhere. */
  forces(field: Float64Array): Float64Array {
    const { blocks } = this.constants;
    const out = new Float64Array(field.length);
    this.forEachBlock(0, (site, other, at) => {
      for (let k = 0; k < 9; k++)
        out[3 * site + ((k / 3) | 0)] +=
          blocks[at + k] * (field[3 * other + (k % 3)] - field[3 * site + (k % 3)]);
    });
    return out;
  }

  /**
   * A stand-in for the Hessian of atoms with defects, and a scalar Laplacian of the same bonds. A vacancy's bonds are cut,
   * and an atom that shares a site hangs on a spring from the one that stands for it.
   */
  standIn(
    { atomOfSite, roles }: SiteAtoms,
    sharing: readonly (readonly [number, number])[],
  ): { hessian: SparseMatrix; laplacian: SparseMatrix } {
    const { blocks } = this.constants;
    const [hessian, laplacian] = [new Triplets(3 * roles.length), new Triplets(roles.length)];
    const own = new Float64Array(9 * roles.length);
    const join = (a: number, b: number, block: (k: number) => number): void => {
      let square = 0;
      for (let k = 0; k < 9; k++) {
        const [i, j, value] = [(k / 3) | 0, k % 3, block(k)];
        hessian.add(3 * a + i, 3 * b + j, value);
        hessian.add(3 * b + j, 3 * a + i, value);
        for (const atom of [a, b]) for (const entry of [k, 3 * j + i]) own[9 * atom + entry] -= value / 2;
        square += value * value;
      }
      for (const [row, column] of [
        [a, b],
        [b, a],
      ]) {
        laplacian.add(row, row, Math.sqrt(square));
        laplacian.add(row, column, -Math.sqrt(square));
      }
    };
    const atomOf = Int32Array.from(this.sites, atomOfSite);
    const stiffness = (blocks[0] + blocks[4] + blocks[8]) / this.layout.crystal.lattice.basis.length;
    this.forEachBlock(NEGLIGIBLE * stiffness, (site, other, at) => {
      // A pair of free sites is met from both ends.
      const share = this.perfect.roles[other] === FREE ? 0.5 : 1;
      if (atomOf[site] >= 0 && atomOf[other] >= 0)
        join(atomOf[site], atomOf[other], (k) => share * blocks[at + k]);
    });
    for (const [atom, anchor] of sharing) join(atom, anchor, (k) => (k % 4 ? 0 : -stiffness));
    own.forEach((value, k) => hessian.add((k / 3) | 0, 3 * ((k / 9) | 0) + (k % 3), value));
    return { hessian: hessian.build(), laplacian: laplacian.build() };
  }

  /** Visits the blocks of at least a given size from each free site to another site, with their place in the constants. */
  private forEachBlock(least: number, visit: (site: number, other: number, at: number) => void): void {
    const { layout, perfect } = this;
    const { from, to, offsets, blocks } = this.constants;
    const { seam } = layout.reference.farField;
    const { lattice } = layout.crystal;
    const places = this.sites.map((site) => mat.apply(lattice.deformation, sitePosition(lattice, site)));
    const varies = vec.zero.map((_, axis) => Number(axis < lattice.dimension));
    const kept = [...from.keys()].filter((p) => Math.hypot(...blocks.subarray(9 * p, 9 * p + 9)) >= least);
    this.sites.forEach(({ cell: [i, j, k], index }, site) => {
      if (perfect.roles[site] !== FREE) return;
      for (const p of kept) {
        if (from[p] !== index) continue;
        const [a, b, c] = [offsets[3 * p], varies[1] * offsets[3 * p + 1], varies[2] * offsets[3 * p + 2]];
        const other = perfect.atomOfSite({
          cell: [i + a + layout.slipped(i, j, b), j + b, k + c],
          index: to[p],
        });
        if (other < 0 || other === site || isParted(seam, places[site], places[other])) continue;
        visit(site, other, 9 * p);
      }
    });
  }
}
