import type { Solution } from "@optatc/core";
import { asOne, footprintOf, placeDefects, type Footprint, type Problem } from "@optatc/defects";
import type { Crystal } from "@optatc/lattice";
import { defined, type MarkResult } from "@optatc/results";
import { namesOf } from "@optatc/studies";

/** A footprint in the layout of a result. `names` are those of the species. */
export function footprintResult(footprint: Footprint, names: readonly string[]): MarkResult[] {
  return footprint.map(({ species, position, firm }) => defined({ element: names[species], position, firm }));
}

/** The footprint that a result holds. */
export function footprintFrom(marks: readonly MarkResult[], crystal: Crystal): Footprint {
  return marks.map(({ element, position, firm }) => ({
    species: namesOf(crystal).indexOf(element as string),
    position,
    firm,
  }));
}

/** The footprint of a relaxed interstitial, dumbbell or crowdion, alone in the crystal. Nothing for any other problem. */
export function interstitialFootprint(
  { crystal, defects = [], dislocation, planar }: Problem,
  solution: Solution,
): MarkResult[] | undefined {
  if (
    dislocation ||
    planar ||
    defects.length !== 1 ||
    !["interstitial", "dumbbell", "crowdion"].includes(defects[0].kind)
  )
    return undefined;
  const placed = [asOne(placeDefects(crystal, defects))];
  return footprintResult(footprintOf({ crystal, defects: placed }, solution.atoms()), namesOf(crystal));
}
