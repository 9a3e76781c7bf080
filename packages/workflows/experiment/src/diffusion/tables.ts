// Between the defect tables of an experiment and footprints.
import type { Vector3 } from "@optatc/core";
import { placedEditsOf, placeDefects, type Footprint, type PointDefect } from "@optatc/defects";
import { undeformedPoint, type Crystal } from "@optatc/lattice";
import { mat } from "@optatc/linalg";
import { namesOf } from "@optatc/studies";
import type { DefectTable } from "../input/types.js";

/** An undeformed point in the cell's axes. The rounding keeps a calculation's name the same from one start to the next. */
export function coordinatesOf({ lattice: { axes } }: Crystal, point: Vector3): number[] {
  return mat
    .apply(mat.toBasis(axes), point)
    .slice(0, axes.length)
    .map((x) => Number(x.toFixed(10)) + 0);
}

/** The footprint of a defect before it relaxes. */
export function unrelaxedFootprint(crystal: Crystal, table: DefectTable): Footprint {
  const { lost, gained } = placedEditsOf(crystal, placeDefects(crystal, [table as PointDefect]));
  const marks = [
    ...(table.kind === "substitution" ? [] : lost.map((atom) => ({ ...atom, species: -1 }))),
    ...gained,
  ];
  return marks.map(({ species, position }) => ({
    species,
    position: mat.apply(crystal.lattice.deformation, position),
    firm: true,
  }));
}

/** The vacancies and interstitials that relax into the state of an interstitial's footprint. */
export function interstitialTables(crystal: Crystal, footprint: Footprint): DefectTable[] {
  const firm = footprint.filter((mark) => mark.firm);
  const isWhole = firm.reduce((sum, { species }) => sum + (species < 0 ? -1 : 1), 0) === 1;
  return (isWhole ? firm : footprint)
    .toSorted((one, other) => one.species - other.species)
    .map(({ species, position }) => {
      const at = coordinatesOf(crystal, undeformedPoint(crystal.lattice, position));
      if (species < 0) return { kind: "vacancy", at };
      return {
        kind: "interstitial",
        at,
        ...(species !== crystal.species && { element: namesOf(crystal)[species] }),
      };
    });
}
