import { InputError, type Vector3 } from "@optatc/core";
import { nearestSites, sitePosition, type Crystal, type Lattice } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { speciesAt, type DefectKeys, type PlacedDefect } from "./edit.js";
import { siteAt } from "./sites.js";

/** Neighbours count as the nearest up to this many times the least distance, which takes in all twelve of hcp. */
const FIRST_SHELL = 1.05;
/** Neighbours that start further in than this would crowd one another. */
const MOST_INWARD = 0.4;

/** The nearest neighbours of the site at an undeformed point. */
export function firstShell(lattice: Lattice, centre: Vector3): ReturnType<typeof nearestSites> {
  return nearestSites(lattice, centre, 2, FIRST_SHELL).slice(1);
}

/** Removes one atom. With `inward`, its nearest neighbours start that share of the way towards the empty site. */
export function vacancy(
  crystal: Crystal,
  { at, element, inward = 0 }: DefectKeys,
  label: string,
): PlacedDefect {
  const site = siteAt(crystal, at, label);
  // An element means nothing here, but a misspelt one is still worth a refusal.
  speciesAt(crystal, site, element, label);
  if (!(inward >= 0 && inward <= MOST_INWARD))
    throw new InputError(`${label}: inward is ${inward}. Give a share from 0 to ${MOST_INWARD}.`);
  const centre = sitePosition(crystal.lattice, site);
  const neighbours = inward > 0 ? firstShell(crystal.lattice, centre) : [];
  return {
    centres: [centre],
    removed: [site, ...neighbours.map((other) => other.site)],
    added: neighbours.map((other) => ({
      site: other.site,
      shift: vec.scale(other.offset, -inward),
      species: speciesAt(crystal, other.site, undefined, label),
    })),
  };
}
