import type { Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { Problem } from "../problem.js";
import type { Contribution } from "../reference.js";
import { checkedField, fieldKeeps, imageOf } from "./fields.js";
import { Polytope } from "./polytope.js";

/** A corner whose image lies this many spacings outside the body has no partner. */
const OUTSIDE = 1e-5;

/** A finite body whose boundary is held. */
export function bodyPart({ body }: Problem, { lattice }: Crystal): Contribution | undefined {
  if (!body) return undefined;
  const boundary = new Polytope(body, lattice);
  const prescribed = body.displacement && checkedField(body.displacement, "The body's displacement", lattice);
  const [forward, back] = [lattice.deformation, mat.inverse(lattice.deformation)];
  return {
    boundary,
    prescribed,
    keeps(isometry, points) {
      // An isometry that takes a convex body into itself takes it onto itself.
      const fits = boundary.corners.every(
        (corner) =>
          boundary.depth(mat.apply(back, imageOf(isometry, mat.apply(forward, corner)))) >
          -OUTSIDE * lattice.spacing,
      );
      if (!fits || !prescribed) return fits;
      // A rigid shift of the whole boundary breaks nothing.
      const held = [...points()].filter((point) => boundary.depth(mat.apply(back, point)) <= 0);
      const shift = vec.mean(boundary.corners.map((corner) => prescribed(mat.apply(forward, corner))));
      return fieldKeeps((point) => vec.sub(prescribed(point), shift))(isometry, () => held);
    },
  };
}
