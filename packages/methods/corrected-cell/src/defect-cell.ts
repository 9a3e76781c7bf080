import type { Vector3 } from "@optatc/core";
import type { PlacedDefect } from "@optatc/defects";
import { KernelModule, withArena } from "@optatc/kernels";
import {
  adjacentCells,
  cellMatrix,
  deformedCell,
  motifOf,
  sitePosition,
  type Crystal,
  type Grid,
  type SiteId,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { binary, type Name } from "./generated/sites.js";
import { type Shape } from "./shape.js";

const kernels = new KernelModule<Name>(binary);

/** Squared distances that differ by less than this share of the squared spacing are equal. */
const TIE = 1e-6;

/** The undeformed positions of the atoms that some defects remove or add. */
export function editedPoints({ lattice }: Crystal, defects: readonly PlacedDefect[]): Vector3[] {
  return defects.flatMap(({ removed, added }) => [
    ...removed.map((site) => sitePosition(lattice, site)),
    ...added.map(({ site, shift }) => vec.add(sitePosition(lattice, site), shift)),
  ]);
}

/** The point halfway between the extremes of some points, along each axis. */
function middleOf(points: readonly Vector3[]): Vector3 {
  const extreme = (pick: (a: number, b: number) => number): Vector3 =>
    points.reduce((best, point) => vec.from(best.map((value, c) => pick(value, point[c]))));
  return vec.scale(vec.add(extreme(Math.min), extreme(Math.max)), 0.5);
}

/** The diameter of the ball about their middle that holds some points. */
export function spreadOf(points: readonly Vector3[]): number {
  const middle = middleOf(points);
  return 2 * points.reduce((most, point) => Math.max(most, vec.norm(vec.sub(point, middle))), 0);
}

/**
 * A periodic cell with defects in it. Each site stands at its image nearest to them. The atoms are those of the
 * sites that keep theirs, and then the added ones.
 */
export class DefectCell {
  /** The number of sites in a primitive cell. */
  readonly motifSize: number;
  /** The integer coordinates of each site's primitive cell. */
  readonly siteCells: Int32Array;
  /** The further images of the sites that lie on a face of the cell, which are just as near. */
  readonly twins: { readonly site: number; readonly cell: Vector3 }[] = [];
  /** The atom that each site keeps, or −1. */
  readonly atomAt: Int32Array;
  /** The site that each atom belongs to. */
  readonly siteOf: Int32Array;
  /** The number of the first added atom. */
  readonly firstAdded: number;
  /** The unrelaxed atoms in the deformed crystal. */
  readonly positions: Float64Array;
  /** An index into the potential's species for each atom. */
  readonly species: Int32Array;
  /** Where the defects remove or add an atom, in the deformed crystal. */
  readonly editedPositions: Float64Array;
  /** Whether no atom is in range of both the defects and an image of them. */
  readonly isolated: boolean;

  /** @param centres - Further undeformed points that the sites are to surround. */
  constructor(
    readonly crystal: Crystal,
    readonly shape: Shape,
    readonly grid: Grid,
    readonly defects: readonly PlacedDefect[],
    centres: readonly Vector3[],
  ) {
    const { lattice } = crystal;
    const motif = motifOf(crystal);
    this.motifSize = motif.length;
    this.siteCells = new Int32Array(3 * shape.sites);
    const points = editedPoints(crystal, defects);
    this.editedPositions = Float64Array.from(
      points.flatMap((point) => mat.apply(lattice.deformation, point)),
    );
    this.isolated = shape.width > spreadOf([...centres, ...points]) + 2 * crystal.potential.cutoff;
    const onSites = this.placeSites(middleOf([...centres, ...points]));

    const removed = defects.flatMap((defect) => defect.removed);
    const added = defects.flatMap((defect) => defect.added);
    this.atomAt = new Int32Array(shape.sites);
    for (const site of removed) this.atomAt[this.indexOf(site)] = -1;
    this.firstAdded = shape.sites - removed.length;
    this.siteOf = new Int32Array(this.firstAdded + added.length);
    this.species = new Int32Array(this.siteOf.length);
    this.positions = new Float64Array(3 * this.siteOf.length);
    const gaps = removed.map((site) => this.indexOf(site)).sort((a, b) => a - b);
    [-1, ...gaps].forEach((gap, k) =>
      this.positions.set(onSites.subarray(3 * gap + 3, 3 * (gaps[k] ?? shape.sites)), 3 * (gap + 1 - k)),
    );
    for (let site = 0, atom = 0; site < shape.sites; site++) {
      if (this.atomAt[site] < 0) continue;
      this.species[atom] = motif[site % motif.length].species;
      this.siteOf[atom] = site;
      this.atomAt[site] = atom++;
    }
    added.forEach(({ site, shift, species }, k) => {
      const atom = this.firstAdded + k;
      this.positions.set(
        mat.apply(lattice.deformation, vec.add(sitePosition(lattice, site), shift)),
        3 * atom,
      );
      this.species[atom] = species;
      this.siteOf[atom] = this.indexOf(site);
    });
  }

  /** The cell's deformed vectors, one for each direction in which it repeats. */
  get periods(): Vector3[] {
    const { lattice } = this.crystal;
    return mat.transpose(mat.multiply(deformedCell(lattice), this.shape.vectors)).slice(0, lattice.dimension);
  }

  /** The number of a site, or of any of its images. */
  indexOf({ cell, index }: SiteId): number {
    return this.motifSize * this.grid.indexOf(cell[0], cell[1], cell[2]) + index;
  }

  /** Fills `siteCells` and `twins`, and returns the position of each site. */
  private placeSites(middle: Vector3): Float64Array {
    const { crystal, shape, grid, siteCells, motifSize } = this;
    const { lattice } = crystal;
    const matrix = cellMatrix(lattice);
    const steps = adjacentCells(lattice.dimension)
      .slice(1)
      .map((step) => mat.apply(shape.vectors, step));
    // Stepping by T changes the squared distance of the integer coordinates ξ by ξ · 2AᵀAT + |AT|².
    const planes = steps.flatMap((step) => {
      const vector = mat.apply(matrix, step);
      return [...vec.scale(mat.apply(mat.transpose(matrix), vector), 2), vec.dot(vector, vector), ...step];
    });
    const motif = motifOf(crystal).flatMap(({ position }) => [
      ...mat.apply(mat.inverse(matrix), vec.sub(position, middle)),
      ...mat.apply(lattice.deformation, position),
    ]);
    const matrices = [grid.fromGrid, mat.inverse(shape.vectors), shape.vectors, deformedCell(lattice)].flat(
      2,
    );
    return withArena((arena) => {
      const [cells, positions, faces] = [
        arena.integers(siteCells),
        arena.doubles(siteCells.length),
        arena.integers(shape.sites),
      ];
      const points = [shape.sites, grid.counts[1], grid.counts[2], arena.doubles(matrices)];
      const images = [steps.length, arena.doubles(planes), TIE * lattice.spacing ** 2];
      kernels.call(
        "placeSites",
        ...points,
        motifSize,
        arena.doubles(motif),
        ...images,
        cells,
        positions,
        faces,
      );
      siteCells.set(cells);
      faces.forEach((tied, site) => {
        for (; tied !== 0; tied &= tied - 1)
          this.twins.push({
            site,
            cell: vec.add(vec.at(siteCells, site), steps[31 - Math.clz32(tied & -tied)]),
          });
      });
      return positions.slice();
    });
  }
}
