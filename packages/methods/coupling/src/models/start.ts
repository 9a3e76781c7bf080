import { readSite, type SiteField } from "@optatc/core";
import { addScaled, vec } from "@optatc/linalg";
import { FREE } from "../regions/decomposition.js";
import { Subproblem, type LinearTools } from "./subproblem.js";
import type { System } from "./system.js";
import { scoped } from "./scope.js";

/** Carries the prescribed values of a field on the vertices inward, by linear elasticity. */
async function lift(
  { domain, continuum }: System,
  vertices: Float64Array,
  tools: LinearTools,
): Promise<void> {
  const model = domain.weighted(domain.blendWeights().map(() => 1));
  const whole = new Subproblem({
    ...continuum.parts,
    model,
    roles: domain.roles,
    precondition: domain.precondition,
  });
  const forces = new Float64Array(vertices.length);
  await scoped(async (scope) => {
    const hessian = await whole.hessianFor(forces, tools, "boundary", scope);
    hessian.apply(vertices, forces);
    addScaled(vertices, -1, hessian.solve(whole.mask(forces), 1e-10));
  });
}

/**
 * A first blended field: an earlier solution if there is one, and else the response to the prescribed values alone.
 * That response becomes the state in which the blend has no ghost forces.
 */
export async function firstGuess(
  system: System,
  tools: LinearTools,
  earlier?: SiteField,
): Promise<Float64Array> {
  const { nodeOf, domain } = system;
  const { atomSet } = system.cluster;
  const { sites, mesh } = domain.decomposition;
  const field = system.prescribed();
  if (field.some((entry) => entry !== 0)) {
    await lift(system, field.subarray(0, system.continuum.size), tools);
    domain.ties.restAt(field);
    domain.ties.follow(
      field,
      domain.followers.filter((node) => !sites.fixed[node]),
      field,
    );
    for (const atom of atomSet.extras) field.set(vec.at(field, atomSet.homeOf[atom]), 3 * nodeOf[atom]);
    system.restAt(field);
  }
  if (!earlier) return field;
  const value = new Float64Array(3);
  domain.siteRoles.forEach((role, node) => {
    const cell = vec.at(mesh.vertices.coordinates, sites.vertexOfNode[node]);
    if (role === FREE && readSite(earlier, cell, sites.indexOf(node), value)) field.set(value, 3 * node);
  });
  atomSet.extras.forEach((atom, k) =>
    field.set(earlier.extra(k) ?? vec.at(field, atomSet.homeOf[atom]), 3 * nodeOf[atom]),
  );
  return field;
}
