import { positionsOf } from "@optatc/atomistic";
import type { AtomFields, MeshFields, SiteField, Solution, Vector3 } from "@optatc/core";
import type { PlacedDefect } from "@optatc/defects";
import { addScaled, mat, vec } from "@optatc/linalg";
import type { AtomSet } from "../models/atom-set.js";
import type { MeshedFarField } from "../models/far-field.js";
import { fieldAtoms } from "../models/field-atoms.js";
import type { State } from "../models/nodes.js";
import type { System } from "../models/system.js";
import { FREE, OVERLAP, type Decomposition } from "../regions/decomposition.js";

/** The paper's approximation: uᵃ on the atoms and uᶜ beyond. For a dislocation it is the corrector u − u₀. */
export class Field implements SiteField {
  /** The regions and the mesh. */
  readonly decomposition: Decomposition;
  /** The atoms of the atomistic region. */
  readonly atomSet: AtomSet;
  /** The defects that are made in them. */
  readonly defects: readonly PlacedDefect[];
  private readonly farField: MeshedFarField;
  private readonly state: State;
  private readonly response: Float64Array;
  /** Takes a position to integer coordinates. */
  private readonly toCells: Float64Array;
  private readonly slopes = new Float64Array(9);
  private readonly vertices = new Int32Array(4);
  private readonly weights = new Float64Array(4);

  constructor(system: System, { atoms, continuum }: State) {
    const { domain } = system;
    const { atomSet } = system.cluster;
    this.decomposition = domain.decomposition;
    this.atomSet = atomSet;
    this.defects = system.defects;
    this.farField = domain.farField;
    this.state = { atoms, continuum: this.decomposition.mesh.interpolate(continuum) };
    this.response = domain.density.motifResponse;
    this.toCells = Float64Array.from(mat.inverse(atomSet.atoms.cell).flat());
  }

  /** uᶜ at every vertex. */
  get continuum(): Float64Array {
    return this.state.continuum;
  }

  valueAt(i: number, j: number, k: number, out: Float64Array, m = 0): boolean {
    const { vertices, weights, state } = this;
    const cube = this.decomposition.mesh.weightsAt(i, j, k, vertices, weights);
    out[0] = out[1] = out[2] = 0;
    if (cube < 0) return true;
    const node = weights[0] === 1 ? this.decomposition.sites.nodeAt(vertices[0], m) : -1;
    const atom = node < 0 ? -1 : this.atomSet.atomAt[node];
    if (atom >= 0) {
      for (let c = 0; c < 3; c++) out[c] = state.atoms[3 * atom + c];
      return true;
    }
    const { quadratic } = this.decomposition.mesh;
    quadratic?.addValue(cube, i, j, k, state.continuum, out, m > 0 ? this.slopes : undefined);
    for (let a = 0; !quadratic && a < 4; a++)
      for (let c = 0; c < 3; c++) out[c] += weights[a] * state.continuum[3 * vertices[a] + c];
    this.farField.addInterpolationError(cube, vertices, weights, out);
    if (m > 0) this.addShift(cube, m, out);
    return node < 0;
  }

  extra(index: number): Vector3 | undefined {
    const atom = this.atomSet.extras.at(index);
    return atom === undefined ? undefined : vec.at(this.state.atoms, atom);
  }

  /** The atoms. Those further than `exactWithin` from every centre are not marked free. */
  atoms(exactWithin = Infinity): AtomFields {
    const { roles, vertexOf } = this.atomSet;
    const { distances } = this.decomposition;
    const free = roles.map((role, atom) => Number(role === FREE && distances[vertexOf[atom]] < exactWithin));
    const { positions, displacements, species, period } = fieldAtoms(
      this.decomposition.mesh.lattice,
      this.atomSet,
    );
    addScaled(displacements, 1, this.state.atoms);
    return { positions, displacements, species: species.slice(), free, ...(period && { period }) };
  }

  /** The mesh. Inside the core, where there is no continuum, the vertices take the atoms' displacements. */
  mesh(): MeshFields {
    const { mesh, zones, roles } = this.decomposition;
    const { atomAt, atoms } = this.atomSet;
    const { dimension } = mesh.lattice;
    const displacements = this.state.continuum.slice();
    const difference = new Float64Array(displacements.length);
    for (const vertex of this.decomposition.sites.vertexOfCell) {
      const own = atomAt[vertex] < 0 ? vec.zero : vec.at(this.state.atoms, atomAt[vertex]);
      difference.set(vec.sub(own, vec.at(displacements, vertex)), 3 * vertex);
      if (!roles[vertex]) displacements.set(own, 3 * vertex);
    }
    addScaled(displacements, 1, this.farField.values);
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

  /** Adds how far site m moves from its cell's first, under the strain of the simplex that was last looked up. */
  private addShift(cube: number, m: number, out: Float64Array): void {
    const { vertices, response, toCells, slopes } = this;
    const { continuum } = this.state;
    const { mesh, layout } = this.decomposition;
    const at = mesh.vertices.coordinates;
    const { cubes } = mesh.tiling;
    const size = cubes[4 * cube + 3];
    // A Kuhn simplex climbs its cube one axis at a time. A quadratic element has left its slopes already.
    for (let a = 0; !mesh.quadratic && a < mesh.lattice.dimension; a++) {
      const [from, to] = [3 * vertices[a], 3 * vertices[a + 1]];
      const axis = at[to] > at[from] ? 0 : at[to + 1] > at[from + 1] ? 1 : 2;
      for (let i = 0; i < 3; i++) slopes[3 * i + axis] = (continuum[to + i] - continuum[from + i]) / size;
    }
    const slipped = layout.slipped(cubes[4 * cube] + size / 2, cubes[4 * cube + 1], 1) / size;
    for (let i = 0; i < 3; i++) {
      slopes[3 * i + 1] += slipped * slopes[3 * i];
      for (let j = 0; j < 3; j++) {
        let g = 0;
        for (let axis = 0; axis < 3; axis++) g += slopes[3 * i + axis] * toCells[3 * axis + j];
        for (let c = 0; c < 3; c++) out[c] += response[27 * m + 9 * c + 3 * i + j] * g;
      }
    }
  }
}

/**
 * What a solution shows of a field. It keeps only the field alive, and not the models.
 * @internal
 */
export function viewsOf(field: Field, exactWithin?: number): Pick<Solution, "atoms" | "mesh" | "state"> {
  return { atoms: () => field.atoms(exactWithin), mesh: () => field.mesh(), state: () => field };
}

/** The displacement field of a solution of a coupling. */
export function fieldOf(solution: Solution): Field {
  const field = solution.state?.();
  if (!(field instanceof Field)) throw new TypeError(`A solution of ${solution.method} has no mesh.`);
  return field;
}
