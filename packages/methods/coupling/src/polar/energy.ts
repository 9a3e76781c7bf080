import { dot } from "@optatc/linalg";
import type { State } from "../models/nodes.js";
import type { PolarSystem } from "./system.js";

/** The Gauss–Lobatto rule of four points on [0, 1], from the state at hand back. It is exact for an energy of degree six. */
const RULE = [
  [1, 1 / 12],
  [0.5 + Math.sqrt(0.05), 5 / 12],
  [0.5 - Math.sqrt(0.05), 5 / 12],
  [0, 1 / 12],
] as const;
/** That of three points, for an engine, whose calls are dear. It is exact for degree four. */
const SHORT_RULE = [
  [1, 1 / 6],
  [0.5, 2 / 3],
  [0, 1 / 6],
] as const;

/**
 * The energy of a state from total energies and forces alone, up to a constant that depends only on the regions.
 *
 * The cluster's energy holds the work that is done on its outer atoms as the corrector grows from zero, and their forces
 * are those of its edge. That work is taken out, and the continuum's is put in its place, there and beyond.
 */
export function energyOf(system: PolarSystem, state: State): number {
  const { cluster, continuum } = system;
  const model = cluster.bareModel;
  let energy = 0;
  for (const [t, weight] of cluster.siteSum ? RULE : SHORT_RULE) {
    const gradient = t === 0 ? cluster.rest().gradient : new Float64Array(state.atoms.length);
    const reached =
      t === 0
        ? 0
        : model.evaluate(
            state.atoms.map((value) => t * value),
            gradient,
          );
    const own = system.ownForces(gradient, continuum.residual(state.continuum.map((value) => t * value)));
    const work =
      dot(own.atoms, state.atoms) + dot(own.continuum, state.continuum) - dot(gradient, state.atoms);
    energy += weight * work + (t === 1 ? reached : 0);
  }
  return energy;
}
