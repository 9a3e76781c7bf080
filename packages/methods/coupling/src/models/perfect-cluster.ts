import { EngineModel, engineOf } from "@optatc/atomistic";
import type { Decomposition } from "../regions/decomposition.js";
import { buildAtoms } from "./atom-set.js";
import { lazy } from "./fields.js";
import { HarmonicSites } from "./harmonic.js";
import type { Scope } from "./scope.js";

/** The perfect crystal on the sites of an atomistic region, known by its total energy and forces alone. */
export interface PerfectCluster {
  /** Its Hessian, from the force constants. */
  readonly harmonic: HarmonicSites;
  /** Its energy, with that of its free surface. */
  readonly model: EngineModel;
  /** That energy at rest, and its gradient. */
  readonly rest: () => { energy: number; gradient: Float64Array };
}

/** Fills the atomistic region with the perfect crystal. `scope` frees its model. */
export function perfectCluster(decomposition: Decomposition, scope: Scope): PerfectCluster {
  const { layout } = decomposition;
  const atomSet = buildAtoms(decomposition, []);
  const model = scope.own(new EngineModel(atomSet.atoms, engineOf(layout.crystal.potential)));
  const rest = lazy(() => {
    const gradient = new Float64Array(3 * model.nodeCount);
    return { energy: model.evaluate(gradient.slice(), gradient), gradient };
  });
  return { harmonic: new HarmonicSites(layout, atomSet), model, rest };
}
