import { positionsOf } from "@optatc/atomistic";
import type { CauchyBorn } from "@optatc/cauchy-born";
import { InputError, type EnergyModel, type Vector3 } from "@optatc/core";
import type { LoadTarget, LoadTerm } from "@optatc/defects";
import { deformedCell } from "@optatc/lattice";
import { addScaled, mat, vec } from "@optatc/linalg";
import type { Mesh } from "@optatc/mesh";
import type { SiteAtoms } from "./atom-set.js";
import { chainLoad } from "./chain-load.js";
import { withShifts } from "./shifts.js";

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

/** The consistent nodal forces of the loads on the chosen elements, or on the chosen integration points of quadratic ones. */
export function continuumLoad(
  mesh: Mesh,
  density: CauchyBorn,
  loads: readonly LoadTerm[],
  include: (element: number) => boolean,
): Float64Array {
  const { lattice, elements } = mesh;
  const total = new Float64Array(3 * mesh.vertices.count);
  const cell = deformedCell(lattice);
  const rule = quadrature(lattice.dimension);
  const integrate = (
    add: (element: number, point: Vector3, weights: number[], forces: Float64Array) => void,
  ): Float64Array => {
    const forces = new Float64Array(total.length);
    for (let e = 0; e < mesh.elementCount; e++) {
      if (!include(e)) continue;
      const corners = rule[0].map((_, a) =>
        mat.apply(cell, vec.at(mesh.vertices.coordinates, elements[4 * e + a])),
      );
      for (const weights of rule) add(e, vec.combine(corners, weights), weights, forces);
    }
    return mesh.condense(forces);
  };
  const { quadratic } = mesh;
  const chosen = (): Float64Array =>
    new Float64Array(quadratic?.points.elementCount ?? 0).map((_, point) => Number(include(point)));
  const target: LoadTarget = {
    spread(force) {
      const perAtom = Math.abs(mat.determinant(cell)) / (lattice.motif?.length ?? 1);
      if (quadratic)
        return addScaled(
          total,
          1 / perAtom,
          quadratic.load(chosen(), (p) => force(quadratic.position(p))),
        );
      const forces = integrate((e, point, weights, out) => {
        const value = vec.scale(force(point), mesh.volume(e) / (perAtom * rule.length));
        weights.forEach((weight, a) =>
          value.forEach((x, c) => (out[3 * elements[4 * e + a] + c] += weight * x)),
        );
      });
      addScaled(total, 1, forces);
    },
    hold(displacement) {
      const [g, stress, rest] = [0, 1, 2].map(() => new Float64Array(9));
      density.evaluate(g, rest);
      const stressAt = (point: Vector3): Float64Array => {
        density.evaluate(displacement.gradient(point, g), stress);
        addScaled(stress, -1, rest);
        return stress;
      };
      if (quadratic)
        return addScaled(
          total,
          1,
          quadratic.divergence(chosen(), (p) => stressAt(quadratic.position(p))),
        );
      // In divergence form the forces sum to zero exactly. Sampled, their error would act as a far-reaching net force.
      const forces = integrate((e, point, _, out) =>
        mesh.addDivergence(e, stressAt(point), 1 / rule.length, out),
      );
      if (lattice.dimension === 1) chainLoad(mesh, density.crystal, displacement.value, forces);
      addScaled(total, 1, forces);
    },
    // A point force lies in a core, where there is no continuum.
    push() {},
  };
  for (const term of loads) term(target);
  return total;
}

/** The force of the loads on each atom. `indexOf` gives an atom's place in the motif, and `model` is the atoms' energy. */
export function atomicLoad(
  density: CauchyBorn,
  { atoms, atomOfSite }: SiteAtoms,
  indexOf: (atom: number) => number,
  model: Pick<EnergyModel, "evaluate">,
  loads: readonly LoadTerm[],
): Float64Array {
  const total = new Float64Array(atoms.shifts.length);
  const sampled = (field: (position: Vector3, m: number) => Vector3): Float64Array => {
    const values = positionsOf(atoms);
    for (let atom = 0; atom < atoms.species.length; atom++)
      values.set(field(vec.at(values, atom), indexOf(atom)), 3 * atom);
    return values;
  };
  const target: LoadTarget = {
    spread: (force) =>
      addScaled(
        total,
        1,
        sampled((position) => force(position)),
      ),
    hold(displacement) {
      const forces = new Float64Array(total.length);
      model.evaluate(sampled(withShifts(density, displacement.value)), forces);
      addScaled(total, 1, forces);
    },
    push(site, force, label) {
      const atom = atomOfSite(site);
      if (atom < 0) throw new InputError(`${label} acts on a vacancy. Change its "at".`);
      force.forEach((value, c) => (total[3 * atom + c] += value));
    },
  };
  for (const term of loads) term(target);
  return total;
}
