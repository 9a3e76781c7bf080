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

/** A text that is equal for equal sites. */
export function siteKey({ cell, index }: SiteId): string {
  return `${cell.join()}:${index}`;
}

/** The undeformed position of a site. */
export function sitePosition(lattice: Lattice, { cell, index }: SiteId): Vector3 {
  return vec.add(mat.apply(cellMatrix(lattice), cell), lattice.motif?.[index] ?? vec.zero);
}

/** Converts a position in the conventional cell's axes to an undeformed Cartesian one. `key` names it in errors. */
export function fromAxes(lattice: Lattice, values: readonly number[], key: string): Vector3 {
  const size = lattice.axes.length;
  const fits =
    values.length >= size && values.length <= 3 && values.slice(size).every((value) => value === 0);
  if (!fits || !values.every((value) => Math.abs(value) <= FARTHEST)) {
    throw new InputError(`${key} is [${values.join(", ")}]. Give ${size} numbers, none beyond ±${FARTHEST}.`);
  }
  return vec.combine(lattice.axes, values);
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
    for (let code = 0; code < 3 ** lattice.basis.length; code++) {
      const step = lattice.basis.map((_, axis) => ((Math.floor(code / 3 ** axis) + 1) % 3) - 1);
      const cell = vec.add(base, vec.from(step));
      const shift = vec.sub(point, mat.apply(matrix, cell));
      if (vec.norm(shift) >= least - 1e-9 * lattice.spacing) continue;
      [best, least] = [{ site: { cell, index }, shift }, vec.norm(shift)];
    }
  });
  return best;
}
