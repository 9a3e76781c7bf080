import { readSite, type SiteField, type Vector3 } from "@optatc/core";
import { motifSize, unitOf } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { PolarField } from "./field.js";
import type { LineSystem } from "./line-system.js";

/**
 * A first field from an earlier solution, or else the far field alone. An earlier line in the same crystal keeps its
 * atoms where they were, even if the far field has since been moved. Any other solution gives its corrector.
 */
export function firstField(system: LineSystem, earlier?: SiteField): Float64Array {
  const field = new Float64Array(system.size);
  if (!earlier) return field;
  const { regions, reference, cluster } = system;
  const { atoms, continuum } = system.split(field);
  const { siteOf, extras, atomOn } = cluster.atomSet;
  const polar = earlier instanceof PolarField ? earlier : undefined;
  const before = polar?.regions.reference;
  const isSame = before !== undefined && unitOf(before.crystal) === unitOf(reference.crystal);
  const sites = isSame ? motifSize(before.crystal.lattice) : Infinity;
  const value = new Float64Array(3);
  const carried = (position: Vector3, m?: number): ArrayLike<number> =>
    isSame && before.farField !== reference.farField
      ? vec.add(
          vec.at(value, 0),
          vec.sub(before.farField.displacement(position, m), reference.farField.displacement(position, m)),
        )
      : value;

  regions.mesh.vertices.positions.slice(0, -regions.mesh.width).forEach((position, vertex) => {
    if (polar) polar.smoothAt(position, value);
    else if (!readSite(earlier, regions.cellNear(position), 0, value)) return;
    continuum.set(carried(position), 3 * vertex);
  });
  siteOf.forEach((site, atom) => {
    // In a blend, the atoms that the mesh covers follow it.
    if (system.blended && cluster.radii[atom] >= regions.radii.core) return;
    const { cell, index } = regions.siteAt(site);
    if (readSite(earlier, cell, index % sites, value))
      atoms.set(carried(regions.position(cell[0], cell[1], index), index), 3 * atom);
  });
  extras.forEach((atom, k) => atoms.set(earlier.extra(k) ?? vec.at(atoms, atomOn[siteOf[atom]]), 3 * atom));
  return field;
}
