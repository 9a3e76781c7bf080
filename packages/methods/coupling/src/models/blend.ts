import { AtomisticModel } from "@optatc/atomistic";
import { InputError, type EnergyModel, type Inverse } from "@optatc/core";
import { addScaled, vec } from "@optatc/linalg";
import { ABSENT } from "../regions/decomposition.js";
import { BlendedModel } from "./blended.js";
import type { Cluster } from "./cluster.js";
import type { Domain } from "./domain.js";
import { fieldAtoms } from "./field-atoms.js";
import { gather, lazy, scatter } from "./fields.js";
import type { Nodes } from "./nodes.js";
import { strainMeter } from "./strain.js";
import { Subproblem } from "./subproblem.js";
import { tiedModel } from "./tied-model.js";

/** The Laplacian of the mesh and the sites, with each further atom moving with its site. */
function blendedPreconditioner(domain: Domain, { atomSet }: Cluster): Inverse {
  const { mesh, sites } = domain.decomposition;
  const anchors = atomSet.extras.map((atom) => atomSet.homeOf[atom]);
  const vacant = sites.nodeOf.filter((node) => atomSet.atomAt[node] < 0);
  const length = 3 * sites.nodeCount;
  const { spacing, basis } = mesh.lattice;
  const compliance = spacing ** 2 / (2 * basis.length * domain.density.volume);
  const rhs = new Float64Array(length);
  const apply = (residual: Float64Array, out: Float64Array): void => {
    rhs.set(residual.subarray(0, length));
    domain.preconditionSites(scatter(residual.subarray(length), anchors, rhs), out.subarray(0, length));
    addScaled(gather(out, anchors, out.subarray(length)), compliance, residual.subarray(length));
    for (const node of vacant) out.fill(0, 3 * node, 3 * node + 3);
  };
  return Object.assign(apply, { ready: domain.preconditionSites.ready });
}

/** The external forces, and the terms that the continuum model subtracts from W. */
function uncorrectedLoad(domain: Domain, cluster: Cluster, nodes: Nodes): Float64Array {
  const { mesh } = domain.decomposition;
  const [blendWeights, externalLoad] = [domain.blendWeights(), domain.externalLoad()];
  const outer = domain.continuum().parts.load.slice();
  const inner = new Float64Array(outer.length);
  for (let e = 0; e < mesh.elementCount; e++) {
    if (blendWeights[e] === 1) continue;
    mesh.addDivergence(e, domain.density.restStress, 1 - blendWeights[e], inner);
    for (const vertex of mesh.elements.subarray(4 * e, 4 * e + 4))
      outer.set(vec.at(externalLoad, vertex), 3 * vertex);
  }
  const load = nodes.ownForces({ atoms: cluster.problem.parts.load, continuum: outer });
  addScaled(load.subarray(0, inner.length), 1, mesh.condense(inner));
  return domain.ties.condense(load, domain.tied);
}

/** The energy Σ (1 − β) V + ∫ β W of one blended field. */
export class Blend {
  /** Its equilibrium under a dead load g that cancels the ghost forces at rest. */
  readonly corrected: Subproblem;
  /** Its equilibrium without g. */
  readonly uncorrected: () => Subproblem;
  /** Its value at u = 0. */
  readonly restEnergy: number;
  /** The energy and g with no site tied. */
  private readonly untied: { readonly model: EnergyModel; readonly load: Float64Array };

  /** @param rest - The blended field at which every node is to feel the force that its own model gives it. Default: zero. */
  constructor(domain: Domain, cluster: Cluster, nodes: Nodes, rest?: Float64Array) {
    const { siteSum } = cluster.forces;
    if (!siteSum) {
      throw new InputError(
        `bqce, bqcf and bgfc weigh each atom's energy, which the engine ${domain.density.crystal.potential.name} cannot. Use the method optimization, corrected-cell or clamped.`,
      );
    }
    const { decomposition, stiffness, ties, tied } = domain;
    const { atoms, weights, vertexOf, atomAt } = cluster.atomSet;
    const { nodeOf, roles, size } = nodes;
    const share = weights.map((weight, atom) => weight * (1 - decomposition.blend[vertexOf[atom]]));
    const model = new BlendedModel(
      new AtomisticModel(atoms, decomposition.layout.crystal.potential, share, siteSum),
      domain.blendedModel(),
      nodeOf,
      roles.length,
    );
    const parts = {
      model: tiedModel(model, ties, tied),
      roles,
      components: cluster.problem.parts.components,
      precondition: blendedPreconditioner(domain, cluster),
      symmetrise: (field: Float64Array): void => cluster.symmetry.project(field, nodeOf),
      atoms: lazy(() => ({ ...fieldAtoms(decomposition.mesh.lattice, cluster.atomSet), nodes: nodeOf })),
      stiffness,
      strain: strainMeter(
        decomposition,
        atomAt.map((_, node) => (roles[node] === ABSENT ? -1 : node)),
        cluster.sharing.map(([a, b]) => [nodeOf[a], nodeOf[b]]),
      ),
    };
    const [zero, load] = [new Float64Array(size), new Float64Array(size)];
    this.restEnergy = model.evaluate(zero, load);
    if (rest) model.evaluate(nodes.completed(rest), load);
    const state = nodes.split(rest ?? zero);
    const own = {
      atoms: cluster.problem.residual(state.atoms),
      continuum: domain.continuum().residual(state.continuum),
    };
    addScaled(load, -1, nodes.ownForces(own));
    this.untied = { model, load };
    this.corrected = new Subproblem({ ...parts, load: ties.condense(load.slice(), tied) });
    this.uncorrected = lazy(
      () => new Subproblem({ ...parts, load: uncorrectedLoad(domain, cluster, nodes) }),
    );
  }

  /** The derivative of the corrected energy by each node of a completed field, the tied ones included. */
  untiedResidual(field: Float64Array): Float64Array {
    const residual = new Float64Array(field.length);
    this.untied.model.evaluate(field, residual);
    addScaled(residual, -1, this.untied.load);
    return residual;
  }
}
