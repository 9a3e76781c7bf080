import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { cellMatrix, nearestDistance, obtuseBasis, type Lattice } from "./lattice.js";
import { PointBins } from "./nearby.js";
import { congruences, fractionsOf, type Decorated } from "./space-group.js";

/** A periodic cell of atoms. */
export interface Cell {
  /** One, two or three periods. */
  readonly basis: readonly Vector3[];
  /** Where the atoms sit. */
  readonly motif: readonly Vector3[];
  /** The species of each. */
  readonly species: readonly number[];
}

/** Atoms in a periodic cell, to find quickly the one that has an image within `reach` of a point. */
export class PeriodicAtoms {
  private readonly toCells: Matrix3;
  private readonly bins: PointBins;
  private readonly images: { atom: number; position: Vector3 }[] = [];
  private count = 0;

  constructor(
    private readonly basis: readonly Vector3[],
    private readonly reach: number,
  ) {
    this.toCells = mat.toBasis(basis);
    this.bins = new PointBins(reach);
  }

  /** Adds an atom, with those of its images that lie within reach of the cell. */
  add(position: Vector3): void {
    const inside = this.wrapped(position);
    let images = [inside];
    this.basis.forEach((period, axis) => {
      const [fraction, margin] = [
        vec.dot(this.toCells[axis], inside),
        this.reach * vec.norm(this.toCells[axis]),
      ];
      const steps = [0, ...(fraction < margin ? [1] : []), ...(fraction > 1 - margin ? [-1] : [])];
      images = images.flatMap((image) => steps.map((step) => vec.add(image, period, step)));
    });
    for (const image of images) {
      this.bins.add(image);
      this.images.push({ atom: this.count, position: image });
    }
    this.count++;
  }

  /** The number of an atom within reach of a point, and the vector from it to the point. */
  near(point: Vector3): { atom: number; gap: Vector3 } | undefined {
    const inside = this.wrapped(point);
    const found = this.images[this.bins.near(inside) ?? -1];
    return found && { atom: found.atom, gap: vec.sub(inside, found.position) };
  }

  private wrapped(point: Vector3): Vector3 {
    return vec.sub(point, vec.combine(this.basis, mat.apply(this.toCells, point).map(Math.floor)));
  }
}

/** The cell that is `order` times smaller, if `step`, an integer vector over that prime, is a period of its atoms. */
function divided(cell: Cell, step: Vector3, order: number, tolerance: number): Cell | undefined {
  const { basis, motif, species } = cell;
  const axis = step.findIndex((value) => value % order !== 0);
  let multiple = 1;
  while ((((multiple * step[axis]) % order) + order) % order !== 1) multiple++;
  const period = vec.combine(
    basis,
    step.map((value) => ((((multiple * value) % order) + order) % order) / order),
  );
  const smaller = obtuseBasis(basis.with(axis, period));
  const kept = new PeriodicAtoms(smaller, tolerance);
  const groups: { position: Vector3; species: number; count: number; drift: Vector3 }[] = [];
  for (const [atom, position] of motif.entries()) {
    const twin = kept.near(position);
    if (twin) {
      const group = groups[twin.atom];
      if (group.species !== species[atom]) return undefined;
      group.count++;
      group.drift = vec.add(group.drift, twin.gap, 1 / order);
    } else {
      groups.push({ position, species: species[atom], count: 1, drift: vec.zero });
      kept.add(position);
    }
  }
  if (groups.some(({ count }) => count !== order)) return undefined;
  return {
    basis: smaller,
    motif: groups.map(({ position, drift }) => vec.add(position, drift)),
    species: groups.map((group) => group.species),
  };
}

