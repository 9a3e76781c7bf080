import type { LinearSolver } from "@optatc/core";
import { addScaled, vec } from "@optatc/linalg";
import type { Field } from "../observables/field.js";
import { FREE } from "../regions/decomposition.js";
import { Subproblem } from "./subproblem.js";
import type { System } from "./system.js";

/** Carries the prescribed values of a field on the vertices inward, by linear elasticity. */
async function lift(
  { domain, continuum }: System,
  vertices: Float64Array,
  solver: LinearSolver,
): Promise<void> {
  const model = domain.weighted(new Float64Array(domain.blendWeights.length).fill(1));
  const whole = new Subproblem({
    ...continuum.parts,
    model,
    roles: domain.roles,
    precondition: domain.precondition,
  });
  const forces = new Float64Array(vertices.length);
  const hessian = await whole.linearize(forces, solver);
  hessian.apply(vertices, forces);
  addScaled(vertices, -1, hessian.solve(whole.mask(forces), 1e-10));
  hessian.dispose?.();
}

/**
 * A first blended field: an earlier solution if there is one, and else the response to the prescribed values alone.
 * That response becomes the state in which the blend has no ghost forces.
 */
export async function firstGuess(
  system: System,
  solver: LinearSolver,
  earlier?: Field,
): Promise<Float64Array> {
  const { atomSet, nodeOf, domain } = system;
  const { vertices } = domain.decomposition.mesh;
  const field = system.prescribed();
  if (field.some((entry) => entry !== 0)) {
    await lift(system, field.subarray(0, system.continuum.size), solver);
    for (const atom of atomSet.extras) field.set(vec.at(field, atomSet.vertexOf[atom]), 3 * nodeOf[atom]);
    system.cancelGhostForces(field);
  }
  if (!earlier) return field;
  const value = new Float64Array(3);
  for (let v = 0; v < vertices.count; v++) {
    if (domain.roles[v] === FREE && earlier.valueAt(...vec.at(vertices.coordinates, v), value))
      field.set(value, 3 * v);
  }
  atomSet.extras.forEach((atom, k) =>
    field.set(earlier.extra(k) ?? vec.at(field, atomSet.vertexOf[atom]), 3 * nodeOf[atom]),
  );
  return field;
}
