import { ABSENT, FREE, type Decomposition } from "../regions/decomposition.js";
import type { AtomSet } from "./atom-set.js";
import { gather } from "./fields.js";

/** The displacements of the two models: x, y, z for each atom and for each vertex. For a dislocation, its corrector. */
export interface State {
  /** The atoms' displacements uᵃ. */
  readonly atoms: Float64Array;
  /** The continuum's displacements uᶜ. */
  readonly continuum: Float64Array;
}

/** The numbering of a blended field, which holds the mesh's vertices and then the atoms that no vertex stands for. */
export class Nodes {
  /** The length of a blended field. */
  readonly size: number;
  /** Each atom's node. */
  readonly nodeOf: Int32Array;
  /** Each node's role. */
  readonly roles: Uint8Array;
  private readonly decomposition: Decomposition;
  private readonly atomRoles: Uint8Array;

  /** @param vertexRoles - Each vertex's role in a model of the whole mesh. */
  constructor(
    decomposition: Decomposition,
    { vertexOf, atomAt, extras, roles }: AtomSet,
    vertexRoles: Uint8Array,
  ) {
    this.decomposition = decomposition;
    this.atomRoles = roles;
    this.nodeOf = vertexOf.slice();
    extras.forEach((atom, k) => (this.nodeOf[atom] = atomAt.length + k));
    this.roles = new Uint8Array(atomAt.length + extras.length).fill(FREE);
    this.roles.set(vertexRoles);
    for (const vertex of decomposition.vertexOfSite) if (atomAt[vertex] < 0) this.roles[vertex] = ABSENT;
    this.size = 3 * this.roles.length;
  }

  /** Gives both models the values of one blended field. */
  split(field: Float64Array): State {
    const { mesh } = this.decomposition;
    return {
      atoms: gather(field, this.nodeOf),
      continuum: mesh.interpolate(field.slice(0, 3 * mesh.vertices.count)),
    };
  }

  /** One blended field that passes from uᵃ to uᶜ across the overlap. */
  merge({ atoms, continuum }: State): Float64Array {
    const { blend, roles } = this.decomposition;
    const field = new Float64Array(this.size);
    field.set(continuum);
    this.nodeOf.forEach((node, atom) => {
      const share = roles[node] ? blend[node] : 0;
      for (let c = 0; c < 3; c++)
        field[3 * node + c] = share * field[3 * node + c] + (1 - share) * atoms[3 * atom + c];
    });
    return field;
  }

  /** A blended field with the atomistic values at the free atoms and the continuum's elsewhere. */
  ownValues({ atoms, continuum }: State): Float64Array {
    const field = new Float64Array(this.size);
    field.set(continuum);
    this.nodeOf.forEach((node, atom) => {
      if (this.atomRoles[atom] === FREE)
        for (let c = 0; c < 3; c++) field[3 * node + c] = atoms[3 * atom + c];
    });
    return field;
  }
}