/** The smallest cell of the same crystal. Atoms within `tolerance`, a length, of each other's images merge at their mean. */
export function primitiveCell(cell: Cell, tolerance: number): Cell {
  const { basis, motif, species } = cell;
  const toCells = mat.toBasis(basis);
  const atoms = new PeriodicAtoms(basis, 2 * tolerance);
  for (const position of motif) atoms.add(position);
  // A flaw that breaks one period lies at either end of the step that failed. It breaks most others, so it is tried first.
  let suspects: Vector3[] = [];
  const isPeriod = (period: Vector3): boolean => {
    const breaks = (atom: number): boolean =>
      species[atoms.near(vec.add(motif[atom], period))?.atom ?? -1] !== species[atom];
    const arriving = suspects.flatMap((point) => atoms.near(vec.sub(point, period))?.atom ?? []);
    const leaving = suspects.flatMap((point) => atoms.near(point)?.atom ?? []);
    if ([...arriving, ...leaving].some(breaks)) return false;
    const failed = motif.find((_, atom) => breaks(atom));
    if (failed) suspects = [failed, vec.add(failed, period)];
    return !failed;
  };
  // If there is any shorter period, some prime multiple of one is a vector of this cell.
  for (let order = 2, rest = motif.length; rest > 1; order++) {
    if (rest % order !== 0) continue;
    while (rest % order === 0) rest /= order;
    for (let m = 1; m < motif.length; m++) {
      if (species[m] !== species[0]) continue;
      const step = vec.from(
        mat.apply(toCells, vec.sub(motif[m], motif[0])).map((value) => Math.round(order * value)),
      );
      const period = vec.scale(vec.combine(basis, step), 1 / order);
      const reaches = vec.norm(vec.sub(vec.sub(motif[m], motif[0]), period)) < 2 * tolerance;
      if (step.every((value) => value % order === 0) || !reaches || !isPeriod(period)) continue;
      const smaller = divided(cell, step, order, tolerance);
      if (smaller) return primitiveCell(smaller, tolerance);
    }
  }
  return cell;
}

/** The undeformed lattice of a cell, with its first atom at the origin and the others near it. */
export function latticeOf(
  { basis: given, motif: atoms }: Omit<Cell, "species">,
  axes: readonly Vector3[],
): Lattice {
  const basis = obtuseBasis(given);
  const toCells = mat.toBasis(basis);
  const motif = atoms.map((position) => {
    const place = vec.sub(position, atoms[0]);
    return vec.sub(
      place,
      vec.combine(
        basis,
        mat.apply(toCells, place).map((value) => Math.round(value - 1e-6)),
      ),
    );
  });
  return {
    name: "custom",
    dimension: basis.length,
    a: vec.norm(axes[0]),
    basis,
    axes,
    deformation: mat.identity,
    spacing: nearestDistance(basis, motif),
    ...(motif.length > 1 && { motif }),
  };
}

/** The symmetric square root of a positive definite matrix near the identity, by Newton's method. */
function squareRoot(matrix: Matrix3): Matrix3 {
  let root = mat.identity;
  for (let step = 0; step < 5; step++) {
    const [last, quotient] = [root, mat.multiply(mat.inverse(root), matrix)];
    root = mat.of((i, j) => (last[i][j] + quotient[i][j]) / 2);
  }
  return root;
}

/** An undeformed lattice that has exactly those symmetries which the given one has within `tolerance` spacings. */
export function symmetrised(crystal: Decorated, tolerance: number): Lattice {
  const { lattice } = crystal;
  const group = congruences(crystal, crystal, tolerance);
  const fractions = fractionsOf(lattice);
  const mean = fractions.map(() => vec.zero);
  for (const { turn, images } of group) {
    const turned = fractions.map((place, m) => vec.sub(mat.apply(turn, place), images[m].offset));
    const shift = turned.reduce(
      (sum, place, m) => vec.add(sum, vec.sub(fractions[images[m].to], place), 1 / turned.length),
      vec.zero,
    );
    images.forEach(
      ({ to }, m) => (mean[to] = vec.add(mean[to], vec.add(turned[m], shift), 1 / group.length)),
    );
  }
  const squares = group.map(({ rotation }) => mat.multiply(mat.transpose(rotation), rotation));
  const stretch = squareRoot(
    mat.of((i, j) => squares.reduce((sum, square) => sum + square[i][j], 0) / group.length),
  );
  const cell = mat.multiply(stretch, cellMatrix(lattice));
  return latticeOf(
    {
      basis: lattice.basis.map((vector) => mat.apply(stretch, vector)),
      motif: mean.map((place) => mat.apply(cell, place)),
    },
    lattice.axes.map((axis) => mat.apply(stretch, axis)),
  );
}
