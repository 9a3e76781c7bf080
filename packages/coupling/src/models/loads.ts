import { InputError, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import type { CauchyBorn } from "@optatc/cauchy-born";
import type { Mesh } from "@optatc/mesh";
import { deformedCell, volumePerAtom, type Lattice } from "@optatc/lattice";
import { fromAxes, nearestSite } from "@optatc/defects";
import type { Load, Problem, VectorField } from "../problem.js";
import { chainLoad } from "./chain-load.js";
import { manufacturedGradient, manufacturedSolution } from "./manufactured.js";

/** Calls a user's field, and checks what it returns. */
export function sample(field: VectorField, name: string, lattice: Lattice): (position: Vector3) => Vector3 {
  return (position) => {
    const value = field(position);
    const count = lattice.basis.length;
    if (
      !(value?.length >= count) ||
      !Array.from(value).every((x, k) => Number.isFinite(x) && (k < count || x === 0))
    ) {
      throw new InputError(
        `${name} is [${String(value)}] at [${position.join(", ")}]. It must be ${count} finite numbers.`,
      );
    }
    return vec.from(value);
  };
}

/** The displacement prescribed outside a body, if it is not zero. */
export function boundaryValues({
  body,
  load,
  crystal,
}: Problem): ((position: Vector3) => Vector3) | undefined {
  if (body?.displacement) return sample(body.displacement, "The body's displacement", crystal.lattice);
  return body && load?.manufactured && manufacturedSolution(load.manufactured);
}

/** Barycentric points of equal weight, exact for quadratics; a chain's long elements get a composite rule. */
function quadrature(dimension: number): number[][] {
  if (dimension === 1) {
    return Array.from({ length: 32 }, (_, k) => ((k >> 1) + 0.5 + ((k & 1) - 0.5) / Math.sqrt(3)) / 16).map(
      (t) => [1 - t, t],
    );
  }
  const small = (1 - 1 / Math.sqrt(dimension + 2)) / (dimension + 1);
  const corners = Array.from({ length: dimension + 1 }, (_, a) => a);
  return corners.map((a) => corners.map((b) => (a === b ? 1 - dimension * small : small)));
}

/** The consistent nodal forces of a load on the chosen elements. Point forces act on atoms, so they are not here. */
export function continuumLoad(
  mesh: Mesh,
  density: CauchyBorn,
  load: Load,
  include: (element: number) => boolean,
): Float64Array {
  const { lattice, elements } = mesh;
  const forces = new Float64Array(3 * mesh.vertices.count);
  if (!load.manufactured && !load.force) return forces;
  const force = load.force && sample(load.force, "The load's force", lattice);
  const cell = deformedCell(lattice);
  const rule = quadrature(lattice.dimension);
  const [g, stress, rest] = [0, 1, 2].map(() => new Float64Array(9));
  density.evaluate(g, rest);
  const [external, perAtom] = [new Float64Array(forces.length), volumePerAtom(lattice)];
  for (let e = 0; e < mesh.elementCount; e++) {
    if (!include(e)) continue;
    const corners = rule[0].map((_, a) =>
      mat.apply(cell, vec.at(mesh.vertices.coordinates, elements[4 * e + a])),
    );
    for (const weights of rule) {
      const point = vec.combine(corners, weights);
      if (load.manufactured) {
        // In divergence form the forces sum to zero exactly. Sampled, their error would act as a far-reaching net force.
        density.evaluate(manufacturedGradient(load.manufactured, point, lattice.dimension, g), stress);
        for (let k = 0; k < 9; k++) stress[k] -= rest[k];
        mesh.addDivergence(e, stress, 1 / rule.length, forces);
      }
      if (force) {
        const value = vec.scale(force(point), mesh.volume(e) / (perAtom * rule.length));
        weights.forEach((weight, a) =>
          value.forEach((x, c) => (external[3 * elements[4 * e + a] + c] += weight * x)),
        );
      }
    }
  }
  mesh.condense(forces);
  if (load.manufactured && lattice.dimension === 1)
    chainLoad(mesh, density.crystal, manufacturedSolution(load.manufactured), forces);
  return mesh.condense(external).map((value, k) => value + forces[k]);
}

/** The point forces, each with the site that it acts on. */
export function pointForces(
  lattice: Lattice,
  load: Load = {},
): { site: Vector3; force: Vector3; label: string }[] {
  return (load.points ?? []).map(({ at, force }, k) => {
    const label = `Point force ${k + 1}`;
    const { site, shift } = nearestSite(lattice, fromAxes(lattice, at, `${label}: at`));
    if (vec.norm(shift) > 5e-3 * lattice.spacing)
      throw new InputError(`${label} is not on a lattice site. Change its "at".`);
    return { site, force: sample(() => force, `${label}: force`, lattice)(vec.from(at)), label };
  });
}
