import { densityOf } from "@optatc/cauchy-born";
import type { AtomFields, MeshFields, SiteField, Vector3 } from "@optatc/core";
import { addScaled, vec } from "@optatc/linalg";
import type { SiteAtoms } from "../models/atom-set.js";
import { fieldAtoms } from "../models/field-atoms.js";
import type { State } from "../models/nodes.js";
import { CONTINUUM, OVERLAP } from "../regions/decomposition.js";
import type { PolarRegions } from "./regions.js";

/** The corrector u − u₀ around a line: uᵃ on the atoms, and uᶜ on polar elements beyond. */
export class PolarField implements SiteField {
  /** The regions and the mesh. */
  readonly regions: PolarRegions;
  /** Both models' displacements. */
  readonly state: State;
  /** With point defects: the line without them, at the same size. */
  readonly bare?: PolarField;
  private readonly atomSet: SiteAtoms;
  private readonly shifts: Float64Array;

  constructor(regions: PolarRegions, atomSet: SiteAtoms, { atoms, continuum }: State, bare?: PolarField) {
    this.bare = bare;
    this.regions = regions;
    this.atomSet = atomSet;
    this.state = { atoms: atoms.slice(), continuum: continuum.slice() };
    this.shifts = densityOf(regions.reference.crystal).linearShifts;
  }

  valueAt(i: number, j: number, _: number, out: Float64Array, m = 0): boolean {
    const site = this.regions.sites.find(i, j, m);
    const atom = site < 0 ? -1 : this.atomSet.atomOn[site];
    if (atom >= 0) for (let c = 0; c < 3; c++) out[c] = this.state.atoms[3 * atom + c];
    else this.smoothAt(this.regions.position(i, j, m), out, m);
    return site < 0 || atom >= 0;
  }

  /** Writes uᶜ at a position to `out`, with the shift of site m if one is given. Inside the mesh's hole it is that of the nearest ring. */
  smoothAt(position: Vector3, out: Float64Array, m?: number): void {
    const { mesh } = this.regions;
    const { continuum } = this.state;
    const { vertices, values, slopes } = mesh.shapesAt(mesh.rings.locate(position));
    out.fill(0);
    for (let c = 0; c < 3; c++) {
      let [value, alongX, alongY] = [0, 0, 0];
      for (let k = 0; k < vertices.length; k++) {
        const own = continuum[3 * vertices[k] + c];
        value += values[k] * own;
        alongX += slopes[0][k] * own;
        alongY += slopes[1][k] * own;
      }
      out[c] += value;
      for (let i = 0; m !== undefined && i < 3; i++) {
        const row = 27 * m + 9 * i + 3 * c;
        out[i] += this.shifts[row] * alongX + this.shifts[row + 1] * alongY;
      }
    }
  }

  extra(index: number): Vector3 | undefined {
    const atom = this.atomSet.extras.at(index);
    return atom === undefined ? undefined : vec.at(this.state.atoms, atom);
  }

  /** The atoms, with the far field added. */
  atoms(): AtomFields {
    const { positions, displacements, species, free, period } = fieldAtoms(
      this.regions.reference.crystal.lattice,
      this.atomSet,
    );
    addScaled(displacements, 1, this.state.atoms);
    return { positions, displacements, species: species.slice(), free, ...(period && { period }) };
  }

  /** The mesh, with each cell of its grid cut in two triangles. It has a hole where only atoms lie. */
  mesh(): MeshFields {
    const { mesh, reference, radii, places } = this.regions;
    const { positions } = mesh.vertices;
    const displacements = Float64Array.from(
      positions.flatMap((position) => reference.farField.displacement(position)),
    );
    addScaled(displacements, 1, this.state.continuum);
    const elements = mesh.triangles();
    const zones = new Uint8Array(elements.length / 3).map((_, e) =>
      mesh.radiusOf(elements[3 * e]) < radii.atoms ? OVERLAP : CONTINUUM,
    );
    return {
      dimension: 2,
      positions: Float64Array.from(positions.flat()),
      displacements,
      elements,
      zones,
      mismatch: new Float64Array(zones.length + 0 * places.length),
    };
  }
}
