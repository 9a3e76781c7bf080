import type { Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { positionsOf } from "@optatc/atomistic";
import type { AtomSet } from "../models/atom-set.js";
import type { Predictor } from "../models/predictor.js";
import { scatter } from "../models/resources.js";
import type { State, System } from "../models/system.js";
import { FREE, OVERLAP, type Decomposition } from "../regions/decomposition.js";
import type { AtomFields, MeshFields } from "../solution.js";

/** The paper's approximation: uᵃ on the atoms and uᶜ beyond. For a dislocation it is the corrector u − u₀. */
export class Field {
  /** The regions and the mesh. */
  readonly decomposition: Decomposition;
  private readonly atomSet: AtomSet;
  private readonly predictor?: Predictor;
  private readonly state: State;
  private readonly vacant: Set<number>;
  private readonly vertices = new Int32Array(4);
  private readonly weights = new Float64Array(4);

  constructor(system: System, { atoms, continuum }: State) {
    const { domain, atomSet } = system;
    this.decomposition = domain.decomposition;
    this.atomSet = atomSet;
    this.predictor = domain.predictor;
    this.state = { atoms, continuum: this.decomposition.mesh.interpolate(continuum) };
    this.vacant = new Set(this.decomposition.vertexOfSite.filter((vertex) => atomSet.atomAt[vertex] < 0));
  }

  /** Writes the displacement of a site to `out`. Returns false if the site is vacant. */
  valueAt(i: number, j: number, k: number, out: Float64Array): boolean {
    const { vertices, weights, state } = this;
    const cube = this.decomposition.mesh.weightsAt(i, j, k, vertices, weights);
    out[0] = out[1] = out[2] = 0;
    if (cube < 0) return true;
    const atom = weights[0] === 1 ? this.atomSet.atomAt[vertices[0]] : -1;
    if (atom >= 0) {
      for (let c = 0; c < 3; c++) out[c] = state.atoms[3 * atom + c];
      return true;
    }
    for (let a = 0; a < 4; a++)
      for (let c = 0; c < 3; c++) out[c] += weights[a] * state.continuum[3 * vertices[a] + c];
    if (this.decomposition.grading.form === "total")
      this.predictor?.interpolationError(cube, vertices, weights).forEach((x, c) => (out[c] += x));
    return weights[0] < 1 || !this.vacant.has(vertices[0]);
  }

  /** The displacement of atom number `index` among those that share a site. */
  extra(index: number): Vector3 | undefined {
    const atom = this.atomSet.extras.at(index);
    return atom === undefined ? undefined : vec.at(this.state.atoms, atom);
  }

  /** The atoms. Those further than `exactWithin` from every centre are not marked free. */
  atoms(exactWithin = Infinity): AtomFields {
    const { atoms, roles, vertexOf } = this.atomSet;
    const { distances, mesh } = this.decomposition;
    const free = roles.map((role, atom) => Number(role === FREE && distances[vertexOf[atom]] < exactWithin));
    const species = atoms.species.slice();
    if (!this.predictor)
      return { positions: positionsOf(atoms), displacements: this.state.atoms.slice(), species, free };
    const positions = positionsOf({ ...atoms, shifts: new Float64Array(atoms.shifts.length) });
    const displacements = atoms.shifts.map((shift, k) => shift + this.state.atoms[k]);
    const period = mesh.lattice.basis.length > 2 ? vec.from(atoms.cell.map((row) => row[2])) : undefined;
    return { positions, displacements, species, free, ...(period && { period }) };
  }

  /** The mesh. Inside the core, where there is no continuum, the vertices take the atoms' displacements. */
  mesh(): MeshFields {
    const { mesh, zones, roles } = this.decomposition;
    const { atomAt, atoms } = this.atomSet;
    const { dimension } = mesh.lattice;
    const displacements = this.state.continuum.slice();
    const difference = new Float64Array(displacements.length);
    for (const vertex of this.decomposition.vertexOfSite) {
      const own = atomAt[vertex] < 0 ? vec.zero : vec.at(this.state.atoms, atomAt[vertex]);
      difference.set(vec.sub(own, vec.at(displacements, vertex)), 3 * vertex);
      if (!roles[vertex]) displacements.set(own, 3 * vertex);
    }
    if (this.predictor)
      scatter(
        this.predictor.values,
        atomAt.map((_, vertex) => vertex),
        displacements,
      );
    const gradient = new Float64Array(9);
    const mismatch = new Float64Array(zones.length).map((_, e) => {
      if (zones[e] !== OVERLAP) return 0;
      mesh.gradient(e, difference, gradient);
      return Math.hypot(...gradient);
    });
    const positions = positionsOf({
      cell: atoms.cell,
      sites: mesh.vertices.coordinates,
      shifts: difference.fill(0),
    });
    return {
      dimension,
      positions: positions.map((x, k) => (k % 3 < dimension ? x : 0)),
      displacements,
      elements: mesh.elements.filter((_, k) => k % 4 <= dimension),
      zones: zones.slice(),
      mismatch,
    };
  }
}
