import type { Vector3 } from "@optatc/core";
import type { Mesh } from "@optatc/mesh";
import { deformedCell, stencil, type Crystal } from "@optatc/lattice";

/** Beyond this many sites from the origin, the atoms' forces and the continuum's agree to rounding. */
const REACH = 16384;

/** The force on each site from −REACH to REACH that holds a chain at the given displacement. */
function holdingForces(crystal: Crystal, solution: (position: Vector3) => Vector3): Float64Array {
  const { potential, species } = crystal;
  const step = deformedCell(crystal.lattice)[0][0];
  const offsets = stencil(crystal, 0.3).map(({ offset }) => offset[0]);
  const pad = 2 * Math.max(...offsets);
  const u = new Float64Array(2 * (REACH + pad) + 1).map(
    (_, k) => solution([(k - REACH - pad) * step, 0, 0])[0],
  );
  const forces = new Float64Array(u.length);
  const [bonds, gradient] = [0, 1].map(() => new Float64Array(3 * offsets.length));
  const site = { species, count: 0, bonds, neighbourSpecies: new Int32Array(offsets.length).fill(species) };
  const seen = new Int32Array(offsets.length);
  for (let k = pad / 2; k < u.length - pad / 2; k++) {
    site.count = 0;
    for (const offset of offsets) {
      const bond = offset * step + (u[k + offset] - u[k]);
      if (potential.shells === undefined && Math.abs(bond) >= potential.cutoff) continue;
      seen[site.count] = k + offset;
      bonds[3 * site.count++] = bond;
    }
    potential.evaluate(site, gradient.fill(0));
    for (let n = 0; n < site.count; n++) {
      forces[seen[n]] += gradient[3 * n];
      forces[k] -= gradient[3 * n];
    }
  }
  return forces.subarray(pad, u.length - pad);
}

/** Overwrites a chain's nodal loads near the origin with the paper's ∫ (If) v, integrated exactly over every unit interval. */
export function chainLoad(
  mesh: Mesh,
  crystal: Crystal,
  solution: (position: Vector3) => Vector3,
  load: Float64Array,
): void {
  const forces = holdingForces(crystal, solution);
  const exact = new Float64Array(mesh.vertices.count);
  for (let e = 0; e < mesh.elementCount; e++) {
    const [left, right] = [mesh.elements[4 * e], mesh.elements[4 * e + 1]];
    const [from, to] = [mesh.vertices.coordinates[3 * left], mesh.vertices.coordinates[3 * right]];
    if (from < -REACH || to > REACH) {
      exact[left] = exact[right] = NaN;
      continue;
    }
    for (let site = from; site < to; site++) {
      const [f0, f1] = [forces[site + REACH], forces[site + REACH + 1]];
      const rising = ((2 * f0 + f1) * (site - from) + (f0 + 2 * f1) * (site + 1 - from)) / (6 * (to - from));
      exact[right] += rising;
      exact[left] += (f0 + f1) / 2 - rising;
    }
  }
  exact.forEach((value, vertex) => Number.isNaN(value) || (load[3 * vertex] = value));
}
