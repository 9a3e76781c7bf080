import { OPENINGS, type Exterior, type Solution } from "@optatc/core";
import { minimise } from "@optatc/search";
import { lowestState, slabExterior, type Plane } from "@optatc/slab";
import { above, distinct } from "../states/list.js";
import type { PlanarOptions } from "./request.js";

/** A slab, and what adds to its solutions all that was learnt before it was built. */
export interface Prepared {
  readonly exterior: Exterior;
  described(solution: Solution): Solution;
}

/** The minimum in a slab of one size, from the solution of another if there is one. */
export async function minimumIn(exterior: Exterior, size: number, start?: Solution): Promise<Solution> {
  const coupled = exterior.couple(size);
  try {
    return await coupled.solve(await coupled.guess(start), minimise);
  } finally {
    coupled.dispose();
  }
}

/** The slab of a plane alone. A boundary, or a plane whose soft modes are followed, starts from the lowest state that a search finds. */
export async function lowestSlab(plane: Plane, options: PlanarOptions): Promise<Prepared> {
  const isBoundary = plane.planar.kind === "boundary";
  if (!isBoundary && !options.followSoftMode)
    return {
      exterior: slabExterior(plane, { layout: plane.layouts[0] }, options),
      described: (solution) => solution,
    };
  const { lowest, states, count } = await lowestState(plane, options.search ?? 0, options);
  const caveat = `${OPENINGS.boundarySearch} that ${count} starts reach, in a cell of one period. The error estimate does not cover that search: add --search to try more starts.`;
  return {
    exterior: slabExterior(plane, lowest, { ...options, followSoftMode: true }),
    described(solution) {
      const energy = solution.planarEnergy ?? solution.cleavageEnergy ?? NaN;
      return {
        ...solution,
        states: distinct([{ ...states[0], energy, stable: solution.stable }, ...above(states, energy)]),
        ...(count > 1 && { starts: count }),
        warnings: [...solution.warnings, ...(isBoundary ? [caveat] : [])],
      };
    },
  };
}
