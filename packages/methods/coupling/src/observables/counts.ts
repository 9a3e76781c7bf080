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
