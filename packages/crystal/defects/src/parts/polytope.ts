import { InputError, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import type { Lattice } from "@optatc/lattice";
import { PROBLEM_LIMITS } from "../limits.js";
import type { Body } from "../problem.js";
import type { Boundary } from "../reference.js";

/** No body reaches this many spacings from the origin. */
const FARTHEST = 1e7;

interface Face {
  readonly normal: Vector3;
  readonly offset: number;
}

/** Every way to choose `count` of the items. */
function* choices<T>(items: readonly T[], count: number, from = 0): Generator<T[]> {
  if (count === 0) return yield [];
  for (let k = from; k < items.length; k++)
    for (const rest of choices(items, count - 1, k + 1)) yield [items[k], ...rest];
}

/** A bounded convex body. */
export class Polytope implements Boundary {
  /** The mean of its corners. */
  readonly middle: Vector3;
  /** The distance from `middle` to the furthest corner. */
  readonly radius: number;
  /** The body's volume, roughly: that of its bounding box. */
  readonly volume: number;
  /** Its corners. */
  readonly corners: Vector3[] = [];
  private readonly faces: Face[];

  constructor(body: Body, { dimension, spacing }: Lattice) {
    if (body.faces.length > PROBLEM_LIMITS.faces)
      throw new InputError(`The body has over ${PROBLEM_LIMITS.faces} faces. Use fewer.`);
    // Faces move inward by a hair, so that sites on them count as outside whatever the rounding.
    this.faces = body.faces.map(({ normal, offset }, k) => {
      const length = Math.hypot(...normal);
      if (
        !(length > 0 && Number.isFinite(length + offset)) ||
        normal.slice(dimension).some((value) => value !== 0)
      ) {
        throw new InputError(
          `Face ${k + 1} of the body needs a non-zero normal of ${dimension} numbers and a finite offset.`,
        );
      }
      return { normal: vec.scale(vec.from(normal), 1 / length), offset: offset / length - 1e-7 * spacing };
    });
    const far = FARTHEST * spacing;
    const walls = mat.identity
      .slice(0, dimension)
      .flatMap((axis) => [1, -1].map((sign) => ({ normal: vec.scale(axis, sign), offset: far })));
    const { corners } = this;
    for (const chosen of choices([...this.faces, ...walls], dimension)) {
      const normals = mat.from(chosen.map((face) => face.normal));
      if (Math.abs(mat.determinant(normals)) < 1e-9) continue;
      const corner = mat.apply(mat.inverse(normals), vec.from(chosen.map((face) => face.offset)));
      if (this.depth(corner) > -1e-6 * spacing) corners.push(corner);
    }
    if (corners.some((corner) => vec.norm(corner) > 0.99 * far)) {
      throw new InputError(
        `The body is open, or reaches beyond ${FARTHEST} spacings. Add faces that close it; normals point outward.`,
      );
    }
    this.middle = vec.mean(corners);
    if (!(this.depth(this.middle) > spacing / 2)) {
      throw new InputError(
        "The body is empty, or thinner than one atomic spacing. Check its faces; normals point outward.",
      );
    }
    this.radius = corners.reduce((most, corner) => Math.max(most, vec.norm(vec.sub(corner, this.middle))), 0);
    const width = (axis: number): number =>
      corners.reduce((most, corner) => Math.max(most, 2 * Math.abs(corner[axis] - this.middle[axis])), 0);
    this.volume = [0, 1, 2].slice(0, dimension).reduce((product, axis) => product * width(axis), 1);
  }

  /** The distance from a point to the nearest face's plane; negative outside. */
  depth(point: Vector3): number {
    let least = Infinity;
    for (const { normal, offset } of this.faces) least = Math.min(least, offset - vec.dot(normal, point));
    return least;
  }
}
