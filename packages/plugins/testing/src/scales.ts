import type { Site, SitePotential, Vector3 } from "@optatc/core";
import { maxAbs, vec } from "@optatc/linalg";

/** A neighbour of a site. */
export interface Neighbour {
  readonly bond: Vector3;
  readonly species: number;
}

/** The sizes that make a potential's numbers dimensionless. */
export interface Scales {
  /** The nearest-neighbour distance. */
  readonly spacing: number;
  /** The longest bond worth testing. */
  readonly reach: number;
  /** The energy of one bond. */
  readonly energy: number;
}

/** The nearest-neighbour distance over the lattice constant, where that is not 1. */
const SPACINGS: Record<string, number> = {
  fcc: Math.SQRT1_2,
  bcc: Math.sqrt(3) / 2,
  diamond: Math.sqrt(3) / 4,
};

/** The site of an atom with these neighbours. */
export function siteOf(species: number, neighbours: readonly Neighbour[]): Site {
  return {
    species,
    count: neighbours.length,
    bonds: Float64Array.from(neighbours.flatMap((neighbour) => neighbour.bond)),
    neighbourSpecies: Int32Array.from(neighbours, (neighbour) => neighbour.species),
  };
}

/** The neighbours of a site. */
export function neighboursOf(site: Site): Neighbour[] {
  return Array.from({ length: site.count }, (_, k) => ({
    bond: vec.at(site.bonds, k),
    species: site.neighbourSpecies[k],
  }));
}

/** The energy and gradient of a site. */
export function evaluated(potential: SitePotential, site: Site): { energy: number; gradient: Float64Array } {
  const gradient = new Float64Array(3 * site.count);
  return { energy: potential.evaluate(site, gradient), gradient };
}

/** The atoms of an fcc crystal that lie within `reach` of one of them. */
export function crystalNeighbours(spacing: number, reach: number, species = 0): Neighbour[] {
  const neighbours: Neighbour[] = [];
  const extent = Math.min(4, Math.floor((Math.SQRT2 * reach) / spacing));
  for (let i = -extent; i <= extent; i++)
    for (let j = -extent; j <= extent; j++)
      for (let k = -extent; k <= extent; k++) {
        const bond = vec.scale([i, j, k], spacing * Math.SQRT1_2);
        const length = vec.norm(bond);
        if ((i + j + k) % 2 === 0 && length > 0 && length < reach) neighbours.push({ bond, species });
      }
  return neighbours;
}

/** The energy of an atom with these neighbours, and the largest force on them. NaN if the potential throws. */
function shell(
  potential: SitePotential,
  neighbours: readonly Neighbour[],
): { energy: number; force: number } {
  try {
    const { energy, gradient } = evaluated(potential, siteOf(0, neighbours));
    return { energy, force: maxAbs(gradient) };
  } catch {
    return { energy: NaN, force: NaN };
  }
}

const twelveAt = (distance: number): Neighbour[] => crystalNeighbours(distance, 1.1 * distance);

/** The distance in a range at which some neighbours have their deepest local minimum of energy. */
function deepestWell(
  potential: SitePotential,
  neighboursAt: (distance: number) => Neighbour[],
  [from, to]: readonly [number, number],
): number | undefined {
  const count = Math.ceil(Math.log(to / from) / 0.02);
  const distances = Array.from({ length: count + 1 }, (_, k) => from * (to / from) ** (k / count));
  const energies = distances.map((distance) => shell(potential, neighboursAt(distance)).energy);
  let best: number | undefined;
  for (let k = 1; k < count; k++) {
    const well = energies[k] < energies[k - 1] && energies[k] < energies[k + 1];
    if (well && (best === undefined || energies[k] < energies[best])) best = k;
  }
  return best === undefined ? undefined : distances[best];
}

/** Takes the length scale from the potential's hints or its energy wells, and the energy scale from its values there. */
export function scalesOf(potential: SitePotential): Scales {
  const { shells, cutoff } = potential;
  const { a, lattice = "fcc" } = potential.crystals?.[0] ?? {};
  const hinted = a === undefined ? undefined : a * (SPACINGS[lattice.toLowerCase()] ?? 1);
  const range = shells === undefined ? ([0.1 * cutoff, 0.98 * cutoff] as const) : ([0.01, 100] as const);
  const spacing =
    hinted !== undefined && (shells !== undefined || hinted < range[1])
      ? hinted
      : (deepestWell(potential, twelveAt, range) ??
        deepestWell(potential, (distance) => twelveAt(distance).slice(0, 1), range) ??
        (shells === undefined ? cutoff / 2 : 1));
  // The last step of a LAMMPS table may be flat in energy though not in force, so bonds stop short of it.
  const reach = shells === undefined ? 0.99 * cutoff : 1.25 * Math.sqrt(shells) * spacing;
  const { energy, force } = shell(potential, twelveAt(spacing));
  const binding = energy - (shell(potential, []).energy || 0);
  return { spacing, reach, energy: Math.max(Math.abs(binding) / 12, (force * spacing) / 10) || 0 };
}
