import { InputError } from "@optatc/core";
import type { Lattice } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { decompose } from "./affine.js";
import { identifyLattice } from "./identify.js";
import { Locator } from "./locator.js";
import { occupancyOf, type Occupancy } from "./occupancy.js";
import { Orienter, seedsOf, type Belongs, type Seed } from "./orient.js";
import { patchesOf, type Patch } from "./patches.js";
import { register, type Registration } from "./register.js";
import { sampleOf, withoutVacuum, type Sample } from "./sample.js";
import type { StructureAtoms } from "./types.js";

/** The seeds that the lattice is grown from, and the atoms tried for them: most of a small cluster's are on its surface. */
const SEEDS = { wanted: 3, tries: 150 };
/** The seeds that are compared to find grains, in a whole structure and in one large patch. */
const GRAIN_SEEDS = { wanted: 12, tries: 24 };
/** A patch of this many sites can hold a grain. */
const GRAIN_SITES = 100;
/** A seed is of another grain if its neighbours lie this many spacings from sites on average: a turn of about 10°. */
const GRAIN_MISFIT = 0.22;
/** With this share of the atoms on sites a match is good, and with less than that one it has failed. */
const ON_SITES = { good: 0.9, least: 0.5 };
/** A periodic cell with more than this share of its sites empty is not a crystal with defects. */
const MOST_EMPTY = 0.5;

/** How a structure lies on a lattice, and where it departs from it. */
export interface Inspection {
  /** The map to the crystal, and the periods. */
  readonly registration: Registration;
  /** The atoms of each site. */
  readonly occupancy: Occupancy;
  /** The defects. None leaves the structure. */
  readonly patches: readonly Patch[];
  /** The number of disturbed patches of a cluster's surface. */
  readonly ignored: number;
}

function refuseLattice(lattice: Lattice, atoms: StructureAtoms, label: string): never {
  const other = identifyLattice(atoms, label)?.lattice;
  throw new InputError(
    other && other !== lattice.name
      ? `${label}: the atoms lie on the ${other} lattice, but the crystal is ${lattice.name}. Set crystal.lattice (--lattice) to ${other}.`
      : `${label}: the atoms do not lie on the ${lattice.name} lattice. They may be molten, amorphous, too hot or too few. Check the crystal, or quench them first.`,
  );
}

/** Whether the lattice around a seed is turned against a registration. */
function isTurned(lattice: Lattice, { map }: Registration, { pairs }: Seed): boolean {
  const bonds = Float64Array.from(pairs.flatMap(([from]) => from));
  return (lattice.motif ?? [vec.zero]).every((shift) => {
    const locator = new Locator(lattice, { linear: map.linear, shift });
    return pairs.reduce((sum, _, k) => sum + locator.nearest(bonds, k), 0) > GRAIN_MISFIT * pairs.length;
  });
}

/** The atoms of a patch's sites, as a cluster of their own. */
function clusterOf(
  { first }: Occupancy,
  { positions }: Registration,
  sample: Sample,
  { sites }: Patch,
): Sample {
  const atoms = [...sites.keys()].map((site) => first[site]).filter((atom) => atom >= 0);
  return {
    ...sample,
    count: atoms.length,
    positions: Float64Array.from(atoms.flatMap((atom) => vec.at(positions, atom))),
  };
}

/** The best registration that the seeds give. One may lie in a defect, and so be offset from the rest. */
function bestRegistration(lattice: Lattice, sample: Sample, seeds: readonly Seed[]): Registration {
  const merit = ({ periods, onSites }: Registration): number => onSites - Number(!periods);
  let best = register(lattice, sample, seeds[0]);
  for (const seed of seeds.slice(1)) {
    if (merit(best) > ON_SITES.good) break;
    const next = register(lattice, sample, seed);
    if (merit(next) > merit(best)) best = next;
  }
  return best;
}

/** Lays a structure on a lattice and finds its defects. It refuses one that is not a single crystal around them. */
export function inspectStructure(
  lattice: Lattice,
  atoms: StructureAtoms,
  belongs: Belongs,
  label: string,
): Inspection {
  const dimension = lattice.basis.length;
  if (dimension < 2) throw new InputError(`${label} needs a crystal in two or three dimensions.`);
  const given = sampleOf(atoms, label);
  const seeds = seedsOf(new Orienter(lattice, belongs), given, SEEDS.wanted, SEEDS.tries);
  if (seeds.length === 0) refuseLattice(lattice, atoms, label);
  // No two neighbouring planes of atoms lie further apart than the longest primitive vector.
  const widest = Math.max(...lattice.basis.map(vec.norm)) + lattice.spacing / 2;
  const sample = withoutVacuum(given, widest / decompose(seeds[0].map.linear, dimension).scale);
  const refuseSurface = (): never => {
    throw new InputError(
      `${label} has a free surface, as a slab, a wire or an open pore has. Give a fully periodic crystal, or a cluster cut out around the defect.`,
    );
  };
  if (sample.periods.length > 0 && sample.periods.length !== dimension) refuseSurface();
  const registration = bestRegistration(lattice, sample, seeds);

  const checkGrains = (part: Sample): void => {
    const others = seedsOf(new Orienter(lattice, () => true), part, GRAIN_SEEDS.wanted, GRAIN_SEEDS.tries);
    if (others.some((seed) => isTurned(lattice, registration, seed)))
      throw new InputError(
        `${label} has several grains or a twin. Cut out a cluster from the grain that holds the defect.`,
      );
  };
  const refuseExtended = (): never => {
    checkGrains(sample);
    throw new InputError(
      sample.periods.length > 0
        ? `${label} has a dislocation, a fault or a boundary that leaves the cell, or a defect so large that it touches its own image. Only closed defects can be embedded: use a larger cell, or kind = "dislocation" for a straight line.`
        : `${label} has a dislocation or another defect that reaches the cluster's surface. Only closed defects can be embedded: cut a larger cluster, or use kind = "dislocation" for a straight line.`,
    );
  };
  if (!registration.periods || registration.onSites < ON_SITES.least) refuseExtended();
  const occupancy = occupancyOf(lattice, registration);
  if (!occupancy) throw new InputError(`${label} has atoms far away from the others. Remove them.`);
  const { grid, first } = occupancy;
  if (sample.periods.length > 0 && sample.count < (1 - MOST_EMPTY) * grid.count) refuseSurface();
  const { patches, ignored } = patchesOf(occupancy, belongs);
  for (const patch of patches) {
    const sites = [...patch.sites.keys()];
    const empty = sites.filter((site) => first[site] < 0);
    if (patch.leaves && sample.periods.length > 0 && empty.length > MOST_EMPTY * sites.length)
      refuseSurface();
    if (sites.length >= GRAIN_SITES) checkGrains(clusterOf(occupancy, registration, sample, patch));
    if (patch.leaves) refuseExtended();
  }
  return { registration, occupancy, patches, ignored };
}
