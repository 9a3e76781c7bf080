import { AtomisticModel } from "@optatc/atomistic";
import { InputError } from "@optatc/core";
import type { PlacedDefect } from "@optatc/defects";
import { buildAtoms, type AtomSet } from "./atom-set.js";
import type { Domain } from "./domain.js";
import { fieldAtoms } from "./field-atoms.js";
import { lazy } from "./fields.js";
import { atomicLoad } from "./loads.js";
import { laplacePreconditioner } from "./preconditioner.js";
import type { Scope } from "./scope.js";
import { strainMeter } from "./strain.js";
import { Subproblem } from "./subproblem.js";
import { Symmetry } from "./symmetry.js";

/** The atomistic side of a problem, which knows nothing of the continuum's state. */
export class Cluster {
  /** The atoms, with the defects made. */
  readonly atomSet: AtomSet;
  /** The atoms' energy. */
  readonly model: AtomisticModel;
  /** The symmetry that a descent keeps. */
  readonly symmetry: Symmetry;
  /** Each atom that shares a site, with the atom that stands for that site. */
  readonly sharing: readonly (readonly [number, number])[];
  /** The atoms' equilibrium, with the controls held. */
  readonly problem: Subproblem;
  /** The energy of the unrelaxed atoms less that of the same sites in the perfect crystal. */
  readonly unrelaxedEnergy: number;

  constructor(domain: Domain, defects: readonly PlacedDefect[], scope: Scope) {
    const { decomposition, stiffness } = domain;
    const { crystal, loads } = decomposition.layout.reference;
    const atomSet = (this.atomSet = buildAtoms(domain, defects));
    const { atoms, vertexOf, atomAt, extras, roles, weights, siteCount } = atomSet;
    const model = (this.model = scope.own(new AtomisticModel(atoms, crystal.potential, weights)));
    const freeSites = new Uint8Array(atomAt.length);
    decomposition.vertexOfSite.forEach(
      (vertex, site) =>
        (freeSites[vertex] = decomposition.region.inner[site] & ~decomposition.mesh.fixed[vertex]),
    );
    this.sharing = Array.from(extras, (atom) => [atom, atomAt[vertexOf[atom]]] as const);
    const symmetry = (this.symmetry = new Symmetry(decomposition, atomSet, defects));
    this.problem = new Subproblem({
      model,
      load: atomicLoad(atomSet, model, loads),
      roles,
      components: crystal.lattice.basis.length,
      precondition: laplacePreconditioner(
        {
          laplacian: domain.laplacian,
          solves: (v) => freeSites[v],
          nodeCount: roles.length,
          vertexOf: (atom) => vertexOf[atom],
          extras,
        },
        domain.preconditioner,
        scope,
      ),
      stiffness,
      strain: strainMeter(decomposition, atomAt, this.sharing),
      symmetrise: (field): void => symmetry.project(field),
      atoms: lazy(() => fieldAtoms(domain, atomSet)),
    });
    const rest = new Float64Array(this.problem.size);
    this.unrelaxedEnergy = model.evaluate(rest.slice(), rest) - siteCount * domain.energyPerAtom;
    if (!Number.isFinite(this.unrelaxedEnergy)) {
      throw new InputError(
        `${crystal.potential.name} gives no finite energy for the unrelaxed atoms. Move the defect's atoms apart.`,
      );
    }
  }

  /** Runs work that builds other atoms, with this model's pair records freed meanwhile, so that the two never share the memory. */
  makeRoom<T>(work: () => T): T {
    this.model.release();
    return work();
  }
}
