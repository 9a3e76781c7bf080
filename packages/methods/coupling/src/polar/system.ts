import type { CouplingObjective } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { addScaled } from "@optatc/linalg";
import { gather } from "../models/fields.js";
import type { State } from "../models/nodes.js";
import { choosePreconditioner, type PreconditionerChoice } from "../models/preconditioner.js";
import { Scope } from "../models/scope.js";
import type { Subproblem } from "../models/subproblem.js";
import type { SolverOptions } from "../options.js";
import { PolarCluster } from "./cluster.js";
import { PolarContinuum } from "./continuum.js";
import { PolarRegions, rising } from "./regions.js";
import { PolarTrace } from "./trace.js";

/** How a {@link PolarSystem} is built. */
export interface SystemOptions extends Pick<SolverOptions, "solver" | "preconditioner" | "objective"> {
  /** Whether the continuum bears the lattice's dispersion. Default: yes. */
  readonly disperses?: boolean;
}

/** The atoms and the polar elements around a line. A field holds the vertices and then all the atoms. */
export class PolarSystem {
  /** Frees the models. */
  readonly resources = new Scope();
  /** The reference configuration. */
  readonly reference: Reference;
  /** The regions and the mesh. */
  readonly regions: PolarRegions;
  /** The atomistic side. */
  readonly cluster: PolarCluster;
  /** The continuum side. */
  readonly domain: PolarContinuum;
  /** The continuum's displacement at the atoms that it covers. */
  readonly trace: PolarTrace;
  /** Picks what inverts the atoms' Laplacians. */
  readonly choose: PreconditionerChoice;
  /** Picks what inverts those of the mesh, which are banded: the solver's factors, unless a preconditioner is given. */
  readonly factorise: PreconditionerChoice;
  /** The norm in which the two models are compared, if it is not the paper's. */
  readonly objective?: CouplingObjective;
  /** Each atom's node in a field. */
  readonly nodeOf: Int32Array;
  /** The length of a field. */
  readonly size: number;

  constructor(
    reference: Reference,
    coreRadius: number,
    { solver, preconditioner, objective, disperses }: SystemOptions,
  ) {
    this.reference = reference;
    this.objective = objective;
    this.choose = choosePreconditioner(preconditioner, solver);
    this.factorise = choosePreconditioner(preconditioner, {
      ...solver,
      factorize: solver.factorize.bind(solver),
      iterate: undefined,
    });
    const regions = (this.regions = new PolarRegions(reference, coreRadius));
    this.cluster = new PolarCluster(regions, this.choose, solver, this.resources);
    this.domain = new PolarContinuum(regions, this.factorise, this.resources, disperses);
    const { siteOf } = this.cluster.atomSet;
    this.trace = new PolarTrace(
      regions,
      Array.from(this.cluster.outer, (atom) => ({
        place: regions.places[siteOf[atom]],
        index: regions.siteAt(siteOf[atom]).index,
      })),
    );
    this.nodeOf = siteOf.map((_, atom) => regions.mesh.vertices.count + atom);
    this.size = this.continuum.size + this.atomistic.size;
  }

  /** The atoms' equilibrium, with the controls held. */
  get atomistic(): Subproblem {
    return this.cluster.problem;
  }

  /** The continuum's equilibrium, with the controls held. */
  get continuum(): Subproblem {
    return this.domain.problem;
  }

  /** The nodes of the atoms that no continuum covers. */
  get coreNodes(): Int32Array {
    return this.cluster.inner.map((atom) => this.nodeOf[atom]);
  }

  /** Both models' displacements in a field, as views of it. */
  split(field: Float64Array): State {
    return { continuum: field.subarray(0, this.continuum.size), atoms: field.subarray(this.continuum.size) };
  }

  /** The same, with the atoms that the mesh covers following it. The atoms' displacements are written to `atoms`. */
  follow(
    field: Float64Array,
    atoms: Float64Array,
    traced: Float64Array = new Float64Array(3 * this.cluster.outer.length),
  ): State {
    const { outer } = this.cluster;
    const state = this.split(field);
    atoms.set(state.atoms);
    this.trace.values(state.continuum, traced);
    for (let k = 0; k < traced.length; k++) atoms[3 * outer[(k / 3) | 0] + (k % 3)] = traced[k];
    return { atoms, continuum: state.continuum };
  }

  /** The adjoint of `follow`: adds the atoms' forces to those on the vertices, which `out` holds already. The last two arrays are for work. */
  collect(forces: Float64Array, out: Float64Array, traced: Float64Array, pulled: Float64Array): void {
    this.trace.pull(gather(forces, this.cluster.outer, traced), pulled);
    addScaled(out.subarray(0, pulled.length), 1, pulled);
    out.set(forces, pulled.length);
  }

  /** The two models' forces, each in the share that it has the say. That passes from the atoms to the continuum where the atoms are free. */
  ownForces(atoms: Float64Array, continuum: Float64Array): State {
    const { mesh, radii } = this.regions;
    const share = (radius: number): number => rising(radius, radii.core, radii.free);
    return {
      atoms: atoms.map((force, k) => force * (1 - share(this.cluster.radii[(k / 3) | 0]))),
      continuum: continuum.map((force, k) => force * share(mesh.radiusOf((k / 3) | 0))),
    };
  }
}
