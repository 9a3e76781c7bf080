import { InputError } from "@optatc/core";
import type { PlacedDefect } from "@optatc/defects";
import { CONTINUUM } from "../regions/decomposition.js";
import { atomForces, type AtomForces } from "./atom-forces.js";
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
  /** Who gives their forces. */
  readonly forces: AtomForces;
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
    const { sites, region, zones } = decomposition;
    const { crystal, loads } = decomposition.layout.reference;
    const atomSet = (this.atomSet = buildAtoms(decomposition, defects));
    const { homeOf, atomAt, extras, roles } = atomSet;
    const freeSites = new Uint8Array(atomAt.length);
    sites.nodeOf.forEach((node, site) => (freeSites[node] = region.inner[site] & ~sites.fixed[node]));
    this.sharing = Array.from(extras, (atom) => [atom, atomAt[homeOf[atom]]] as const);
    const { model, standIn } = (this.forces = atomForces(domain, atomSet, this.sharing, scope));
    const symmetry = (this.symmetry = new Symmetry(domain, atomSet, defects));
    this.problem = new Subproblem({
      model,
      standIn,
      load: atomicLoad(domain.density, atomSet, (atom) => sites.indexOf(homeOf[atom]), model, loads),
      roles,
      components: crystal.lattice.basis.length,
      precondition: laplacePreconditioner(
        {
          laplacian: () =>
            sites.laplacian(
              domain.laplacian(),
              () => true,
              (e) => zones[e] !== CONTINUUM,
            ),
          solves: (node) => freeSites[node],
          nodeCount: roles.length,
          rowOf: (atom) => homeOf[atom],
          extras,
        },
        domain.preconditioner,
        scope,
      ),
      stiffness,
      strain: strainMeter(decomposition, atomAt, this.sharing),
      symmetrise: (field): void => symmetry.project(field),
      atoms: lazy(() => fieldAtoms(crystal.lattice, atomSet)),
    });
    const rest = new Float64Array(this.problem.size);
    this.unrelaxedEnergy = model.evaluate(rest.slice(), rest) - this.forces.perfectEnergy();
    if (!Number.isFinite(this.unrelaxedEnergy)) {
      throw new InputError(
        `${crystal.potential.name} gives no finite energy for the unrelaxed atoms. Move the defect's atoms apart.`,
      );
    }
  }

  /** Runs work that builds other atoms, with this model's pair records freed meanwhile, so that the two never share the memory. */
  makeRoom<T>(work: () => T): T {
    this.forces.siteSum?.release();
    return work();
  }
}
