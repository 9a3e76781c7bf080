import { mat, vec } from "@optatc/linalg";
import type { Vector3 } from "@optatc/core";
import type { Atoms } from "@optatc/atomistic";
import { deformedCell, motifOf, shellRadius, sitePosition, type SiteId } from "@optatc/lattice";
import { NO_FAR_FIELD, type PlacedDefect } from "@optatc/defects";
import { CONTROL, FIXED, FREE, type Decomposition } from "../regions/decomposition.js";

/** The atoms of the atomistic region, with the defects made. */
export interface AtomSet {
  /** The atoms, displaced by the far field. */
  readonly atoms: Atoms;
  /** The far field u₀ at each atom, with its shift. */
  readonly farField: Float64Array;
  /** The node of each atom's site. */
  readonly homeOf: Int32Array;
  /** The vertex of each atom's cell. */
  readonly vertexOf: Int32Array;
  /** The atom that stands for each node of {@link Decomposition.sites}, or −1. */
  readonly atomAt: Int32Array;
  /** The atom that stands for a site of the crystal, or −1. */
  readonly atomOfSite: (site: SiteId) => number;
  /** The atoms that share a site with the one that stands for it. They come last. */
  readonly extras: Int32Array;
  /** Each atom's role. */
  readonly roles: Uint8Array;
  /** 1 for each atom whose site energy counts. */
  readonly weights: Float64Array;
}

/** Fills the region's sites with atoms, then removes and adds those of the defects. */
export function buildAtoms(
  { region, sites, layout }: Decomposition,
  defects: readonly PlacedDefect[],
): AtomSet {
  const { crystal, farField: elastic } = layout.reference;
  const { lattice, potential } = crystal;
  const { perCell } = sites;
  const numberOf = ({ cell, index }: SiteId): number => perCell * region.cells.find(...cell) + index;
  const removed = new Set(defects.flatMap((defect) => defect.removed.map(numberOf)));
  const siteOf: number[] = [];
  for (let site = 0; site < sites.nodeOf.length; site++) if (!removed.has(site)) siteOf.push(site);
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
    const [cell, index] = [Math.floor(site / perCell), site % perCell];
    const edit = atom < firstAdded ? undefined : ordered[atom - firstAdded];
    const place = edit ? vec.add(places[index], deformed(edit.shift)) : places[index];
    for (let c = 0; c < 3; c++) cells[3 * atom + c] = region.cells.coordinates[3 * cell + c];
    if (elastic !== NO_FAR_FIELD) {
      const position = deformed(sitePosition(lattice, { cell: vec.at(cells, atom), index }));
      farField.set(elastic.displacement(position, index), 3 * atom);
    }
    for (let c = 0; c < 3; c++) shifts[3 * atom + c] = place[c] + farField[3 * atom + c];
    species[atom] = (edit ?? motif[index]).species;
  });

  const homeOf = new Int32Array(count).map((_, atom) => sites.nodeOf[siteOf[atom]]);
  const atomAt = new Int32Array(sites.nodeCount).fill(-1);
  for (let atom = 0; atom < firstExtra; atom++) atomAt[homeOf[atom]] = atom;
  const roleOf = (atom: number): number => {
    if (atom < firstExtra && sites.fixed[homeOf[atom]]) return FIXED;
    return region.inner[siteOf[atom]] ? FREE : CONTROL;
  };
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
    homeOf,
    vertexOf: homeOf.map((node) => sites.vertexOfNode[node]),
    atomAt,
    atomOfSite: (site) => atomAt[sites.find(site)] ?? -1,
    extras: new Int32Array(count - firstExtra).map((_, k) => firstExtra + k),
    roles: new Uint8Array(count).map((_, atom) => roleOf(atom)),
    weights: new Float64Array(count).map((_, atom) => region.interior[siteOf[atom]]),
  };
}
