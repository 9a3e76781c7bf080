// The jumps that are worth trying between the states of an interstitial.
import type { Vector3 } from "@optatc/core";
import { movedFootprint, type Footprint } from "@optatc/defects";
import { sitesAround, spaceGroup, undeformedPoint } from "@optatc/lattice";
import { mat, positionKey, vec } from "@optatc/linalg";
import type { Network, Place } from "./network.js";
import { rankOf, type Edge } from "./walk.js";

/** A solute's jumps are sought within this many spacings, or within the longest period. */
const SOLUTE_REACH = 1.2;
/** A site stands between two others if it is nearer to both by this share of their distance. */
const BETWEEN = 0.97;
/** A self-interstitial goes this many spacings at most: to a nearest neighbour. */
const HOST_REACH = 1.1;
/** A dumbbell hands an atom on only where its axis has this cosine with the way, at both ends. */
const ALIGNED = 0.3;
/** A jump under this many spacings is a turn. */
const TURN = 0.3;

/** A pair of states that one jump may join. */
export interface Candidate {
  readonly from: Footprint;
  readonly to: Footprint;
  /** The kinds of the two. */
  readonly ends: readonly [number, number];
  /** Its images in one primitive cell. */
  readonly edges: readonly Edge[];
}

const atomsOf = (footprint: Footprint): Vector3[] =>
  footprint.filter(({ species, firm }) => firm && species >= 0).map(({ position }) => position);

/** The direction through a state's two outermost atoms, if it has several off their sites. */
export function axisOf(footprint: Footprint): Vector3 | undefined {
  const atoms = atomsOf(footprint);
  const [longest] = atoms
    .flatMap((one) => atoms.map((other) => vec.sub(one, other)))
    .sort((a, b) => vec.norm(b) - vec.norm(a));
  return atoms.length > 1 ? vec.unit(longest) : undefined;
}

/** The places of all variants within a distance of a point, nearest first. */
function placesAround(network: Network, point: Vector3, radius: number): (Place & { way: Vector3 })[] {
  const { lattice } = network.crystal;
  const motif = network.states.variants.map((_, variant) =>
    undeformedPoint(lattice, network.positionOf(variant)),
  );
  return sitesAround({ ...lattice, motif }, undeformedPoint(lattice, point), radius).map(
    ({ site, offset }) => {
      const way = mat.apply(lattice.deformation, offset);
      return {
        variant: site.index,
        way,
        shift: vec.sub(vec.add(point, way), network.positionOf(site.index)),
      };
    },
  );
}

/** The distinct pairs of a state and a place that `accepts` takes. `others` are all places within the radius. */
function distinctPairs(
  network: Network,
  radius: number,
  accepts: (
    from: number,
    to: Place & { way: Vector3 },
    others: readonly (Place & { way: Vector3 })[],
  ) => boolean,
): Candidate[] {
  const { states, crystal } = network;
  const seen = new Set<string>();
  const keysOf = (one: Place, other: Place): string[] =>
    [
      [one, other],
      [other, one],
    ].map(([a, b]) => `${a.variant} ${b.variant} ${positionKey(vec.sub(b.shift, a.shift))}`);
  return states.kinds.flatMap((from, kind) => {
    const start = states.place(from);
    const around = placesAround(network, network.positionOf(start.variant), radius);
    return around.flatMap((place): Candidate[] => {
      const isItself =
        place.variant === start.variant && vec.norm(place.way) < TURN * crystal.lattice.spacing;
      if (isItself || seen.has(keysOf(start, place)[0]) || !accepts(start.variant, place, around)) return [];
      const to = states.at(place);
      const edges = spaceGroup(crystal).map((motion) => {
        const [one, other] = [from, to].map((own) => states.place(movedFootprint(motion, own)));
        for (const key of keysOf(one, other)) seen.add(key);
        const ends = { from: one.variant, to: other.variant };
        return {
          ...ends,
          channel: 0,
          shift: network.wayOf({ ...ends, shift: vec.sub(other.shift, one.shift) }),
        };
      });
      return [{ from, to, ends: [kind, states.variants[place.variant].kind], edges }];
    });
  });
}

/**
 * The jumps of an interstitial solute between the states of a network, shortest first. Two sites are joined unless one
 * that is no higher than both lies between them, so each state's own sites are joined all through the crystal.
 * @param energies - Those of the states.
 * @param reach - Sites within this distance are joined in any case.
 */
export function soluteJumps(network: Network, energies: readonly number[], reach = 0): Candidate[] {
  const { spacing, basis } = network.crystal.lattice;
  const energyOf = (variant: number): number => energies[network.states.variants[variant].kind];
  const radius = Math.max(reach, SOLUTE_REACH * spacing, ...basis.map(vec.norm));
  const pairs = distinctPairs(network, radius, (from, { variant, way }, others) => {
    const [length, highest] = [vec.norm(way), Math.max(energyOf(from), energyOf(variant))];
    const isBetween = (other: (typeof others)[number]): boolean =>
      energyOf(other.variant) <= highest &&
      Math.max(vec.norm(other.way), vec.norm(vec.sub(other.way, way))) < BETWEEN * length;
    return length <= reach || !others.some(isBetween);
  });
  return pairs.sort((one, other) => vec.norm(one.edges[0].shift) - vec.norm(other.edges[0].shift));
}

/**
 * The turns of a self-interstitial and its jumps to a nearest neighbour. Those in which an atom has least far to go come first.
 * @param reach - Any jump up to this distance is taken, whichever way a dumbbell points.
 */
export function hostJumps(network: Network, reach = 0): Candidate[] {
  const { spacing } = network.crystal.lattice;
  const pairs = distinctPairs(network, Math.max(reach, HOST_REACH * spacing), (from, { variant, way }) => {
    const isAligned = (own: number): boolean => {
      const axis = axisOf(network.states.variants[own].footprint);
      return !axis || Math.abs(vec.dot(axis, vec.unit(way))) > ALIGNED;
    };
    return vec.norm(way) <= Math.max(reach, TURN * spacing) || [from, variant].every(isAligned);
  });
  const gap = ({ from, to }: Candidate): number =>
    Math.min(...atomsOf(from).flatMap((one) => atomsOf(to).map((other) => vec.norm(vec.sub(one, other)))));
  return pairs.sort((one, other) => gap(one) - gap(other));
}

/** Whether some jumps together lead all through the crystal. */
export function spans({ states, crystal }: Network, jumps: readonly Candidate[]): boolean {
  return (
    rankOf(
      states.variants.length,
      jumps.flatMap(({ edges }) => edges),
    ) === crystal.lattice.dimension
  );
}

/** The first of some jumps that together do so, without the turns. Nothing if all of them do not. */
export function spanning(network: Network, candidates: readonly Candidate[]): Candidate[] | undefined {
  const moves = candidates.filter(
    ({ edges }) => vec.norm(edges[0].shift) > TURN * network.crystal.lattice.spacing,
  );
  return moves.map((_, k) => moves.slice(0, k + 1)).find((some) => spans(network, some));
}
