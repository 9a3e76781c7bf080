import { positionsOf } from "@optatc/atomistic";
import type { FieldAtoms } from "@optatc/core";
import type { Lattice } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { FREE } from "../regions/decomposition.js";
import type { SiteAtoms } from "./atom-set.js";

/** The atoms at a zero field, each as its own node. */
export function fieldAtoms(
  { dimension, basis }: Lattice,
  { atoms, farField, roles }: SiteAtoms,
): FieldAtoms & { readonly displacements: Float64Array } {
  const displacements = farField.slice();
  return {
    positions: positionsOf({ ...atoms, shifts: atoms.shifts.map((shift, k) => shift - displacements[k]) }),
    displacements,
    species: atoms.species,
    nodes: Int32Array.from(roles.keys()),
    free: roles.map((role) => Number(role === FREE)),
    ...(basis.length > dimension && { period: vec.from(atoms.cell.map((row) => row[dimension])) }),
  };
}
