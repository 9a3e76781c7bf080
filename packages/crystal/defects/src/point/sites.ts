import { InputError, type Vector3 } from "@optatc/core";
import { fromAxes, motifOf, nearestSite, sitePosition, type Crystal, type SiteId } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { FileAxes, toAxes } from "@optatc/structures";

/** A position within this many spacings of a site means that site, so that 0.333 can stand for a third. */
const SITE_TOLERANCE = 5e-3;
/** However far the motif has relaxed, a position this many spacings from every site is between them. */
const BETWEEN_SITES = 0.25;
/** The most sites that a message lists. */
const MOST_LISTED = 12;

/** The site that an undeformed point means, if any: it is there now, or was before the atoms of the cell relaxed. */
export function siteNear({ lattice, motifShift = 0 }: Crystal, point: Vector3): SiteId | undefined {
  const { site, shift } = nearestSite(lattice, point);
  const slack = Math.min(SITE_TOLERANCE + motifShift / lattice.spacing, BETWEEN_SITES);
  return vec.norm(shift) <= slack * lattice.spacing ? site : undefined;
}

/** The name of a species of a crystal's potential. */
export function speciesName({ potential, element }: Crystal, species: number): string {
  return potential.species?.[species] ?? element ?? "X";
}

/** Coordinates as a message gives them. */
export function spelt(values: readonly number[]): string {
  return `[${values.map((value) => Number(value.toFixed(4)) + 0).join(", ")}]`;
}

/** The atoms of one primitive cell for a message, in the crystal's axes or in its file's. */
export function listSites(crystal: Crystal, file?: FileAxes): string {
  const { lattice } = crystal;
  const motif = motifOf(crystal);
  const listed = motif.slice(0, MOST_LISTED).map(({ position, species }) => {
    const at = file ? file.inFile(position) : toAxes(lattice, position);
    return `${speciesName(crystal, species)} at ${spelt(at.map((value) => value - Math.floor(value + 1e-4)))}`;
  });
  return `${listed.join(", ")}${motif.length > MOST_LISTED ? `, ${motif.length - MOST_LISTED} more` : ""} and their images`;
}

/** What is at an undeformed point, for a message. */
export function describePoint(crystal: Crystal, point: Vector3): string {
  const site = siteNear(crystal, point);
  const nearest = site ?? nearestSite(crystal.lattice, point).site;
  const element = speciesName(crystal, motifOf(crystal)[nearest.index].species);
  const distance = vec.norm(vec.sub(point, sitePosition(crystal.lattice, nearest)));
  return site ? `a site of ${element}` : `a point ${distance.toFixed(2)} Å from the nearest ${element}`;
}

/** The site that `at` names, by default the origin. `label` names the defect or force in errors. */
export function siteAt(crystal: Crystal, at: readonly number[] | undefined, label: string): SiteId {
  const { lattice, file } = crystal;
  const site = siteNear(crystal, at ? fromAxes(lattice, at, `${label}: at`) : vec.zero);
  if (site) return site;
  const inFile = file
    ? ` To use the coordinates of ${file.name} instead, add --frame file (crystal.frame = "file"). It has ${listSites(crystal, new FileAxes(lattice, file))}.`
    : "";
  throw new InputError(
    `${label}: at = [${at?.join(", ")}] is not a site of the ${lattice.name} lattice. In units of the cell's axes, the sites are ${listSites(crystal)}.${inFile}`,
  );
}
