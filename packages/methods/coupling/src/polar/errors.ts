import type { Errors } from "@optatc/core";
import { addScaled, mat, vec } from "@optatc/linalg";
import { nearBonds, SiteBonds } from "./bonds.js";
import type { PolarField } from "./field.js";

/** The sum of |Du|² over the bonds beyond a ring, for a field on the vertices. */
function squaredBeyond({ regions }: PolarField, field: Float64Array, radius: number): number {
  const bonds = nearBonds(regions.reference.crystal);
  const spread = mat.of(
    (a, b) => bonds.reduce((sum, { vector }) => sum + vector[a] * vector[b], 0) / regions.cellVolume,
  );
  return regions.mesh.gradientSquared(field, spread, radius);
}

/** A field's uᶜ at the vertices of another's mesh. */
function onMeshOf({ regions }: PolarField, field: PolarField): Float64Array {
  const { positions } = regions.mesh.vertices;
  const values = new Float64Array(3 * positions.length);
  positions.forEach((position, vertex) =>
    field.smoothAt(position, values.subarray(3 * vertex, 3 * vertex + 3)),
  );
  return values;
}

/** The sum of |D(uᶜ − ūᶜ)|² beyond the finer field's atoms. */
function farError(field: PolarField, finer: PolarField): number {
  const error = onMeshOf(finer, field);
  addScaled(error, -1, finer.state.continuum);
  return squaredBeyond(finer, error, finer.regions.radii.weighted);
}

/** The errors of a field against a finer one around the same far field, from the differences along the bonds between near neighbours. */
export function strainErrors(
  field: PolarField,
  finer: PolarField,
): Pick<Errors, "energyNorm" | "maxNorm" | "relative"> {
  const { regions } = finer;
  const { sites, places, radii } = regions;
  const [own, best] = [field, finer].map((solution) => {
    const [values, value] = [new Float64Array(3 * sites.count), new Float64Array(3)];
    for (let site = 0; site < sites.count; site++) {
      const [i, j, m] = vec.at(sites.coordinates, site);
      values.set(solution.valueAt(i, j, 0, value, m) ? value : value.fill(NaN), 3 * site);
    }
    return values;
  });
  let [error, norm, largest] = [
    farError(field, finer),
    squaredBeyond(finer, finer.state.continuum, radii.weighted),
    0,
  ];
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
  return {
    energyNorm: Math.sqrt(error),
    maxNorm: Math.sqrt(largest),
    relative: norm > 0 ? Math.sqrt(error / norm) : 0,
  };
}

/**
 * The same, with the two terms of the paper's bound as they stand on polar elements: the finer field's strain beyond
 * the mesh, and what is lost when that field is interpolated on the mesh.
 */
export function polarErrors(field: PolarField, finer: PolarField): Omit<Errors, "energy"> {
  const errors = strainErrors(field, finer);
  const truncation = Math.sqrt(
    squaredBeyond(finer, finer.state.continuum, field.regions.mesh.radii.at(-1) ?? 0),
  );
  const coarsening = Math.sqrt(farError(field.withContinuum(onMeshOf(field, finer)), finer));
  return {
    ...errors,
    truncation,
    coarsening,
    boundRatio: errors.energyNorm / Math.hypot(truncation, coarsening),
  };
}
