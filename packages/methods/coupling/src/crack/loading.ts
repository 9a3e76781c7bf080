import type { Equilibrium, Solution } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { vec } from "@optatc/linalg";
import type { State } from "../models/nodes.js";
import type { PolarCluster } from "../polar/cluster.js";
import type { PolarRegions } from "../polar/regions.js";
import type { NewtonSettings } from "../strategies/newton.js";

/** A crack's reference configuration under each load K. */
export type CrackReference = (k: number) => Reference;

/** The atoms around a crack's tip and what surrounds them, built for one load. A field's held entries carry any other. */
export interface Loading {
  /** The regions. */
  readonly regions: PolarRegions;
  /** The atoms. */
  readonly cluster: PolarCluster;
  /** The forces on a field, for descents. */
  readonly landscape: Equilibrium;
  /** The nodes of the atoms that move on their own. */
  readonly nodes: Int32Array;
  /** How the far field of the atoms and the vertices grows with K. */
  readonly unit: State;
  /** The displacements of all atoms and vertices in a field, as new arrays. */
  split(field: Float64Array): State;
  /** The field that holds some displacements. */
  join(state: State): Float64Array;
  /** Makes the landscape that of the load K. */
  calibrate(k: number): void;
  /** Moves a field near a minimum to the method's own solution, and makes the landscape agree with the method there. */
  couple(
    field: Float64Array,
    k: number,
    settings: NewtonSettings,
  ): Promise<Pick<Solution, "iterations" | "mismatch">>;
  /** Frees the models. */
  dispose(): void;
}

/** The derivative by K of the far field at the atoms and the vertices of regions that were built for the load `k`. */
export function unitLoad(
  crack: CrackReference,
  k: number,
  regions: PolarRegions,
  { atomSet }: PolarCluster,
): State {
  const [more, less] = [k + 0.5, k - 0.5].map((load) => crack(load).farField);
  const [atoms, continuum] = [atomSet.siteOf.length, regions.mesh.vertices.count].map(
    (count) => new Float64Array(3 * count),
  );
  // The field is at most quadratic in K, so this difference is exact.
  atomSet.siteOf.forEach((site, atom) => {
    const [i, j, m] = vec.at(regions.sites.coordinates, site);
    const position = regions.position(i, j, m);
    atoms.set(vec.sub(more.displacement(position, m), less.displacement(position, m)), 3 * atom);
  });
  regions.mesh.vertices.positions.forEach((position, vertex) =>
    continuum.set(vec.sub(more.displacement(position), less.displacement(position)), 3 * vertex),
  );
  return { atoms, continuum };
}
