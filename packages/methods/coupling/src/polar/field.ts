import type { AtomFields, MeshFields, SiteField, Vector3 } from "@optatc/core";
import { addScaled, vec } from "@optatc/linalg";
import type { SiteAtoms } from "../models/atom-set.js";
import { fieldAtoms } from "../models/field-atoms.js";
import type { State } from "../models/nodes.js";
import { CONTINUUM, OVERLAP } from "../regions/decomposition.js";
import { SiteBonds } from "./bonds.js";
import { openedAlong } from "./open-seam.js";
import type { PolarRegions } from "./regions.js";
import { shiftRule, type AddShift } from "./shifts.js";

/** The corrector u − u₀ around a line: uᵃ on the atoms, and uᶜ on polar elements beyond. */
export class PolarField implements SiteField {
  /** The regions and the mesh. */
  readonly regions: PolarRegions;
  /** Both models' displacements. */
  readonly state: State;
  /** With point defects: the line without them, at the same size. */
  readonly bare?: PolarField;
  private readonly atomSet: SiteAtoms;
  private readonly addShift?: AddShift;
  private readonly gradient = new Float64Array(9);

  constructor(regions: PolarRegions, atomSet: SiteAtoms, { atoms, continuum }: State, bare?: PolarField) {
    this.bare = bare;
    this.regions = regions;
    this.atomSet = atomSet;
    this.state = { atoms: atoms.slice(), continuum: continuum.slice() };
    this.addShift = shiftRule(regions.reference);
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
    const gradient = this.gradient.fill(0);
    out.fill(0);
    for (let k = 0; k < vertices.length; k++) {
      for (let c = 0; c < 3; c++) {
        const own = continuum[3 * vertices[k] + c];
        out[c] += values[k] * own;
        gradient[3 * c] += slopes[0][k] * own;
        gradient[3 * c + 1] += slopes[1][k] * own;
      }
    }
    if (m !== undefined) this.addShift?.(position, m, gradient, out);
  }

  /** The same atoms with another field on the vertices. */
  withContinuum(continuum: Float64Array): PolarField {
    return new PolarField(this.regions, this.atomSet, { ...this.state, continuum });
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

  /** The mesh's vertices, and their displacements with the far field added. */
  vertices(): Pick<MeshFields, "positions" | "displacements"> {
    const { mesh, reference } = this.regions;
    const { positions } = mesh.vertices;
    const displacements = Float64Array.from(
      positions.flatMap((position) => reference.farField.displacement(position)),
    );
    addScaled(displacements, 1, this.state.continuum);
    return { positions: Float64Array.from(positions.flat()), displacements };
  }

  /** The mesh, with each cell of its grid cut in two triangles. It has a hole where only atoms lie. */
  mesh(): MeshFields {
    const { mesh, radii, reference } = this.regions;
    const [elements, mismatch] = [mesh.triangles(), this.mismatches()];
    const firsts = elements.filter((_, corner) => corner % 3 === 0);
    const parents = firsts.map((vertex) => mesh.elementAt(vertex));
    return {
      dimension: 2,
      ...openedAlong(reference.farField.seam, { ...this.vertices(), elements }),
      zones: Uint8Array.from(firsts, (vertex) => (mesh.radiusOf(vertex) < radii.atoms ? OVERLAP : CONTINUUM)),
      mismatch: Float64Array.from(parents, (element) => mismatch.get(element) ?? 0),
      parents,
    };
  }

  /** For each element of the overlap, the root mean square of what the atoms' strain along a bond exceeds the continuum's by. */
  private mismatches(): Map<number, number> {
    const { mesh, radii, sites, places } = this.regions;
    const value = new Float64Array(3);
    const differences = places.map((place, site) => {
      if (place.radius < radii.core) return undefined;
      const [i, j, m] = vec.at(sites.coordinates, site);
      this.smoothAt(this.regions.position(i, j, m), value, m);
      return vec.sub(vec.at(this.state.atoms, this.atomSet.atomOn[site]), vec.at(value, 0));
    });
    const squares = new Map<number, number[]>();
    for (const [a, b, length] of new SiteBonds(this.regions).edges) {
      const [from, to] = [differences[a], differences[b]];
      if (!from || !to) continue;
      const element = mesh.elementAt(mesh.shapesAt(places[a]).vertices[0]);
      const [sum, count] = squares.get(element) ?? [0, 0];
      squares.set(element, [sum + (vec.norm(vec.sub(from, to)) / length) ** 2, count + 1]);
    }
    return new Map([...squares].map(([element, [sum, count]]) => [element, Math.sqrt(sum / count)]));
  }
}
