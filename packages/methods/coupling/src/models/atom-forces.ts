import { AtomisticModel, EngineModel, engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import type { EnergyModel, LinearSolver } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { multiply } from "@optatc/linalg";
import { SparseOperator } from "@optatc/multigrid";
import type { AtomSet, SiteAtoms } from "./atom-set.js";
import type { Domain } from "./domain.js";
import type { HarmonicSites } from "./harmonic.js";
import { perfectEnergy } from "./perfect-site.js";
import type { Scope } from "./scope.js";
import type { StandIn } from "./subproblem.js";

/** No iteration with an engine goes on below this strain, where its forces' rounding would soon stall it. */
const FINEST_STRAIN = 1e-7;
/** Noise in the forces shows in a step as up to this many times the strain that it gives one bond. */
const NOISE_MARGIN = 10;

/** Who gives the forces on the atoms of a coupling. */
export interface AtomForces {
  /** The atoms' energy. */
  readonly model: EnergyModel;
  /** The same as a sum of site energies, which a blend can weigh. An outside engine has none. */
  readonly siteSum?: AtomisticModel;
  /** Present if the model's Hessian is the perfect crystal's and not its own. */
  readonly standIn?: StandIn;
  /** The energy of the same sites with no defect and no displacement. */
  perfectEnergy(): number;
}

/** An engine's true forces, with the perfect crystal's Hessian standing in for its own. */
export function fromEngine(
  crystal: Crystal,
  harmonic: HarmonicSites<SiteAtoms>,
  atomSet: SiteAtoms,
  sharing: readonly (readonly [number, number])[],
  solver: LinearSolver | undefined,
  scope: Scope,
): Pick<AtomForces, "model" | "standIn"> {
  const engine = engineOf(crystal.potential);
  const spring = densityOf(crystal).stiffness * crystal.lattice.spacing ** 2;
  const forces = scope.own(new EngineModel(atomSet.atoms, engine));
  const { hessian, laplacian } = harmonic.standIn(atomSet, sharing);
  const product = scope.own(new SparseOperator(hessian, 1));
  return {
    model: {
      nodeCount: forces.nodeCount,
      evaluate: (displacement, gradient) => forces.evaluate(displacement, gradient),
      linearize: () => (direction, out) => product.apply(direction, out),
      hessian: () => hessian,
      dispose: () => forces.dispose(),
    },
    standIn: {
      solver,
      curvature: (displacement) => forces.linearize(displacement),
      metric: (step, out) => multiply(laplacian, step, out, 3),
      precision: Math.max(FINEST_STRAIN, (NOISE_MARGIN * engine.noise) / spring),
    },
  };
}

/**
 * The forces on a set of atoms, from the crystal's site potential or its engine.
 * @param sharing - Each atom that shares a site, with the atom that stands for that site.
 */
export function atomForces(
  domain: Domain,
  atomSet: AtomSet,
  sharing: readonly (readonly [number, number])[],
  scope: Scope,
): AtomForces {
  const { layout, region } = domain.decomposition;
  const source = engineOf(layout.crystal.potential);
  if (!source.sites) {
    const { harmonic, rest } = domain.perfectCluster();
    const forces = fromEngine(layout.crystal, harmonic, atomSet, sharing, domain.solver, scope);
    return { ...forces, perfectEnergy: () => rest().energy };
  }
  const model = scope.own(new AtomisticModel(atomSet.atoms, source.sites, atomSet.weights));
  return { model, siteSum: model, perfectEnergy: () => perfectEnergy(layout.crystal, region.interior) };
}
