import { InputError, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { cellMatrix, type Lattice } from "./lattice.js";

/** A place of the perfect crystal. It need hold no atom, and need be no vertex of a mesh. */
export interface SiteId {
  /** The integer coordinates of its primitive cell. */
  readonly cell: Vector3;
  /** Its number in the motif. */
  readonly index: number;
}

/** Sites further out than this would overflow the mesh's integer coordinates. */
const FARTHEST = 1e6;
/** Indices may be this far from adding up to zero, so that 0.333 can stand for a third. */
const ROUNDED = 2e-3;

/** A text that is equal for equal sites. */
export function siteKey({ cell, index }: SiteId): string {
  return `${cell.join()}:${index}`;
}

/** The undeformed position of a site. */
export function sitePosition(lattice: Lattice, { cell, index }: SiteId): Vector3 {
  return vec.add(mat.apply(cellMatrix(lattice), cell), lattice.motif?.[index] ?? vec.zero);
}

/** Refuses four numbers that are no Miller-Bravais indices of the lattice. */
function checkMillerBravais({ axes, name }: Lattice, values: readonly number[], key: string): void {
  const [a, b, c = vec.zero] = axes;
  const errors = b
    ? [vec.dot(b, b) - vec.dot(a, a), 2 * vec.dot(a, b) + vec.dot(a, a), vec.dot(a, c), vec.dot(b, c)]
    : [];
  const given = `${key} is [${values.join(", ")}]`;
  if (axes.length < 3 || errors.some((error) => Math.abs(error) > 1e-6 * vec.dot(a, a)))
    throw new InputError(
      `${given}. Four indices need hexagonal axes: give ${axes.length} numbers for the ${name} lattice.`,
    );
  if (!(Math.abs(values[0] + values[1] + values[2]) <= ROUNDED))
    throw new InputError(`${given}. The first three Miller-Bravais indices must add up to zero.`);
}

/** The undeformed Cartesian normal of a plane with these Miller indices, or Miller-Bravais ones. `key` names it in errors. */
export function planeNormal(lattice: Lattice, indices: readonly number[], key: string): Vector3 {
  fromAxes(lattice, indices, key);
  const miller = indices.length === 4 ? [indices[0], indices[1], indices[3]] : indices;
  return mat.apply(mat.inverse(mat.from(lattice.axes)), vec.from(miller));
}

/**
 * Converts a position in the conventional cell's axes, or in Miller-Bravais indices, to an undeformed Cartesian one.
 * `key` names it in errors.
 */
export function fromAxes(lattice: Lattice, values: readonly number[], key: string): Vector3 {
  if (values.length === 4) {
    checkMillerBravais(lattice, values, key);
    return fromAxes(lattice, [values[0] - values[2], values[1] - values[2], values[3]], key);
  }
  const size = lattice.axes.length;
  const fits =
    values.length >= size && values.length <= 3 && values.slice(size).every((value) => value === 0);
  if (!fits || !values.every((value) => Math.abs(value) <= FARTHEST)) {
    throw new InputError(`${key} is [${values.join(", ")}]. Give ${size} numbers, none beyond ±${FARTHEST}.`);
  }
  return vec.combine(lattice.axes, values);
}

/** The integer steps to a cell itself, which comes first, and to those that touch it along the first `axes` axes. */
export function adjacentCells(axes: number): Vector3[] {
  const step = (code: number, axis: number): number => ((Math.floor(code / 3 ** axis) + 1) % 3) - 1;
  return Array.from({ length: 3 ** axes }, (_, code) => [step(code, 0), step(code, 1), step(code, 2)]);
}

/** The site closest to an undeformed position, and the position relative to it. */
export function nearestSite(lattice: Lattice, position: Vector3): { site: SiteId; shift: Vector3 } {
  const matrix = cellMatrix(lattice);
  const inverse = mat.inverse(matrix);
  let best = { site: { cell: vec.zero, index: 0 }, shift: position };
  let least = Infinity;
  (lattice.motif ?? [vec.zero]).forEach((offset, index) => {
    const point = vec.sub(position, offset);
    const base = vec.from(mat.apply(inverse, point).map(Math.round));
    for (const step of adjacentCells(lattice.basis.length)) {
      const cell = vec.add(base, step);
      const shift = vec.sub(point, mat.apply(matrix, cell));
      if (vec.norm(shift) >= least - 1e-9 * lattice.spacing) continue;
      [best, least] = [{ site: { cell, index }, shift }, vec.norm(shift)];
    }
  });
  return best;
}
