import type { SparseMatrix, Vector3 } from "@optatc/core";
import { cellVolume, isParted, motifSize, neighboursWithin, unitOf, type Crystal } from "@optatc/lattice";
import { Triplets, vec } from "@optatc/linalg";
import { connectedParts } from "../models/fields.js";
import type { Edge } from "../models/strain.js";
import { Layout } from "../regions/layout.js";
import type { PolarRegions } from "./regions.js";

/** Takes in a first shell that c / a or a relaxation has split, and leaves out bcc's second, at 1.155. */
const NEAR = 1.12;

/** A bond from site `from` of a cell to site `to` of the cell `offset` further on. */
interface CellBond {
  readonly from: number;
  readonly to: number;
  readonly offset: Vector3;
  readonly vector: Vector3;
}

/** The bonds between the nearest neighbours that hold a crystal together, one of each opposite pair. */
export function nearBonds(crystal: Crystal): CellBond[] {
  const { lattice } = crystal;
  const count = motifSize(lattice);
  const within = (radius: number, own = lattice): CellBond[] =>
    Array.from({ length: motifSize(own) }, (_, from) =>
      neighboursWithin(own, radius, "undeformed", from).map((bond) => ({ ...bond, from })),
    ).flat();
  const unit = unitOf(crystal).lattice;
  // A block of two by two cells falls apart if the bonds make only chains or layers.
  const isConnected = (radius: number): boolean =>
    connectedParts(4 * Math.min(count, motifSize(unit)), (join) => {
      for (const { from, to, offset } of within(radius, unit))
        for (let cell = 0; cell < 4; cell++)
          join(4 * from + cell, 4 * to + (cell ^ ((offset[0] & 1) + 2 * (offset[1] & 1))));
    }).every((part) => part === 0);
  let radius = NEAR * lattice.spacing;
  while (!isConnected(radius)) radius *= NEAR;
  return within(radius).filter(
    ({ from, to, offset }) => (to - from || offset[0] || offset[1] || offset[2]) > 0,
  );
}

/** The bonds between near neighbours among the sites of a region, across a joined seam too. */
export class SiteBonds {
  /** The two sites and the length of each. */
  readonly edges: Edge[] = [];
  /** The sum of this times the squared differences along the bonds is about ∫ |∇u|². */
  readonly weight: number;

  constructor(regions: PolarRegions) {
    const { reference, sites } = regions;
    const { crystal } = reference;
    const layout = new Layout(reference);
    const bonds = nearBonds(crystal);
    const squares = bonds.reduce((sum, { vector }) => sum + vec.dot(vector, vector), 0);
    this.weight = (crystal.lattice.basis.length * cellVolume(crystal.lattice)) / squares;
    const starting = Array.from({ length: motifSize(crystal.lattice) }, (_, m) =>
      bonds.filter(({ from }) => from === m),
    );
    for (let site = 0; site < sites.count; site++) {
      const [i, j, m] = vec.at(sites.coordinates, site);
      const from = regions.position(i, j, m);
      for (const { to, offset, vector } of starting[m]) {
        if (isParted(reference.farField.seam, from, vec.add(from, vector))) continue;
        const other = sites.find(i + offset[0] + layout.slipped(i, j, offset[1]), j + offset[1], to);
        if (other >= 0 && other !== site) this.edges.push([site, other, vec.norm(vector)]);
      }
    }
  }
}

/** The scalar Laplacian of some edges between `size` nodes, each with the same weight. */
export function laplacianOf(size: number, edges: readonly Edge[], weight: number): SparseMatrix {
  const entries = new Triplets(size);
  for (const [a, b] of edges) {
    entries.add(a, a, weight);
    entries.add(b, b, weight);
    entries.add(a, b, -weight);
    entries.add(b, a, -weight);
  }
  return entries.build();
}
