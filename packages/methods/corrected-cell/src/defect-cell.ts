import type { Matrix3, Vector3 } from "@optatc/core";
import type { PlacedDefect } from "@optatc/defects";
import {
  cellMatrix,
  deformedCell,
  motifOf,
  sitePosition,
  type Crystal,
  type Grid,
  type SiteId,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { type Shape } from "./shape.js";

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

/** The vectors from a cell to those that touch it, in integer coordinates. */
function adjacentImages({ lattice }: Crystal, { vectors }: Shape): Vector3[] {
  const steps = Array.from({ length: 3 ** lattice.dimension }, (_, code) =>
    vec.from(lattice.basis.map((_, axis) => ((Math.floor(code / 3 ** axis) + 1) % 3) - 1)),
  );
  return steps.slice(1).map((step) => mat.apply(vectors, step));
}

/** How much step k changes the squared distance of a place. `planes` holds four numbers for each step. */
function gainOf(planes: Float64Array, k: number, place: Float64Array): number {
  return (
    planes[4 * k] * place[0] + planes[4 * k + 1] * place[1] + planes[4 * k + 2] * place[2] + planes[4 * k + 3]
  );
}

/** The first step that changes it by less than `limit`, or −1. */
function firstBelow(planes: Float64Array, place: Float64Array, limit: number): number {
  for (let k = 0; 4 * k < planes.length; k++) if (gainOf(planes, k, place) < limit) return k;
  return -1;
}

/**
 * A periodic cell with defects in it. Each site stands at its image nearest to them. The atoms are those of the
 * sites that keep theirs, and then the added ones.
 */
export class DefectCell {
  readonly crystal: Crystal;
  readonly shape: Shape;
  readonly grid: Grid;
  readonly defects: readonly PlacedDefect[];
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
    crystal: Crystal,
    shape: Shape,
    grid: Grid,
    defects: readonly PlacedDefect[],
    centres: readonly Vector3[],
  ) {
    const { lattice } = crystal;
    const motif = motifOf(crystal);
    this.crystal = crystal;
    this.shape = shape;
    this.grid = grid;
    this.defects = defects;
    this.motifSize = motif.length;
    this.siteCells = new Int32Array(3 * shape.sites);
    const points = editedPoints(crystal, defects);
    this.editedPositions = Float64Array.from(
      points.flatMap((point) => mat.apply(lattice.deformation, point)),
    );
    this.isolated = shape.width > spreadOf([...centres, ...points]) + 2 * crystal.potential.cutoff;
    this.placeSites(middleOf([...centres, ...points]));

    const removed = defects.flatMap((defect) => defect.removed);
    const added = defects.flatMap((defect) => defect.added);
    this.atomAt = new Int32Array(shape.sites);
    for (const site of removed) this.atomAt[this.indexOf(site)] = -1;
    this.firstAdded = shape.sites - removed.length;
    this.siteOf = new Int32Array(this.firstAdded + added.length);
    this.species = new Int32Array(this.siteOf.length);
    this.positions = new Float64Array(3 * this.siteOf.length);
    const matrix = Float64Array.from(deformedCell(lattice).flat());
    const offsets = motif.map(({ position }) => mat.apply(lattice.deformation, position));
    const { siteCells: cells } = this;
    for (let site = 0, atom = 0; site < shape.sites; site++) {
      if (this.atomAt[site] < 0) continue;
      const m = site % motif.length;
      for (let c = 0; c < 3; c++) {
        this.positions[3 * atom + c] =
          offsets[m][c] +
          matrix[3 * c] * cells[3 * site] +
          matrix[3 * c + 1] * cells[3 * site + 1] +
          matrix[3 * c + 2] * cells[3 * site + 2];
      }
      this.species[atom] = motif[m].species;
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

  private placeSites(middle: Vector3): void {
    const { crystal, shape, grid, siteCells } = this;
    const matrix: Matrix3 = cellMatrix(crystal.lattice);
    const [toCells, toImages] = [mat.inverse(matrix), mat.inverse(shape.vectors)];
    const steps = adjacentImages(crystal, shape);
    // Stepping by T changes the squared distance of the integer coordinates ξ by ξ · 2AᵀAT + |AT|².
    const planes = Float64Array.from(
      steps.flatMap((step) => {
        const vector = mat.apply(matrix, step);
        return [...vec.scale(mat.apply(mat.transpose(matrix), vector), 2), vec.dot(vector, vector)];
      }),
    );
    const tie = TIE * crystal.lattice.spacing ** 2;
    const offsets = motifOf(crystal).map(({ position }) => mat.apply(toCells, vec.sub(position, middle)));
    const place = new Float64Array(3);
    const move = (site: number, step: Vector3, times: number): void => {
      for (let c = 0; c < 3; c++) {
        siteCells[3 * site + c] += times * step[c];
        place[c] += times * step[c];
      }
    };
    const periods = mat.transpose(shape.vectors);
    for (let site = 0; site < shape.sites; site++) {
      place.set(offsets[site % offsets.length]);
      move(site, grid.cellAt(Math.floor(site / offsets.length)), 1);
      for (let axis = 0; axis < 3; axis++) {
        const row = toImages[axis];
        move(site, periods[axis], -Math.round(row[0] * place[0] + row[1] * place[1] + row[2] * place[2]));
      }
      for (let k = firstBelow(planes, place, -tie); k >= 0; k = firstBelow(planes, place, -tie))
        move(site, steps[k], 1);
      if (firstBelow(planes, place, tie) < 0) continue;
      for (let k = 0; k < steps.length; k++)
        if (gainOf(planes, k, place) < tie)
          this.twins.push({ site, cell: vec.add(vec.at(siteCells, site), steps[k]) });
    }
  }
}
