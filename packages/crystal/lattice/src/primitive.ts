import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { cellMatrix, nearestDistance, obtuseBasis, type Lattice } from "./lattice.js";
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

/** Returns a function that gives the vector from atom m of a cell to the nearest image of a point, if it is short. */
export function separations(
  { basis, motif }: Omit<Cell, "species">,
  within: number,
): (point: Vector3, m: number) => Vector3 | undefined {
  const cell = mat.transpose(mat.from(basis));
  const inverse = mat.inverse(cell);
  const [p, q, r] = inverse;
  const limit = within * vec.norm(p);
  return (point, m) => {
    const x = point[0] - motif[m][0];
    const y = point[1] - motif[m][1];
    const z = point[2] - motif[m][2];
    const first = p[0] * x + p[1] * y + p[2] * z;
    if (Math.abs(first - Math.round(first)) > limit) return undefined;
    const whole = [first, vec.dot(q, [x, y, z]), vec.dot(r, [x, y, z])].map(Math.round);
    const gap = vec.sub([x, y, z], vec.combine(basis, whole));
    return vec.norm(gap) < within ? gap : undefined;
  };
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
  const kept = { basis: smaller, motif: [] as Vector3[] };
  const groups: { species: number; count: number; drift: Vector3 }[] = [];
  const gapTo = separations(kept, tolerance);
  for (const [atom, position] of motif.entries()) {
    const twin = groups.findIndex((group, m) => group.species === species[atom] && gapTo(position, m));
    if (twin >= 0) {
      groups[twin].count++;
      groups[twin].drift = vec.add(groups[twin].drift, gapTo(position, twin) ?? vec.zero, 1 / order);
    } else if (groups.push({ species: species[atom], count: 1, drift: vec.zero }) * order > motif.length)
      return undefined;
    else kept.motif.push(position);
  }
  if (groups.some(({ count }) => count !== order)) return undefined;
  return {
    basis: smaller,
    motif: kept.motif.map((position, m) => vec.add(position, groups[m].drift)),
    species: groups.map((group) => group.species),
  };
}

/** The smallest cell of the same crystal. Atoms within `tolerance`, a length, of each other's images merge at their mean. */
export function primitiveCell(cell: Cell, tolerance: number): Cell {
  const { basis, motif, species } = cell;
  const toCells = mat.inverse(mat.transpose(mat.from(basis)));
  const gapTo = separations(cell, 2 * tolerance);
  // If there is any shorter period, some prime multiple of one is a vector of this cell.
  for (let order = 2, rest = motif.length; rest > 1; order++) {
    if (rest % order !== 0) continue;
    while (rest % order === 0) rest /= order;
    for (let m = 1; m < motif.length; m++) {
      if (species[m] !== species[0]) continue;
      const step = vec.from(
        mat.apply(toCells, vec.sub(motif[m], motif[0])).map((value) => Math.round(order * value)),
      );
      const reached = vec.add(motif[0], vec.combine(basis, step), 1 / order);
      if (step.every((value) => value % order === 0) || !gapTo(reached, m)) continue;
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
  const toCells = mat.inverse(mat.transpose(mat.from(basis)));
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
