import { InputError, speciesIndex, type Vector3 } from "@optatc/core";
import { motifOf, type Crystal, type SiteId } from "@optatc/lattice";
import type { StructureAtoms, StructureFinding } from "@optatc/structures";

/** An atom that a defect brings. */
export interface AddedAtom {
  /** The site that it belongs to. */
  readonly site: SiteId;
  /** Its undeformed position relative to that site. */
  readonly shift: Vector3;
  /** An index into the potential's species. */
  readonly species: number;
}

/** A point defect as a change to the list of atoms. */
export interface PlacedDefect {
  /** The undeformed points that atoms must surround: one for a small defect, and several that trace a wide one. */
  readonly centres: readonly Vector3[];
  /** The sites whose atoms it removes. */
  readonly removed: readonly SiteId[];
  /** The atoms that it adds. */
  readonly added: readonly AddedAtom[];
}

/** Several defects as one. */
export function asOne(defects: readonly PlacedDefect[]): PlacedDefect {
  return {
    centres: defects.flatMap(({ centres }) => centres),
    removed: defects.flatMap(({ removed }) => removed),
    added: defects.flatMap(({ added }) => added),
  };
}

/** The keys of a point defect. Each kind reads those that it needs. */
export interface DefectKeys {
  /** The position in the conventional cell's axes. Default: the origin, or the largest hole for an interstitial. */
  readonly at?: readonly number[];
  /** The foreign atom; in a dumbbell, one of the two. Default: the host. */
  readonly element?: string;
  /** A dumbbell's or crowdion's axis in the conventional cell's axes. Default: the first axis, or the closest row. */
  readonly direction?: readonly number[];
  /** Puts an interstitial in the hole of this kind that is nearest to `at`. */
  readonly site?: "octahedral" | "tetrahedral";
  /** The share of the way towards a vacancy at which its nearest neighbours start. Default: 0. */
  readonly inward?: number;
  /** The undeformed radius of a void or loop. */
  readonly radius?: number;
  /** In place of `radius`: the number of atoms that a void or loop removes or adds. */
  readonly count?: number;
  /** A loop's Burgers vector in the conventional cell's axes. */
  readonly burgers?: readonly number[];
  /** The Miller indices of a loop's plane. Default: the plane normal to `burgers`. */
  readonly plane?: readonly number[];
  /** Whether a loop adds atoms or removes them. Default: `interstitial`. */
  readonly type?: "interstitial" | "vacancy";
  /** A structure's cell or cluster. */
  readonly atoms?: StructureAtoms;
  /** Is told what a structure was found to hold, before it is relaxed. */
  readonly onFound?: (found: StructureFinding) => void;
}

/** The species of `element`, or without one the species that the perfect crystal has at `site`. */
export function speciesAt(
  crystal: Crystal,
  site: SiteId,
  element: string | undefined,
  label: string,
): number {
  const { potential } = crystal;
  if (element === undefined) return motifOf(crystal)[site.index].species;
  if (potential.species || element.toLowerCase() === crystal.element?.toLowerCase())
    return speciesIndex(potential, element);
  throw new InputError(
    `${label}: ${potential.name} has one species, so it has no "${element}". Use an alloy potential.`,
  );
}
