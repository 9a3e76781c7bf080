import { mat, vec } from "@optatc/linalg";
import type { Atoms } from "@optatc/atomistic";
import { deformedCell, shellRadius, type SiteId } from "@optatc/lattice";
import type { PlacedDefect } from "@optatc/defects";
import { CONTROL, FIXED, FREE } from "../regions/decomposition.js";
import type { Domain } from "./domain.js";
import { gather } from "./fields.js";

/** The atoms of the atomistic region, with the defects made. */
export interface AtomSet {
  /** The atoms. */
  readonly atoms: Atoms;
  /** The vertex at each atom's site. */
  readonly vertexOf: Int32Array;
  /** The atom that stands for each vertex, or −1. */
  readonly atomAt: Int32Array;
  /** The atom that stands for a site of the crystal, or −1. */
  readonly atomOfSite: (site: SiteId) => number;
  /** The atoms that share a site with the one that stands for it. They come last. */
  readonly extras: Int32Array;
  /** Each atom's role. */
  readonly roles: Uint8Array;
  /** 1 for each atom whose site energy counts. */
  readonly weights: Float64Array;
  /** The number of sites whose energy counts when there is no defect. */
  readonly siteCount: number;
}

/** Fills the region's sites with atoms, then removes and adds those of the defects. */
export function buildAtoms({ decomposition, farField }: Domain, defects: readonly PlacedDefect[]): AtomSet {
  const { region, mesh, vertexOfSite, layout } = decomposition;
  const { lattice, potential, species: host } = layout.crystal;
  const removed = new Set(
    defects.flatMap((defect) => defect.removed.map(({ cell }) => region.sites.find(...cell))),
  );
  const siteOf: number[] = [];
  for (let site = 0; site < region.sites.count; site++) if (!removed.has(site)) siteOf.push(site);
  const firstAdded = siteOf.length;
  const added = defects
    .flatMap((defect) => defect.added)
    .map((atom) => ({ ...atom, index: region.sites.find(...atom.site.cell) }));
  const takers = added.filter(({ index }) => removed.delete(index));
  const ordered = [...takers, ...added.filter((atom) => !takers.includes(atom))];
  for (const { index } of ordered) siteOf.push(index);

  const sites = Int32Array.from(siteOf);
  const vertexOf = sites.map((site) => vertexOfSite[site]);
  const shifts = gather(farField.values, vertexOf);
  const species = new Int32Array(sites.length).fill(host);
  ordered.forEach((atom, k) => {
    shifts.set(mat.apply(lattice.deformation, atom.shift), 3 * (firstAdded + k));
    species[firstAdded + k] = atom.species;
  });
  const firstExtra = firstAdded + takers.length;
  const atomAt = new Int32Array(mesh.vertices.count).fill(-1);
  for (let atom = 0; atom < firstExtra; atom++) atomAt[vertexOf[atom]] = atom;
  const weights = new Float64Array(sites.length).map((_, atom) => region.interior[sites[atom]]);
  const roleOf = (atom: number): number => {
    if (atom < firstExtra && mesh.fixed[vertexOf[atom]]) return FIXED;
    return region.inner[sites[atom]] ? FREE : CONTROL;
  };
  const { shells } = potential;
  return {
    atoms: {
      cell: deformedCell(lattice),
      sites: new Int32Array(shifts.length).map(
        (_, k) => region.sites.coordinates[3 * sites[(k / 3) | 0] + (k % 3)],
      ),
      shifts,
      species,
      periodic: vec.zero.map((_, axis) => axis >= lattice.dimension && axis < lattice.basis.length),
      fixedStencil:
        shells === undefined
          ? undefined
          : { metric: mat.inverse(lattice.deformation), radius: shellRadius(lattice, shells) },
    },
    vertexOf,
    atomAt,
    atomOfSite: ({ cell }) => atomAt[mesh.vertices.find(...cell)] ?? -1,
    extras: new Int32Array(sites.length - firstExtra).map((_, k) => firstExtra + k),
    roles: new Uint8Array(sites.length).map((_, atom) => roleOf(atom)),
    weights,
    siteCount: region.interior.reduce((sum, inside) => sum + inside, 0),
  };
}
