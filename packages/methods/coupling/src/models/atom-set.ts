import { mat, vec } from "@optatc/linalg";
import type { Vector3 } from "@optatc/core";
import type { Atoms } from "@optatc/atomistic";
import { deformedCell, motifOf, shellRadius, sitePosition, type SiteId } from "@optatc/lattice";
import { NO_FAR_FIELD, type PlacedDefect, type Reference } from "@optatc/defects";
import { CONTROL, FIXED, FREE, type Decomposition } from "../regions/decomposition.js";

/** Some numbered sites of a crystal, for atoms to fill. */
export interface Sites {
  /** How many there are. */
  readonly count: number;
  /** The site that has a number. */
  siteAt(number: number): SiteId;
  /** The number of a site, or a negative one if it is not among them. */
  numberOf(site: SiteId): number;
  /** The role of the atom that stands for a site. */
  roleOf(number: number): number;
  /** 1 if the site's energy counts. */
  weightOf(number: number): number;
}

/** The atoms on some {@link Sites}, with the defects made. */
export interface SiteAtoms {
  /** The atoms, displaced by the far field. */
  readonly atoms: Atoms;
  /** The far field u₀ at each atom, with its shift. */
  readonly farField: Float64Array;
  /** The number of each atom's site. */
  readonly siteOf: Int32Array;
  /** The atom that stands for each numbered site, or −1. */
  readonly atomOn: Int32Array;
  /** The atom that stands for a site of the crystal, or −1. */
  readonly atomOfSite: (site: SiteId) => number;
  /** The atoms that share a site with the one that stands for it. They come last. */
  readonly extras: Int32Array;
  /** Each atom's role. */
  readonly roles: Uint8Array;
  /** 1 for each atom whose site energy counts. */
  readonly weights: Float64Array;
}

/** The atoms of the atomistic region of a lattice mesh. */
export interface AtomSet extends SiteAtoms {
  /** The node of each atom's site. */
  readonly homeOf: Int32Array;
  /** The vertex of each atom's cell. */
  readonly vertexOf: Int32Array;
  /** The atom that stands for each node of {@link Decomposition.sites}, or −1. */
  readonly atomAt: Int32Array;
}

/** Fills sites with atoms, then removes and adds those of the defects. */
export function fillSites(
  { crystal, farField: elastic }: Reference,
  defects: readonly PlacedDefect[],
  { count: siteCount, siteAt, numberOf, roleOf, weightOf }: Sites,
): SiteAtoms {
  const { lattice, potential } = crystal;
  const removed = new Set(defects.flatMap((defect) => defect.removed.map(numberOf)));
  const siteOf: number[] = [];
  for (let site = 0; site < siteCount; site++) if (!removed.has(site)) siteOf.push(site);
  const firstAdded = siteOf.length;
  const added = defects.flatMap((defect) => defect.added);
  const takers = new Set(added.filter(({ site }) => removed.delete(numberOf(site))));
  const ordered = [...takers, ...added.filter((atom) => !takers.has(atom))];
  for (const { site } of ordered) siteOf.push(numberOf(site));
  const [count, firstExtra] = [siteOf.length, firstAdded + takers.size];

  const motif = motifOf(crystal);
  const deformed = (position: Vector3): Vector3 => mat.apply(lattice.deformation, position);
  const places = motif.map(({ position }) => deformed(position));
  const cells = new Int32Array(3 * count);
  const [shifts, farField] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  const species = new Int32Array(count);
  siteOf.forEach((site, atom) => {
    const { cell, index } = siteAt(site);
    const edit = atom < firstAdded ? undefined : ordered[atom - firstAdded];
    const place = edit ? vec.add(places[index], deformed(edit.shift)) : places[index];
    cells.set(cell, 3 * atom);
    if (elastic !== NO_FAR_FIELD) {
      const position = deformed(sitePosition(lattice, { cell, index }));
      farField.set(elastic.displacement(position, index), 3 * atom);
    }
    for (let c = 0; c < 3; c++) shifts[3 * atom + c] = place[c] + farField[3 * atom + c];
    species[atom] = (edit ?? motif[index]).species;
  });

  const atomOn = new Int32Array(siteCount).fill(-1);
  for (let atom = 0; atom < firstExtra; atom++) atomOn[siteOf[atom]] = atom;
  const { shells } = potential;
  return {
    atoms: {
      cell: deformedCell(lattice),
      sites: cells,
      shifts,
      species,
      periodic: vec.zero.map((_, axis) => axis >= lattice.dimension && axis < lattice.basis.length),
      fixedStencil:
        shells === undefined
          ? undefined
          : { metric: mat.inverse(lattice.deformation), radius: shellRadius(lattice, shells) },
    },
    farField,
    siteOf: Int32Array.from(siteOf),
    atomOn,
    atomOfSite: (site) => atomOn[numberOf(site)] ?? -1,
    extras: new Int32Array(count - firstExtra).map((_, k) => firstExtra + k),
    // A prescribed displacement holds only the atom that stands for its site.
    roles: Uint8Array.from(siteOf, (site, atom) =>
      atom >= firstExtra && roleOf(site) === FIXED ? FREE : roleOf(site),
    ),
    weights: Float64Array.from(siteOf, weightOf),
  };
}

/** Fills the atomistic region of a lattice mesh with atoms, and makes the defects. */
export function buildAtoms(
  { region, sites, layout }: Decomposition,
  defects: readonly PlacedDefect[],
): AtomSet {
  const { perCell, nodeOf } = sites;
  const filled = fillSites(layout.reference, defects, {
    count: nodeOf.length,
    siteAt: (site) => ({
      cell: vec.at(region.cells.coordinates, Math.floor(site / perCell)),
      index: site % perCell,
    }),
    numberOf: ({ cell, index }) => perCell * region.cells.find(...cell) + index,
    roleOf: (site) => (sites.fixed[nodeOf[site]] ? FIXED : region.inner[site] ? FREE : CONTROL),
    weightOf: (site) => region.interior[site],
  });
  const homeOf = filled.siteOf.map((site) => nodeOf[site]);
  const atomAt = new Int32Array(sites.nodeCount).fill(-1);
  filled.atomOn.forEach((atom, site) => (atomAt[nodeOf[site]] = atom));
  return { ...filled, homeOf, vertexOf: homeOf.map((node) => sites.vertexOfNode[node]), atomAt };
}
