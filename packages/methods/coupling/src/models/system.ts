import type { Equilibrium } from "@optatc/core";
import { isOpen, type PlacedDefect, type Reference } from "@optatc/defects";
import { mat, vec } from "@optatc/linalg";
import type { Mesh } from "@optatc/mesh";
import { FIXED, FREE, type Decomposition } from "../regions/decomposition.js";
import { Blend } from "./blend.js";
import { Cluster } from "./cluster.js";
import type { Domain } from "./domain.js";
import { indicesWhere } from "./fields.js";
import { Nodes, type State } from "./nodes.js";
import { Scope, scoped } from "./scope.js";
import { withShifts } from "./shifts.js";
import type { Subproblem } from "./subproblem.js";

/** Both models of a problem, neither of which knows of the other, and their blend. Each is built when it is first used. */
export class System {
  /** Frees the models. */
  readonly resources = new Scope();
  /** The reference configuration. @internal */
  readonly reference: Reference;
  /** The defects that are made. @internal */
  readonly defects: readonly PlacedDefect[];
  /** The regions and the mesh. @internal */
  readonly decomposition: Decomposition;
  /** The continuum side. @internal */
  readonly domain: Domain;
  /** The atomistic side. @internal */
  readonly cluster: Cluster;
  /** The numbering of a blended field. @internal */
  readonly nodes: Nodes;
  /** The blended field of the crystal without defects or forces, if a boundary makes it other than zero. @internal */
  rest?: Float64Array;
  private built?: Blend;

  /** @internal */
  constructor(domain: Domain, defects: readonly PlacedDefect[]) {
    this.domain = domain;
    this.defects = defects;
    this.decomposition = domain.decomposition;
    this.reference = domain.decomposition.layout.reference;
    this.cluster = new Cluster(domain, defects, this.resources);
    this.nodes = new Nodes(domain, this.cluster.atomSet);
  }

  /** The atoms' equilibrium, with the controls held. */
  get atomistic(): Subproblem {
    return this.cluster.problem;
  }

  /** The continuum's equilibrium, with the controls held. */
  get continuum(): Subproblem {
    return this.domain.continuum();
  }

  /** The equilibrium of Σ (1 − β) V + ∫ β W − ⟨g, u⟩, where g cancels the ghost forces of the unrelaxed state. */
  get blended(): Subproblem {
    return this.blending.corrected;
  }

  /** The equilibrium of the blended energy Σ (1 − β) V + ∫ β W with its ghost forces. */
  readonly uncorrected = (): Subproblem => this.blending.uncorrected();

  /** Each atom's node in a blended field, which holds the vertices and then the other atoms. Read atoms with {@link split}: the outer ones of a motif follow the vertices. */
  get nodeOf(): Int32Array {
    return this.nodes.nodeOf;
  }

  /** The one mesh of the whole domain. */
  get mesh(): Mesh {
    return this.decomposition.mesh;
  }

  /** The continuum's share β of the blended energy at each vertex. */
  get blend(): Float64Array {
    return this.decomposition.blend;
  }

  /** The blended energy at u = 0. @internal */
  get restEnergy(): number {
    return this.blending.restEnergy;
  }

  /** Whether the crystal is infinite and would stay as it is but for the defects, so that the lattice's Green's function describes it. @internal */
  get isAtRest(): boolean {
    return (
      isOpen(this.reference) &&
      !this.atomistic.parts.load.some(Boolean) &&
      !this.domain.externalLoad().some(Boolean)
    );
  }

  /** The blended energy. @internal */
  get blending(): Blend {
    return (this.built ??= new Blend(this.domain, this.cluster, this.nodes, this.rest));
  }

  /** Whether there is a blended energy. An outside engine has no site energies to blend. */
  get canBlend(): boolean {
    return this.cluster.forces.siteSum !== undefined;
  }

  /** An energy of a blended field whose stationary points lie next to the coupled ones: the blend, or else the atoms' with their controls held. @internal */
  get landscape(): Equilibrium {
    return this.canBlend ? this.blended.equilibrium : this.nodes.lift(this.atomistic.equilibrium);
  }

  /** The free atoms that no continuum covers. @internal */
  coreAtoms(): Int32Array {
    const { roles, vertexOf } = this.cluster.atomSet;
    const { distances, coreRadius } = this.decomposition;
    return indicesWhere(
      roles.length,
      (atom) => roles[atom] === FREE && distances[vertexOf[atom]] < coreRadius,
    );
  }

  /** Makes this blended field the state at which the blend has no ghost forces. @internal */
  restAt(field: Float64Array): void {
    this.rest = field.slice();
    this.built = undefined;
  }

  /** Runs some work on the same mesh with other defects. @internal */
  withDefects<T>(defects: readonly PlacedDefect[], work: (system: System) => Promise<T>): Promise<T> {
    return scoped((scope) => {
      const other = this.cluster.makeRoom(() => new System(this.domain, defects));
      scope.own(other.resources);
      return work(other);
    });
  }

  /** The blended field that is zero but for the prescribed values. */
  prescribed(): Float64Array {
    const { prescribed } = this.reference;
    const { sites, layout } = this.decomposition;
    const { cell } = this.cluster.atomSet.atoms;
    const field = new Float64Array(this.nodes.size);
    if (!prescribed) return field;
    const value = withShifts(this.domain.density, prescribed);
    this.domain.siteRoles.forEach((role, node) => {
      if (role !== FIXED) return;
      const m = sites.indexOf(node);
      const site = vec.add(vec.at(this.mesh.vertices.coordinates, sites.vertexOfNode[node]), layout.motif[m]);
      field.set(value(mat.apply(cell, site), m), 3 * node);
    });
    return field;
  }

  /** Gives both models the values of one blended field. */
  split(field: Float64Array): State {
    return this.nodes.split(field);
  }

  /** One blended field that passes from uᵃ to uᶜ across the overlap. */
  merge(state: State): Float64Array {
    return this.nodes.merge(state);
  }
}
