import { InputError } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { placeOnLine } from "../dislocation/on-line.js";
import { gapFor } from "../point/extent.js";
import { placeDefects } from "../point/place.js";
import type { Problem } from "../problem.js";
import type { Boundary, Contribution } from "../reference.js";

/** The point defects, as changes to the list of atoms. */
export function pointDefectPart(problem: Problem, crystal: Crystal, boundary: Boundary): Contribution {
  const { dislocation, defects: given = [] } = problem;
  const defects = dislocation ? placeOnLine(dislocation, crystal, given) : placeDefects(crystal, given);
  const outside = defects.findIndex(({ centres }) => centres.some((centre) => boundary.depth(centre) <= 0));
  if (outside >= 0) {
    throw new InputError(
      `Defect ${outside + 1} lies outside the body or on its boundary. Move it inside, or enlarge the body.`,
    );
  }
  const centreGap = Math.max(0, ...defects.map(({ removed }) => gapFor(removed.length)));
  return { defects, centres: defects.flatMap(({ centres }) => centres), demands: { centreGap } };
}
