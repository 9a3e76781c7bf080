import type { Vector3 } from "@optatc/core";
import { sitePosition, type Lattice, type SiteId } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { OUTSIDE, SURFACE, type Occupancy } from "./occupancy.js";
import type { Belongs } from "./orient.js";
import { dualsOf } from "./sample.js";

/*
 * Distances of an atom from its site, each as the greater of some spacings and some standard deviations of the heat.
 * One atom in 10⁹ is shaken by 7 deviations, one in 10⁴ by 4.6, and one in 10³ by 4.
 */
/** An atom this far off is a defect by itself. */
const LOST = { spacings: 0.3, deviations: 7 };
/** An atom this far off belongs to any defect that it is joined to. A partial Burgers vector leaves more. */
const DISTURBED = { spacings: 0.2, deviations: 4.6 };
/** An atom this far off keeps its position if it is near a defect. */
const MOVED = { spacings: 0.05, deviations: 4 };
/** That many disturbed atoms together are a defect, as heat never joins so many. */
const CROWD = 8;
/** Moved atoms are kept up to this many links from the disturbed ones. The rest of the field is elastic. */
const HALO = 2;

/** Joined sites that are disturbed, by their numbers. Each is the image that keeps the patch in one piece. */
export interface Patch {
  /** The sites. */
  readonly sites: Map<number, SiteId>;
  /** Whether the patch meets its own periodic image, or runs from a cluster's surface to its inside. */
  leaves: boolean;
}

/** The atoms of a site. */
export function atomsAt({ first, next }: Occupancy, site: number): number[] {
  const atoms: number[] = [];
  for (let atom = first[site]; atom >= 0; atom = next[atom]) atoms.push(atom);
  return atoms;
}

/** Tells whether a site has anything but one atom, or has it further off than a threshold. */
function beyond(
  { first, next, distances, noise, depths }: Occupancy,
  threshold: typeof LOST,
): (site: number) => boolean {
  const limit = Math.max(threshold.spacings, threshold.deviations * noise);
  return (site) =>
    depths[site] !== OUTSIDE && (first[site] < 0 || next[first[site]] >= 0 || distances[first[site]] > limit);
}

/** Adds to a patch the sites that `joins` takes, up to `layers` links away. It notes if the patch meets its own image. */
function grow({ grid }: Occupancy, patch: Patch, joins: (site: number) => boolean, layers: number): void {
  let front = [...patch.sites.values()];
  for (let layer = 0; layer < layers && front.length > 0; layer++) {
    const reached: SiteId[] = [];
    for (const from of front) {
      grid.eachNeighbour(from, (number, { cell, index }) => {
        const known = patch.sites.get(number);
        if (known) patch.leaves ||= known.cell.some((value, axis) => value !== from.cell[axis] + cell[axis]);
        else if (joins(number)) {
          reached.push({ cell: vec.add(from.cell, cell), index });
          patch.sites.set(number, reached[reached.length - 1]);
        }
      });
    }
    front = reached;
  }
}

/**
 * The defects of a structure, and the number of patches that are only a cluster's surface.
 * A foreign atom on a site that is otherwise undisturbed is a patch of its own.
 */
export function patchesOf(occupancy: Occupancy, belongs: Belongs): { patches: Patch[]; ignored: number } {
  const { grid, first, depths } = occupancy;
  const [isLost, isDisturbed, isMoved] = [LOST, DISTURBED, MOVED].map((threshold) =>
    beyond(occupancy, threshold),
  );
  const [seen, taken] = [new Uint8Array(grid.count), new Uint8Array(grid.count)];
  const patches: Patch[] = [];
  const take = (patch: Patch): void => patch.sites.forEach((_, site) => (taken[site] = 1));
  const start = (site: number): Patch => ({ sites: new Map([[site, grid.siteOf(site)]]), leaves: false });
  let ignored = 0;
  for (let site = 0; site < grid.count; site++) {
    if (seen[site] || !isDisturbed(site)) continue;
    const patch = start(site);
    grow(occupancy, patch, isDisturbed, Infinity);
    const numbers = [...patch.sites.keys()];
    for (const number of numbers) seen[number] = 1;
    if (numbers.length < CROWD && !numbers.some(isLost)) continue;
    const touches = numbers.some((number) => depths[number] <= SURFACE);
    if (touches && numbers.every((number) => depths[number] <= SURFACE + 1)) ignored++;
    else take(patches[patches.push({ ...patch, leaves: patch.leaves || touches }) - 1]);
  }
  const motifSize = grid.links.length;
  const isForeign = (site: number): boolean => first[site] >= 0 && !belongs(first[site], site % motifSize);
  for (let site = 0; site < grid.count; site++)
    if (!taken[site] && isForeign(site) && !(seen[site] && depths[site] <= SURFACE + 1 && isLost(site)))
      take(patches[patches.push(start(site)) - 1]);
  for (const { sites } of patches) {
    // In a small cell the halo may well meet its own image, so it grows on a copy whose `leaves` is not read.
    const halo = { sites, leaves: false };
    grow(
      occupancy,
      halo,
      (site) => !taken[site] && depths[site] > SURFACE && !isLost(site) && isMoved(site),
      HALO,
    );
    take(halo);
  }
  return { patches, ignored };
}

/** Whether a site's atoms keep their positions. */
export function keepsPosition(occupancy: Occupancy): (site: number) => boolean {
  return beyond(occupancy, MOVED);
}

/** The undeformed centre of a patch. */
export function centreOf(lattice: Lattice, { sites }: Patch): Vector3 {
  return vec.mean([...sites.values()].map((site) => sitePosition(lattice, site)));
}

/**
 * For each patch, the step in integer coordinates to the image that lies nearest to the others. They are gathered
 * as in Prim's algorithm, so that neighbours across a face of the cell stay neighbours.
 */
export function gather(
  lattice: Lattice,
  centres: readonly Vector3[],
  periods: readonly Vector3[],
): Vector3[] {
  const vectors = periods.map((period) => vec.combine(lattice.basis, period));
  const duals = dualsOf(vectors);
  const images = Array.from({ length: 3 ** periods.length }, (_, code) => {
    const counts = vec.from(periods.map((_, axis) => ((Math.floor(code / 3 ** axis) + 1) % 3) - 1));
    return { counts, vector: vec.combine(vectors, counts) };
  });
  const best = centres.map((_, k) => ({ distance: k === 0 ? 0 : Infinity, counts: vec.zero }));
  for (const waiting = new Set(centres.keys()); waiting.size > 0;) {
    const placed = [...waiting].reduce((a, b) => (best[b].distance < best[a].distance ? b : a));
    waiting.delete(placed);
    const anchor = vec.add(centres[placed], vec.combine(vectors, best[placed].counts));
    for (const k of waiting) {
      const apart = vec.sub(centres[k], anchor);
      const whole = vec.from(duals.map((dual) => -Math.round(vec.dot(dual, apart))));
      const [x, y, z] = vec.add(apart, vec.combine(vectors, whole));
      for (const { counts, vector } of images) {
        const distance = (x + vector[0]) ** 2 + (y + vector[1]) ** 2 + (z + vector[2]) ** 2;
        if (distance < best[k].distance) best[k] = { distance, counts: vec.add(whole, counts) };
      }
    }
  }
  return best.map(({ counts }) => vec.combine(periods, counts));
}
