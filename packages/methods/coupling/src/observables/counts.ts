import { connectedParts } from "../models/fields.js";
import type { System } from "../models/system.js";
import { CONTINUUM, FIXED, FREE, type Decomposition } from "../regions/decomposition.js";

/** The number of separate atomistic regions. */
export function countRegions({ mesh, zones, sites }: Decomposition): number {
  const labels = connectedParts(mesh.vertices.count, (join) => {
    for (let k = 0; k < mesh.elements.length; k++)
      if (zones[k >> 2] !== CONTINUUM) join(mesh.elements[k & ~3], mesh.elements[k]);
  });
  return new Set(sites.vertexOfCell.filter((vertex) => !mesh.fixed[vertex]).map((vertex) => labels[vertex]))
    .size;
}

/** The number of distinct nodes that are not prescribed. */
export function countDof({ decomposition, cluster: { atomSet } }: System): number {
  const beyond = decomposition.roles.filter((role, vertex) => role === FREE && atomSet.atomAt[vertex] < 0);
  return atomSet.roles.filter((role) => role !== FIXED).length + beyond.length;
}

/** That number, or a few more, before the atoms are built: no site counts as vacant. */
export function countNodes({ roles, sites, layout }: Decomposition): number {
  const beyond = roles.filter((role, vertex) => role === FREE && sites.cellAt(vertex) < 0);
  const added = layout.reference.defects.reduce((sum, defect) => sum + defect.added.length, 0);
  return sites.nodeOf.filter((node) => !sites.fixed[node]).length + added + beyond.length;
}
