import type { Errors } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { nearBonds, SiteBonds } from "./bonds.js";
import type { PolarField } from "./field.js";

/** The sum of |Du|² over the bonds beyond the atoms, for a field on the vertices. */
function beyondAtoms({ regions }: PolarField, field: Float64Array): number {
  const { mesh, radii, reference, cellVolume } = regions;
  const bonds = nearBonds(reference.crystal);
  const spread = mat.of(
    (a, b) => bonds.reduce((sum, { vector }) => sum + vector[a] * vector[b], 0) / cellVolume,
  );
  return mesh.gradientSquared(field, spread, radii.weighted);
}

/** The errors of a field against a finer one around the same far field, from the differences along the bonds between near neighbours. */
export function polarErrors(field: PolarField, finer: PolarField): Omit<Errors, "energy"> {
  const { regions } = finer;
  const { sites, places, radii, mesh } = regions;
  const [own, best] = [field, finer].map((solution) => {
    const [values, value] = [new Float64Array(3 * sites.count), new Float64Array(3)];
    for (let site = 0; site < sites.count; site++) {
      const [i, j, m] = vec.at(sites.coordinates, site);
      values.set(solution.valueAt(i, j, 0, value, m) ? value : value.fill(NaN), 3 * site);
    }
    return values;
  });
  const smooth = finer.state.continuum.slice();
  const value = new Float64Array(3);
  mesh.vertices.positions.forEach((position, vertex) => {
    field.smoothAt(position, value);
    for (let c = 0; c < 3; c++) smooth[3 * vertex + c] -= value[c];
  });
  let [error, norm, largest] = [beyondAtoms(finer, smooth), beyondAtoms(finer, finer.state.continuum), 0];
  for (const [a, b] of new SiteBonds(regions).edges) {
    if (places[a].radius + places[b].radius >= 2 * radii.weighted) continue;
    let [square, stretch] = [0, 0];
    for (let c = 0; c < 3; c++) {
      const difference = best[3 * a + c] - best[3 * b + c];
      stretch += difference ** 2;
      square += (difference - own[3 * a + c] + own[3 * b + c]) ** 2;
    }
    if (Number.isNaN(square)) continue;
    [error, norm, largest] = [error + square, norm + stretch, Math.max(largest, square)];
  }
  const energyNorm = Math.sqrt(error);
  return {
    energyNorm,
    maxNorm: Math.sqrt(largest),
    relative: norm > 0 ? Math.sqrt(error / norm) : 0,
    truncation: 0,
    coarsening: 0,
    boundRatio: 0,
  };
}
