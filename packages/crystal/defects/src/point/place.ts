import { didYouMean, InputError } from "@optatc/core";
import { PointBins, siteKey, sitePosition, type Crystal } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import type { PlacedDefect } from "./edit.js";
import { DEFECT_KINDS, type PointDefect } from "./kinds.js";

/** Atoms closer than this many spacings are taken to be on one spot. */
const CLOSEST = 0.25;

function place(crystal: Crystal, defect: PointDefect, label: string): PlacedDefect {
  if (Object.hasOwn(DEFECT_KINDS, defect.kind))
    return DEFECT_KINDS[defect.kind].place(crystal, defect, label);
  const kinds = Object.keys(DEFECT_KINDS);
  throw new InputError(
    `${label} is of no known kind. Use one of ${kinds.join(", ")}. ${didYouMean(String(defect.kind), kinds)}`.trim(),
  );
}

function labelsOf(defects: readonly PointDefect[]): string[] {
  return defects.map((defect, k) => `Defect ${k + 1} (${defect.kind})`);
}

/** Refuses defects that, as they were placed, empty a site twice or put two atoms on one spot. */
export function refuseOverlaps(
  { lattice }: Crystal,
  defects: readonly PointDefect[],
  placed: readonly PlacedDefect[],
): void {
  const labels = labelsOf(defects);
  const emptied = new Set<string>();
  placed.forEach(({ removed }, k) => {
    for (const key of removed.map(siteKey)) {
      if (emptied.has(key))
        throw new InputError(`${labels[k]} is on the same site as an earlier defect. Change its "at".`);
      emptied.add(key);
    }
  });
  const closest = CLOSEST * lattice.spacing;
  const taken = new PointBins(closest);
  placed.forEach(({ added }, k) => {
    for (const { site, shift } of added) {
      const position = vec.add(sitePosition(lattice, site), shift);
      if (taken.hasNear(position) || (!emptied.has(siteKey(site)) && vec.norm(shift) < closest)) {
        throw new InputError(
          `${labels[k]} puts two atoms on one spot. ${defects[k].atoms ? "Remove any atom that it lists twice, or move" : "Move"} it with "at", or use a dumbbell to share a site.`,
        );
      }
      taken.add(position);
    }
  });
}

/** Turns point defects into removed and added atoms, and checks that no two atoms share a spot. */
export function placeDefects(crystal: Crystal, defects: readonly PointDefect[]): PlacedDefect[] {
  const labels = labelsOf(defects);
  const placed = defects.map((defect, k) => place(crystal, defect, labels[k]));
  refuseOverlaps(crystal, defects, placed);
  return placed;
}
