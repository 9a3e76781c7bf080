import { InputError } from "@optatc/core";
import { fromAxes, motifOf, nearestSite, sitePosition, type Crystal, type SiteId } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import {
  atomsAt,
  centreOf,
  decompose,
  gather,
  inspectStructure,
  keepsPosition,
  tally,
} from "@optatc/structures";
import { PROBLEM_LIMITS } from "../limits.js";
import { speciesName } from "./sites.js";
import { speciesAt, type AddedAtom, type DefectKeys, type PlacedDefect } from "./edit.js";
import { trace } from "./extent.js";

/** Each atom's index into the potential's species. */
function speciesOf(
  crystal: Crystal,
  names: readonly string[] | undefined,
  label: string,
): (atom: number) => number {
  const distinct = [...new Set(names)];
  // One atom type is the host, and a potential without species takes any one name for its own.
  const unnamed = distinct.length <= 1 && (!crystal.potential.species || /^\d*$/.test(distinct.join()));
  if (unnamed && new Set(crystal.motifSpecies).size > 1)
    throw new InputError(`${label} lies in a compound, so it needs each atom's element. Give species.`);
  if (!names || unnamed) return () => crystal.species;
  const origin = { cell: vec.zero, index: 0 };
  const indices = new Map(distinct.map((name) => [name, speciesAt(crystal, origin, name, label)]));
  return (atom) => indices.get(names[atom]) ?? crystal.species;
}

/**
 * The defects of a cell or cluster, turned and scaled into the crystal and centred near `at`.
 * The atoms in and next to them keep their positions, and all others go back to their sites.
 */
export function structure(crystal: Crystal, { at, atoms, onFound }: DefectKeys, label: string): PlacedDefect {
  if (!atoms) throw new InputError(`${label} needs its atoms. Give atoms, with positions and any cell.`);
  const { lattice } = crystal;
  const motif = motifOf(crystal);
  const species = speciesOf(crystal, atoms.species, label);
  const belongs = (atom: number, index: number): boolean => species(atom) === motif[index].species;
  const { registration, occupancy, patches, ignored } = inspectStructure(lattice, atoms, belongs, label);
  const { periods = [], map } = registration;
  const size = patches.reduce((sum, { sites }) => sum + sites.size, 0);
  if (size === 0)
    throw new InputError(
      `${label} is a perfect ${lattice.name} crystal: it holds no defect${periods.length > 0 ? "" : " away from its surface"}.`,
    );
  if (size > PROBLEM_LIMITS.sites || patches.length > PROBLEM_LIMITS.defects) {
    throw new InputError(
      `${label} differs from the crystal at ${size} sites, in ${patches.length} places; the limits are ${PROBLEM_LIMITS.sites} and ${PROBLEM_LIMITS.defects}. Check the crystal's elements, quench the atoms, or cut out a cluster around one defect.`,
    );
  }

  const steps = gather(
    lattice,
    patches.map((patch) => centreOf(lattice, patch)),
    periods,
  );
  const gathered = patches.flatMap(({ sites }, k) =>
    [...sites].map(([number, { cell, index }]) => ({ number, cell: vec.add(cell, steps[k]), index })),
  );
  const middle = vec.mean(gathered.map((site) => sitePosition(lattice, site)));
  const target = at ? fromAxes(lattice, at, `${label}: at`) : vec.zero;
  const home = nearestSite({ ...lattice, motif: undefined }, vec.sub(target, middle)).site.cell;

  const keeps = keepsPosition(occupancy);
  const counts = { vacancies: 0, interstitials: 0, substitutions: 0, kept: 0 };
  const removed: SiteId[] = [];
  const added: AddedAtom[] = [];
  for (const { number, cell, index } of gathered) {
    const site = { cell: vec.add(cell, home), index };
    const here = atomsAt(occupancy, number);
    removed.push(site);
    for (const atom of here)
      added.push({
        site,
        shift: keeps(number) ? vec.at(occupancy.shifts, atom) : vec.zero,
        species: species(atom),
      });
    const found = tally(
      here.map((atom) => ({
        element: speciesName(crystal, species(atom)),
        belongs: belongs(atom, index),
        isHost: motif.some((own) => own.species === species(atom)),
        distance: occupancy.distances[atom],
      })),
    );
    for (const key of ["vacancies", "interstitials", "substitutions"] as const) counts[key] += found[key];
    counts.kept += keeps(number) ? here.length : 0;
  }
  const { rotation, scale, strain } = decompose(map.linear, lattice.basis.length);
  onFound?.({
    atoms: occupancy.next.length,
    periodic: periods.length > 0,
    a: lattice.a / scale,
    orientation: mat.transpose(rotation),
    strain,
    shaking: (Math.sqrt(3) * occupancy.noise * lattice.spacing) / scale,
    ...counts,
    clusters: patches.length,
    ignored,
  });
  return {
    centres: trace(
      lattice,
      removed.map((site) => sitePosition(lattice, site)),
    ),
    removed,
    added,
  };
}
