import type { Equilibrium, FieldAtoms, LinearMap } from "@optatc/core";
import { ABSENT, CONTROL, FREE } from "../regions/decomposition.js";
import type { AtomSet } from "./atom-set.js";
import type { Domain } from "./domain.js";
import { gather, scatter } from "./fields.js";

/** The displacements of the two models: x, y, z for each atom and for each vertex. For a dislocation, its corrector. */
export interface State {
  /** The atoms' displacements uᵃ. */
  readonly atoms: Float64Array;
  /** The continuum's displacements uᶜ. With a motif they are those of each cell's first site. */
  readonly continuum: Float64Array;
}

/**
 * The numbering of a blended field: the mesh's vertices, then the region's sites that are not first in their cells,
 * then the atoms that share a site. Like those of hanging vertices, the values of the tied sites are ignored.
 */
export class Nodes {
  /** The length of a blended field. */
  readonly size: number;
  /** Each atom's node. */
  readonly nodeOf: Int32Array;
  /** Each node's role. */
  readonly roles: Uint8Array;
  private readonly domain: Domain;
  private readonly atomSet: AtomSet;

  constructor(domain: Domain, atomSet: AtomSet) {
    const { homeOf, atomAt, extras } = atomSet;
    this.domain = domain;
    this.atomSet = atomSet;
    this.nodeOf = homeOf.slice();
    extras.forEach((atom, k) => (this.nodeOf[atom] = atomAt.length + k));
    this.roles = new Uint8Array(atomAt.length + extras.length).fill(FREE);
    this.roles.set(domain.siteRoles);
    for (const node of domain.decomposition.sites.nodeOf) if (atomAt[node] < 0) this.roles[node] = ABSENT;
    this.size = 3 * this.roles.length;
  }

  /** A copy of a blended field with the values of the tied sites filled in. */
  completed(field: Float64Array): Float64Array {
    const whole = field.slice();
    this.domain.ties.follow(whole, this.domain.tied, whole);
    return whole;
  }

  /** An energy of the atoms as one of a blended field that has been {@link completed}. Only the free atoms move. */
  lift(atoms: Equilibrium): Equilibrium {
    const { nodeOf, size } = this;
    const work = new Float64Array(atoms.size);
    const lifted =
      (map: LinearMap): LinearMap =>
      (field, out) => {
        map(gather(field, nodeOf), work);
        scatter(work, nodeOf, out.fill(0));
      };
    return {
      size,
      stiffness: atoms.stiffness,
      evaluate(field, residual) {
        const energy = atoms.evaluate(gather(field, nodeOf), work);
        scatter(work, nodeOf, residual.fill(0));
        return energy;
      },
      linearize: (field) => lifted(atoms.linearize(gather(field, nodeOf))),
      precondition: Object.assign(lifted(atoms.precondition), { ready: atoms.precondition.ready }),
      strain: (step) => atoms.strain(gather(step, nodeOf)),
      symmetrise(field) {
        atoms.symmetrise?.(gather(field, nodeOf, work));
        scatter(work, nodeOf, field.fill(0));
      },
      atoms: atoms.atoms && (() => ({ ...(atoms.atoms as () => FieldAtoms)(), nodes: nodeOf })),
    };
  }

  /** Gives both models the values of one blended field. */
  split(field: Float64Array): State {
    const { mesh } = this.domain.decomposition;
    return {
      atoms: gather(this.completed(field), this.nodeOf),
      continuum: mesh.interpolate(field.slice(0, 3 * mesh.vertices.count)),
    };
  }

  /** One blended field that passes from uᵃ to uᶜ across the overlap. */
  merge({ atoms, continuum }: State): Float64Array {
    const { decomposition, ties, followers } = this.domain;
    const { blend, roles, sites } = decomposition;
    const field = new Float64Array(this.size);
    field.set(continuum);
    ties.follow(continuum, followers, field);
    this.nodeOf.forEach((node, atom) => {
      const vertex = this.atomSet.vertexOf[atom];
      const share = node < sites.nodeCount && roles[vertex] ? blend[vertex] : 0;
      for (let c = 0; c < 3; c++)
        field[3 * node + c] = share * field[3 * node + c] + (1 - share) * atoms[3 * atom + c];
    });
    return field;
  }

  /** Forces on the nodes: the atoms' own where they are free, and else the continuum's, each of which acts on a whole cell. */
  ownForces({ atoms, continuum }: State): Float64Array {
    const { roles, vertexOf } = this.atomSet;
    const field = new Float64Array(this.size);
    field.set(continuum);
    const controlled = new Uint8Array(continuum.length / 3);
    roles.forEach((role, atom) => (controlled[vertexOf[atom]] |= Number(role === CONTROL)));
    this.nodeOf.forEach((node, atom) => {
      if (roles[atom] === FREE && !controlled[vertexOf[atom]])
        for (let c = 0; c < 3; c++) field[3 * node + c] = atoms[3 * atom + c];
    });
    return field;
  }
}
