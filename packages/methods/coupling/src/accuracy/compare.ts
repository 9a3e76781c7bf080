import type { Errors, Solution, Vector3 } from "@optatc/core";
import { checkedField, type Reference, type VectorField } from "@optatc/defects";
import { deformedCell, nearestSite, sitePosition } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { Field } from "../observables/field.js";
import { polarErrors } from "../polar/errors.js";
import { PolarField } from "../polar/field.js";
import { measureErrors } from "./errors.js";

/** Two lengths that differ by less than this many spacings are equal. */
const SAME = 1e-7;

/** A solution's field and reference configuration, if it has a mesh. */
function meshed(solution: Solution): { field: Field | PolarField; reference: Reference } | undefined {
  const field = solution.state?.();
  if (field instanceof Field) return { field, reference: field.decomposition.layout.reference };
  return field instanceof PolarField ? { field, reference: field.regions.reference } : undefined;
}

/** Whether two reference configurations number their sites alike, and measure displacements from one far field. */
function areAlike(one: Reference, other: Reference): boolean {
  const { spacing } = one.crystal.lattice;
  const [first, second] = [one, other].map(({ crystal: { lattice }, farField }) => [
    ...deformedCell(lattice),
    ...(lattice.motif ?? [vec.zero]),
    farField.displacement([-7 * spacing, 5 * spacing, 0]),
  ]);
  return (
    first.length === second.length && first.every((v, k) => vec.norm(vec.sub(v, second[k])) < SAME * spacing)
  );
}

/** Whether a solution has a mesh, and is of the crystal, the far field and the defects of a reference configuration. */
export function isSolutionOf(solution: Solution, reference: Reference): boolean {
  const own = meshed(solution)?.reference;
  const [first, second] = [own, reference].map((of) =>
    JSON.stringify(of?.defects.map(({ removed, added }) => [removed, added.map(({ site }) => site)])),
  );
  return !!own && areAlike(own, reference) && first === second;
}

/** The errors of a solution over a whole mesh. Nothing unless the truth is on the same kind of mesh, or is a function and the mesh the lattice's. */
export function errorsOnMesh(solution: Solution, truth: Solution | VectorField): Errors | undefined {
  const own = meshed(solution);
  if (!own) return undefined;
  const { field, reference } = own;
  if (typeof truth === "function")
    return field instanceof Field ? measureErrors(field, correctorOf(truth, reference)) : undefined;
  const other = meshed(truth);
  if (!other || !areAlike(reference, other.reference)) return undefined;
  const energy = Math.abs((solution.relaxationEnergy ?? NaN) - (truth.relaxationEnergy ?? NaN));
  const withEnergy = (errors: Errors): Errors => (Number.isNaN(energy) ? errors : { ...errors, energy });
  if (field instanceof PolarField)
    return other.field instanceof PolarField ? withEnergy(polarErrors(field, other.field)) : undefined;
  if (!(other.field instanceof Field)) return undefined;
  const errors = measureErrors(field, other.field);
  return field.decomposition.grading.form === other.field.decomposition.grading.form
    ? withEnergy(errors)
    : errors;
}

/** A user's displacement, less the far field. */
export function correctorOf(
  displacement: VectorField,
  { crystal, farField }: Reference,
): (position: Vector3) => Vector3 {
  const checked = checkedField(displacement, "The reference displacement", crystal.lattice);
  return (position) => vec.sub(checked(position), farField.displacement(position));
}

/** For a solution that has a mesh: the displacement of the site nearest to a position, or nothing if it is vacant. */
export function displacementsOf(
  solution: Solution,
): ((position: Vector3) => Vector3 | undefined) | undefined {
  const own = meshed(solution);
  if (!own) return undefined;
  const { crystal, farField } = own.reference;
  const { lattice } = crystal;
  return (position) => {
    const { cell, index } = nearestSite(lattice, mat.apply(mat.inverse(lattice.deformation), position)).site;
    const home = vec.from(cell.slice(0, lattice.dimension));
    const value = new Float64Array(3);
    if (!own.field.valueAt(...home, value, index)) return undefined;
    const place = mat.apply(lattice.deformation, sitePosition(lattice, { cell: home, index }));
    return vec.add(vec.at(value, 0), farField.displacement(place, index));
  };
}
