import { InputError, cached, type Vector3 } from "@optatc/core";
import {
  motifOf,
  neighboursWithin,
  periodOf,
  siteKey,
  sitePosition,
  type Crystal,
  type FarField,
  type SiteId,
} from "@optatc/lattice";
import { mat, positionKey, vec } from "@optatc/linalg";
import type { PlacedDefect } from "../point/edit.js";
import { NO_FAR_FIELD } from "../reference.js";
import { assign } from "./assignment.js";

/** A move costs its length to this power: least squares, but one atom's jump wins a tie with a chain of two. */
const POWER = 1.9;
/** The furthest that a defect may go, in spacings. A longer path is a series of hops, each with its own barrier. */
const FURTHEST = 8;
/** An atom's shift from its site and the slip across a cut add no more than this many spacings to the distance of two sites. */
const SLACK = 2;

/** An atom at an undeformed position. */
export interface Placed {
  readonly position: Vector3;
  readonly species: number;
  /** The site that it belongs to. */
  readonly site: SiteId;
}

/** The shortest way from one atom to another. */
type Way = (from: Placed, to: Placed) => Vector3;

/** Where an atom of the first state lies in the second. Both are undeformed. */
export interface Move {
  readonly from: Vector3;
  readonly to: Vector3;
}

const nameOf = ({ position, species }: Placed): string => `${positionKey(position)}:${species}`;

function atomOf(crystal: Crystal, site: SiteId): Placed {
  return {
    position: sitePosition(crystal.lattice, site),
    species: motifOf(crystal)[site.index].species,
    site,
  };
}

/** The atoms that some defects take from the perfect crystal, and those that they bring. */
export function editsOf(
  crystal: Crystal,
  defects: readonly PlacedDefect[],
): { lost: Placed[]; gained: Placed[] } {
  return {
    lost: defects.flatMap(({ removed }) => removed.map((site) => atomOf(crystal, site))),
    gained: defects.flatMap(({ added }) =>
      added.map(({ site, shift, species }) => ({
        position: vec.add(sitePosition(crystal.lattice, site), shift),
        species,
        site,
      })),
    ),
  };
}

/** The entries of a list that remain when each entry of another has cancelled one. */
function without(atoms: readonly Placed[], others: readonly Placed[]): Placed[] {
  const counts = new Map<string, number>();
  for (const name of others.map(nameOf)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return atoms.filter((atom) => {
    const left = counts.get(nameOf(atom)) ?? 0;
    counts.set(nameOf(atom), left - 1);
    return left <= 0;
  });
}

function refuseOtherAtoms({ potential, element }: Crystal, sources: Placed[], targets: Placed[]): void {
  const count = (atoms: Placed[], kind: number): number =>
    atoms.filter(({ species }) => species === kind).length;
  const differences = [...new Set([...sources, ...targets].map(({ species }) => species))].flatMap((kind) => {
    const more = count(targets, kind) - count(sources, kind);
    const name = potential.species?.[kind] ?? element ?? "host";
    return more === 0
      ? []
      : `${Math.abs(more)} ${name} atom${Math.abs(more) > 1 ? "s" : ""} ${more > 0 ? "more" : "fewer"}`;
  });
  if (differences.length === 0) return;
  throw new InputError(
    `The two states differ in their atoms: the final one has ${differences.join(" and ")}. A barrier joins two arrangements of the same atoms. ` +
      "List every defect in both, and in a compound also the antisite that a hop between sublattices leaves.",
  );
}

function pair(sources: Placed[], targets: Placed[], way: Way): [Placed, Placed][] {
  const cost = (row: number, column: number): number => vec.norm(way(sources[row], targets[column])) ** POWER;
  return Array.from(assign(sources.length, cost), (column, row): [Placed, Placed] => [
    sources[row],
    targets[column],
  ]).filter(([from, to]) => positionKey(from.position) !== positionKey(to.position));
}

/** Ways are measured where the far field puts the atoms, so a dislocation's cut is no obstacle, and to the nearest image along its line. */
function wayIn({ lattice }: Crystal, { displacement }: FarField): Way {
  const { deformation } = lattice;
  const period = periodOf(lattice);
  const placeOf = cached(({ position, site }: Placed) =>
    vec.add(position, displacement(mat.apply(deformation, sitePosition(lattice, site)), site.index)),
  );
  return (from, to) => vec.nearestImage(vec.sub(placeOf(to), placeOf(from)), period);
}

/**
 * Matches the atoms of two states of one crystal by the least motion, and returns those that move. An atom that both
 * states have may take part: two steps along a row are two hops, not one long jump.
 */
export function matchAtoms(
  crystal: Crystal,
  first: readonly PlacedDefect[],
  second: readonly PlacedDefect[],
  farField = NO_FAR_FIELD,
): Move[] {
  const { lattice } = crystal;
  const way = wayIn(crystal, farField);
  const [one, other] = [first, second].map((defects) => editsOf(crystal, defects));
  const [before, after] = [
    [...one.gained, ...other.lost],
    [...other.gained, ...one.lost],
  ];
  const [sources, targets] = [without(before, after), without(after, before)];
  refuseOtherAtoms(crystal, sources, targets);
  if (sources.length === 0)
    throw new InputError(
      "The two states are the same, so there is no barrier between them. Move or turn a defect in the final one.",
    );

  const vacant = new Set(first.flatMap(({ removed }) => removed.map(siteKey)));
  /** The atoms of the first state in the ball that has a move as its diameter. Only these can shorten it. */
  const within = ([from, to]: [Placed, Placed]): Placed[] => {
    const half = vec.scale(way(from, to), 0.5);
    const radius = vec.norm(half);
    if (2 * radius > FURTHEST * lattice.spacing)
      throw new InputError(
        `An atom would go ${(2 * radius).toPrecision(3)} between the two states; the limit is ${FURTHEST} neighbour distances. Split the path into hops.`,
      );
    const { site } = from;
    const around = neighboursWithin(
      lattice,
      2 * radius + SLACK * lattice.spacing,
      "undeformed",
      site.index,
    ).map(({ offset, to: index }) => ({
      cell: vec.from(vec.add(site.cell, offset).slice(0, lattice.dimension)),
      index,
    }));
    const hosts = [site, ...around]
      .filter((own) => !vacant.has(siteKey(own)))
      .map((own) => atomOf(crystal, own));
    return [...hosts, ...one.gained].filter((atom) => vec.norm(vec.sub(way(from, atom), half)) < radius);
  };
  return [...new Set(sources.map(({ species }) => species))].flatMap((kind) => {
    const [from, to] = [sources, targets].map((atoms) => atoms.filter(({ species }) => species === kind));
    const helpers = new Map(
      pair(from, to, way)
        .flatMap(within)
        .filter(({ species }) => species === kind)
        .map((atom) => [nameOf(atom), atom]),
    );
    const staying = without([...helpers.values()], from);
    return pair([...staying, ...from], [...staying, ...to], way).map(([start, end]) => ({
      from: start.position,
      to: end.position,
    }));
  });
}
