import { InputError, type AtomFields, type DislocationCore, type Vector3 } from "@optatc/core";
import {
  deformedCell,
  meanOf,
  motifOf,
  nearestSite,
  nearestSites,
  PointBins,
  siteKey,
  sitesAround,
  spaceGroup,
  type Dislocation,
  type Lattice,
  type SiteId,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { holesOf } from "../point/holes.js";
import { MAPPED_KINDS, type PointDefect } from "../point/kinds.js";
import { placeDefects } from "../point/place.js";
import { coreSymmetries, distanceFromCore } from "./core-symmetry.js";
import { inAxes, linePoint, solidOf } from "./on-line.js";

/** The neighbours whose displacements an interstitial site follows lie within this factor of the nearest's distance. */
const SHELL = 1.45;
/** A symmetry takes an interstitial site this close to another, in spacings. No two holes of a crystal are under 0.35 apart. */
const SAME_SITE = 0.1;
/** Unrelaxed atoms reach this many spacings beyond the sites, as far as the test for symmetry looks. */
const UNRELAXED_MARGIN = 4;

/** A place for a point defect beside a dislocation, once in each period of the line. */
export interface LineSite {
  /** The point defect's `at` that names it. */
  readonly at: readonly number[];
  /** Where it lies in the relaxed dislocation, in that one's frame. */
  readonly position: Vector3;
  /** Its distance from the core, or from the fault between two partials. */
  readonly distance: number;
  /** The first site of the list that the core's symmetry makes equal to it. That may be itself. */
  readonly equalTo: number;
}

/** The undeformed points that a kind of defect may take, modulo the lattice. Some may repeat. */
function placesOf(dislocation: Dislocation, defect: PointDefect): readonly Vector3[] {
  const solid = solidOf(dislocation);
  const { lattice, potential } = solid;
  if (!MAPPED_KINDS.includes(defect.kind)) {
    throw new InputError(
      `A ${defect.kind} has no binding map, as it takes no single site of the crystal. Map one of ${MAPPED_KINDS.join(", ")}.`,
    );
  }
  const [{ centres }] = placeDefects(solid, [defect]);
  if (defect.kind === "interstitial") {
    if (defect.site) return holesOf(lattice, defect.site);
    const unstrained = { ...solid, lattice: { ...lattice, deformation: mat.identity } };
    return spaceGroup(unstrained).map(({ rotation, translation }) =>
      vec.add(mat.apply(rotation, centres[0]), translation),
    );
  }
  const motif = motifOf(solid);
  const named = defect.at && motif[nearestSite(lattice, centres[0]).site.index].species;
  const isReplaced = (species: number): boolean =>
    defect.kind !== "substitution" ||
    (potential.species?.[species] ?? solid.element)?.toLowerCase() !== defect.element?.toLowerCase();
  const kept = motif.filter(({ species }) => (named ?? species) === species && isReplaced(species));
  if (kept.length === 0)
    throw new InputError(`${defect.element} is the host's own element there. Give a foreign one.`);
  return kept.map(({ position }) => position);
}

/** The displacement of any undeformed point: the mean of its nearest atoms', continued across the cut from the nearest. */
function displacementField(
  { burgers }: Dislocation,
  lattice: Lattice,
  { positions, displacements }: AtomFields,
): (point: Vector3) => Vector3 | undefined {
  const column = ({ cell: [i, j], index }: SiteId): string => siteKey({ cell: [i, j, 0], index });
  const back = mat.inverse(lattice.deformation);
  const known = new Map<string, Vector3>();
  for (let atom = 0; atom < positions.length / 3; atom++) {
    const { site } = nearestSite(lattice, mat.apply(back, vec.at(positions, atom)));
    known.set(column(site), vec.at(displacements, atom));
  }
  return (point) => {
    const own = known.get(column(nearestSite(lattice, point).site));
    const around = nearestSites(lattice, point, 1, SHELL).flatMap(({ site }) => {
      const moved = known.get(column(site));
      return moved ? [moved] : [];
    });
    if (!own) return undefined;
    const slips = (moved: Vector3): number =>
      Math.round(vec.dot(vec.sub(moved, own), burgers) / vec.dot(burgers, burgers));
    return around.reduce(
      (mean, moved) => vec.add(mean, vec.add(moved, burgers, -slips(moved)), 1 / around.length),
      vec.zero,
    );
  };
}

/** One period of a dislocation's atoms in its elastic field alone, out to well beyond `radius` from its cores. */
function unrelaxedLine(
  dislocation: Dislocation,
  radius: number,
): { atoms: AtomFields; core: DislocationCore } {
  const { crystal, cores, burgers, centre } = dislocation;
  const { lattice } = solidOf(dislocation);
  const length = lattice.basis[2]?.[2] ?? 0;
  const extent = Math.max(...cores.map((core) => vec.norm(vec.sub(core, centre))));
  const reach = radius + extent + 2 * vec.norm(burgers) + UNRELAXED_MARGIN * lattice.spacing;
  const motif = motifOf(crystal);
  const sites = sitesAround(lattice, linePoint(dislocation), Math.hypot(reach, length), undefined, {
    normal: [0, 0, 1],
    height: length,
  }).filter(({ offset }) => length === 0 || Math.floor(offset[2] / length + 0.5 + 1e-6) === 0);
  const places = sites.map(({ offset }) =>
    mat.apply(lattice.deformation, vec.add(linePoint(dislocation), offset)),
  );
  return {
    atoms: {
      positions: Float64Array.from(places.flat()),
      displacements: Float64Array.from(
        places.flatMap((place, k) => dislocation.displacement(place, sites[k].site.index)),
      ),
      species: Int32Array.from(sites, ({ site }) => motif[site.index].species),
      free: new Uint8Array(sites.length).fill(1),
      ...(length > 0 && { period: [0, 0, deformedCell(lattice)[2][2]] }),
    },
    core: {
      position: meanOf(cores),
      ...(cores.length > 1 && { partials: cores }),
      differentialDisplacements: [],
    },
  };
}

/** Like {@link sitesOnLine}, around the core as it was put and with no relaxation. It gives that core too. */
export function sitesOnUnrelaxedLine(
  dislocation: Dislocation,
  defect: PointDefect,
  radius: number,
): { sites: LineSite[]; core: DislocationCore } {
  const { atoms, core } = unrelaxedLine(dislocation, radius);
  return { sites: sitesOnLine(dislocation, defect, { atoms, core, radius }), core };
}

/**
 * Every place of a point defect within `radius` of a relaxed dislocation's core, nearest first. `atoms` span one period
 * and reach beyond that radius. A defect with an axis would turn under a symmetry, so no two of its places count as equal.
 */
export function sitesOnLine(
  dislocation: Dislocation,
  defect: PointDefect,
  { atoms, core, radius }: { atoms: AtomFields; core: DislocationCore; radius: number },
): LineSite[] {
  const { lattice } = solidOf(dislocation);
  const { spacing, basis } = lattice;
  const period = basis.length > 2 ? deformedCell(lattice)[2][2] : undefined;
  const centre = linePoint(dislocation);
  const moved = displacementField(dislocation, lattice, atoms);
  const reach =
    radius +
    vec.norm(dislocation.burgers) +
    2 * spacing +
    Math.max(...(core.partials ?? [core.position]).map((end) => vec.norm(vec.sub(end, centre))));
  const length = basis[2]?.[2] ?? Infinity;
  const inPeriod = ([, , z]: Vector3): boolean => Math.floor(z / length + 0.5 + 1e-6) === 0;
  const offsets = sitesAround(
    { ...lattice, motif: distinct(lattice, placesOf(dislocation, defect)) },
    centre,
    Math.hypot(reach, period ?? 0),
    inPeriod,
    { normal: [0, 0, 1], height: length },
  );
  const sites = offsets
    .flatMap(({ offset }) => {
      const point = vec.add(centre, offset);
      const displacement = moved(point);
      if (!displacement) return [];
      const position = vec.add(mat.apply(lattice.deformation, point), displacement);
      return [{ at: inAxes(dislocation, point), position, distance: distanceFromCore(core, position) }];
    })
    .filter(({ distance }) => distance <= radius);
  // Rounded, the distances of equal sites mostly tie, so that the last digits of a solve do not choose which is computed.
  const rank = ({ distance }: (typeof sites)[number]): number => Math.round((20 * distance) / spacing);
  sites.sort((one, other) => rank(one) - rank(other));

  const hasAxis = defect.kind === "dumbbell" || defect.kind === "crowdion";
  const symmetries = hasAxis ? [] : coreSymmetries(dislocation, atoms, core, radius + spacing);
  const places = new PointBins(
    SAME_SITE * spacing,
    sites.map(({ position }) => position),
    period,
  );
  const first = sites.map((_, k) => k);
  sites.forEach(({ position }, k) => {
    const images = symmetries.map((image) => places.near(image(position)) ?? -1);
    first[k] = Math.min(k, ...images.filter((other) => other >= 0 && other < k).map((other) => first[other]));
  });
  return sites.map((site, k) => ({ ...site, equalTo: first[k] }));
}

/** One of each set of points that lattice vectors join. */
function distinct(lattice: Lattice, points: readonly Vector3[]): Vector3[] {
  const plain = { ...lattice, motif: undefined };
  const apart = (one: Vector3, other: Vector3): boolean =>
    vec.norm(nearestSite(plain, vec.sub(one, other)).shift) > 1e-3 * lattice.spacing;
  return points.reduce<Vector3[]>(
    (kept, point) => (kept.every((other) => apart(point, other)) ? [...kept, point] : kept),
    [],
  );
}
