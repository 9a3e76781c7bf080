import { AtomisticModel, EngineModel } from "@optatc/atomistic";
import type { EnergyModel, ForceEngine } from "@optatc/core";
import { multiply } from "@optatc/linalg";
import { SparseOperator } from "@optatc/multigrid";
import { buildAtoms, type AtomSet } from "./atom-set.js";
import type { Domain } from "./domain.js";
import { lazy } from "./fields.js";
import { HarmonicSites } from "./harmonic.js";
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

/** The perfect crystal on the sites of an atomistic region, as an engine sees it. */
export interface PerfectCluster {
  /** Its Hessian, from the force constants. */
  readonly harmonic: HarmonicSites;
  /** Its energy, with that of its free surface. */
  readonly model: EngineModel;
  /** That energy at rest, and its gradient. */
  readonly rest: () => { energy: number; gradient: Float64Array };
}

const perfectClusters = new WeakMap<Domain, PerfectCluster>();

/** The perfect crystal on a domain's sites, which all its defects share. */
export function perfectCluster(domain: Domain, engine: ForceEngine): PerfectCluster {
  const known = perfectClusters.get(domain);
  if (known) return known;
  const atomSet = buildAtoms(domain.decomposition, []);
  const model = domain.scope.own(new EngineModel(atomSet.atoms, engine));
  const rest = lazy(() => {
    const gradient = new Float64Array(3 * model.nodeCount);
    return { energy: model.evaluate(gradient.slice(), gradient), gradient };
  });
  const made = { harmonic: new HarmonicSites(domain.decomposition.layout, atomSet), model, rest };
  perfectClusters.set(domain, made);
  return made;
}

/** An engine's true forces, with the perfect crystal's Hessian standing in for its own. */
function fromEngine(
  domain: Domain,
  atomSet: AtomSet,
  sharing: readonly (readonly [number, number])[],
  engine: ForceEngine,
  scope: Scope,
): AtomForces {
  const { spacing } = domain.decomposition.mesh.lattice;
  const perfect = perfectCluster(domain, engine);
  const forces = scope.own(new EngineModel(atomSet.atoms, engine));
  const { hessian, laplacian } = perfect.harmonic.standIn(atomSet, sharing);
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
      solver: domain.solver,
      curvature: (displacement) => forces.linearize(displacement),
      metric: (step, out) => multiply(laplacian, step, out, 3),
      precision: Math.max(
        FINEST_STRAIN,
        (NOISE_MARGIN * (engine.noise ?? 0)) / (domain.stiffness * spacing ** 2),
      ),
    },
    perfectEnergy: () => perfect.rest().energy,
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
  const { potential } = domain.decomposition.layout.crystal;
  if (potential.engine) return fromEngine(domain, atomSet, sharing, potential.engine, scope);
  const model = scope.own(new AtomisticModel(atomSet.atoms, potential, atomSet.weights));
  return {
    model,
    siteSum: model,
    perfectEnergy: () =>
      perfectEnergy(domain.decomposition.layout.crystal, domain.decomposition.region.interior),
  };
}
