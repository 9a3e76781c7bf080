import { FREE } from "../regions/decomposition.js";
import { indicesWhere } from "./fields.js";
import type { System } from "./system.js";

/** The free atoms within some distance of a centre: by default, those that no continuum covers. */
export function coreAtoms(
  { cluster, decomposition }: System,
  radius: number = decomposition.coreRadius,
): Int32Array {
  const { roles, vertexOf } = cluster.atomSet;
  const { distances } = decomposition;
  return indicesWhere(roles.length, (atom) => roles[atom] === FREE && distances[vertexOf[atom]] < radius);
}
