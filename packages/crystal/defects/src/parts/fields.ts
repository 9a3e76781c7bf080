import { InputError, type Vector3 } from "@optatc/core";
import type { Lattice } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { VectorField } from "../problem.js";
import type { Field3, Isometry, Keeps } from "../reference.js";

/** Two values that differ by less than this share are equal but for rounding. */
export const SAME = 1e-9;

/** Wraps a user's field, so that what it returns is checked. `name` names it in errors. */
export function checkedField(field: VectorField, name: string, lattice: Lattice): Field3 {
  return (position) => {
    const value = field(position);
    const count = lattice.basis.length;
    if (
      !(value?.length >= count) ||
      !Array.from(value).every((x, k) => Number.isFinite(x) && (k < count || x === 0))
    ) {
      throw new InputError(
        `${name} is [${String(value)}] at [${position.join(", ")}]. It must be ${count} finite numbers.`,
      );
    }
    return vec.from(value);
  };
}

/** Where an isometry takes a point. */
export function imageOf({ rotation, centre }: Isometry, point: Vector3): Vector3 {
  return vec.add(centre, mat.apply(rotation, vec.sub(point, centre)));
}

/** The test of whether a field turns with the crystal. */
export function fieldKeeps(field: Field3): Keeps {
  return (isometry, points) => {
    let [largest, worst] = [0, 0];
    for (const point of points()) {
      const turned = mat.apply(isometry.rotation, field(point));
      largest = Math.max(largest, vec.norm(turned));
      worst = Math.max(worst, vec.norm(vec.sub(turned, field(imageOf(isometry, point)))));
    }
    return worst <= SAME * largest;
  };
}
