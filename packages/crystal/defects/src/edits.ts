import type { EditedAtom, Edits, Vector3 } from "@optatc/core";
import { motifOf, siteKey, sitePosition, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { FileAxes, toAxes } from "@optatc/structures";
import type { AddedAtom, PlacedDefect } from "./point/edit.js";
import { placeDefects } from "./point/place.js";
import { speciesName } from "./point/sites.js";
import type { Problem } from "./problem.js";

/** Coordinates keep this many decimals, which drops the noise of a change of axes. */
const DIGITS = 9;

const rounded = (value: number): number => Number(value.toFixed(DIGITS)) + 0;

/**
 * The atoms that placed defects remove and add.
 * @param atOf - The `at` that names an undeformed point.
 */
export function namedEdits(
  crystal: Crystal,
  placed: readonly PlacedDefect[],
  atOf: (point: Vector3) => readonly number[],
): Edits {
  const { lattice } = crystal;
  const motif = motifOf(crystal);
  const emptied = new Map(placed.flatMap(({ removed }) => removed.map((site) => [siteKey(site), site])));
  const brought = placed.flatMap(({ added }) => added);
  // Of the atoms that come back to an emptied site, the nearest one of its own element is the one that was there.
  const returned = new Set(
    brought
      .toSorted((a, b) => vec.norm(a.shift) - vec.norm(b.shift))
      .filter(({ site, species }) => species === motif[site.index].species && emptied.delete(siteKey(site))),
  );
  const named = ({ site, shift, species }: AddedAtom): EditedAtom => {
    const point = vec.add(sitePosition(lattice, site), shift);
    return {
      element: speciesName(crystal, species),
      at: atOf(point).map(rounded),
      position: vec.from(mat.apply(lattice.deformation, point).map(rounded)),
    };
  };
  return {
    removed: [...emptied.values()].map((site) => named({ ...motif[site.index], site, shift: vec.zero })),
    added: brought.filter((atom) => !returned.has(atom)).map(named),
  };
}

/** The atoms that a problem's point defects remove and add. With the frame `file`, `at` is in the axes and origin of the crystal's file. */
export function editsOf({ crystal, defects = [] }: Problem, frame: "crystal" | "file" = "crystal"): Edits {
  const { lattice } = crystal;
  const file = frame === "file" && crystal.file && new FileAxes(lattice, crystal.file);
  return namedEdits(crystal, placeDefects(crystal, defects), (point) =>
    file ? file.inFile(point) : toAxes(lattice, point),
  );
}
