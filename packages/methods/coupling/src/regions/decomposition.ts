import { InputError } from "@optatc/core";
import { vec } from "@optatc/linalg";
import type { Mesh } from "@optatc/mesh";
import type { Resolution } from "../options.js";
import { farMesh } from "./far-mesh.js";
import { gradedMesh } from "./graded-mesh.js";
import type { Layout } from "./layout.js";
import { keepWholeElements } from "./order.js";
import { atomisticRegion, JUST_UNDER, type AtomisticRegion } from "./regions.js";
import { Sites } from "./sites.js";
import { checkSize, defaultMeshFactor, grade, outerRadius, type Grading } from "./sizes.js";

/** The zone of an element that only atoms cover. */
export const CORE = 0;
/** The zone of an element that both models cover. */
export const OVERLAP = 1;
/** The zone of an element that only the continuum covers. */
export const CONTINUUM = 2;

/** The role of a node that a model does not have, or that hangs on others. */
export const ABSENT = 0;
/** The role of a node that a model's equilibrium determines. */
export const FREE = 1;
/** The role of a virtual control. */
export const CONTROL = 2;
/** The role of a node whose displacement is prescribed. */
export const FIXED = 3;

/** The mesh and blending function that suit a coupling method best. */
export interface Tuning {
  /** The default of {@link Resolution.meshFactor}. */
  readonly meshFactor?: number;
  /** β rises from 0 to 1 as this does on [0, 1]. Default: the cubic with level ends. */
  readonly blend?: (t: number) => number;
  /** The width over which β rises, as a fraction of the radius at which it ends. Default: 0.18. */
  readonly blendWidth?: number;
  /** R_c from R_a, both in spacings, where the method's error makes less than the paper's optimum enough. */
  outerRadius?(atomisticRadius: number, gamma: number): number;
}

/** What a run is for. */
export interface Purpose {
  /** Whether it is one of a series to a tolerance, whose mesh may depart from the paper's. */
  readonly forTolerance?: boolean;
  /** Whether that tolerance bounds the strain, so that energies need less care. */
  readonly forStrain?: boolean;
}

/** The regions, the mesh, and what each element and vertex is for. */
export class Decomposition {
  /** The centres and the boundary. */
  readonly layout: Layout;
  /** The mesh's exponents. */
  readonly grading: Grading;
  /** The radius that only atoms cover (R_core). */
  readonly coreRadius: number;
  /** The outer radius of the mesh (R_c). */
  readonly continuumRadius: number;
  /** The atomistic region. */
  readonly region: AtomisticRegion;
  /** One mesh for the whole domain, the core included. */
  readonly mesh: Mesh;
  /** The zone of each element. */
  readonly zones: Uint8Array;
  /** Each vertex's role in the continuum model. */
  readonly roles: Uint8Array;
  /** The sites of the atomistic region. */
  readonly sites: Sites;
  /** Each vertex's distance to the nearest centre. */
  readonly distances: Float64Array;
  /** The continuum's share of the energy at each vertex (β). */
  readonly blend: Float64Array;
  /** What the run is for. @internal */
  readonly purpose: Purpose;
  private readonly tuning: Tuning;

  constructor(layout: Layout, resolution: Resolution & Purpose, tuning: Tuning = {}) {
    const meshFactor = resolution.meshFactor ?? tuning.meshFactor ?? defaultMeshFactor(layout, resolution);
    this.layout = layout;
    this.tuning = tuning;
    this.purpose = { forTolerance: resolution.forTolerance, forStrain: resolution.forStrain };
    this.grading = grade(layout, resolution);
    this.coreRadius = resolution.coreRadius;
    checkSize(layout, { ...resolution, meshFactor });
    const { demands, boundary, defects } = layout.reference;
    const least = Math.max(
      demands.coreWidth * layout.crystal.lattice.spacing || layout.edge,
      demands.centreGap * layout.crystal.lattice.spacing,
      defects.length > 0 ? layout.leastCore : 0,
    );
    // The core keeps only the quadratic elements that lie wholly in it.
    const needed = least + (this.grading.order - 1) * layout.edge;
    if (this.coreRadius < needed * JUST_UNDER) {
      throw new InputError(
        `r_core = ${this.coreRadius} does not cover the defect. Use at least ${(1.001 * needed).toPrecision(4)}.`,
      );
    }
    const region = (this.region = atomisticRegion(layout, resolution));
    const far = resolution.forTolerance ? farMesh(layout, region.radius, this.grading.order) : undefined;
    const optimal = outerRadius(
      layout,
      this.grading,
      region.radius,
      resolution.continuumRadius,
      tuning.outerRadius,
    );
    const outer = resolution.continuumRadius ?? Math.max(optimal, Math.round(2 * (far?.reach ?? 0)));
    this.continuumRadius = Math.min(outer, boundary.radius);
    const mesh = (this.mesh = gradedMesh(
      layout,
      region,
      this.grading,
      outer,
      meshFactor,
      far,
      resolution.meshSize,
    ));
    const vertices = mesh.vertices.coordinates;
    this.sites = new Sites(layout, region, mesh);
    this.distances = new Float64Array(mesh.vertices.count).map((_, v) =>
      layout.distance(vertices[3 * v], vertices[3 * v + 1], vertices[3 * v + 2]),
    );
    this.zones = keepWholeElements(mesh, this.findZones(), OVERLAP);
    this.roles = this.findRoles();
    this.blend = this.blendWithin(region.interior, region.reach);
  }

  /** The mean over each element's vertices of a value given at the vertices. */
  elementMeans(values: Float64Array): Float64Array {
    const { elements, elementCount, lattice } = this.mesh;
    const means = new Float64Array(elementCount);
    for (let e = 0; e < elementCount; e++) {
      for (let a = 0; a <= lattice.dimension; a++) means[e] += values[elements[4 * e + a]];
      means[e] /= lattice.dimension + 1;
    }
    return means;
  }

  /** A blending function that is 1 from the nearest cell with an unmarked site on. Sites over `margin` outside a body do not count. */
  blendWithin(marked: Uint8Array, margin: number): Float64Array {
    const { region, sites, layout, distances } = this;
    const { blend = (t): number => t * t * (3 - 2 * t), blendWidth = 0.18 } = this.tuning;
    let to = Infinity;
    marked.forEach((mark, site) => {
      const cell = Math.floor(site / sites.perCell);
      const distance = distances[sites.vertexOfCell[cell]];
      if (mark || distance >= to) return;
      const place = vec.add(vec.at(region.cells.coordinates, cell), layout.motif[site % sites.perCell]);
      if (layout.depth(...place) > -margin) to = distance;
    });
    const from = Math.min(Math.max((1 - blendWidth) * to, 1.5 * layout.edge), to - layout.edge / 2);
    return distances.map((distance) =>
      distance >= to ? 1 : distance <= from || to === Infinity ? 0 : blend((distance - from) / (to - from)),
    );
  }

  private findZones(): Uint8Array {
    const { mesh, layout, region } = this;
    const { elements } = mesh;
    const at = mesh.vertices.coordinates;
    const corners = mesh.lattice.dimension + 1;
    const isAtom = new Uint8Array(mesh.vertices.count);
    for (const vertex of this.sites.vertexOfCell) isAtom[vertex] = 1;
    const zones = new Uint8Array(mesh.elementCount).fill(CONTINUUM);
    for (let e = 0; e < zones.length; e++) {
      let i = 0;
      let j = 0;
      let k = 0;
      let atoms = 0;
      for (let a = 0; a < corners; a++) {
        const vertex = elements[4 * e + a];
        atoms += isAtom[vertex];
        i += at[3 * vertex];
        j += at[3 * vertex + 1];
        k += at[3 * vertex + 2];
      }
      if (atoms < corners) continue;
      const distance = layout.distance(i / corners, j / corners, k / corners) / JUST_UNDER;
      if (distance < region.radius) zones[e] = distance < this.coreRadius ? CORE : OVERLAP;
    }
    return zones;
  }

  private findRoles(): Uint8Array {
    const { mesh, zones } = this;
    const roles = new Uint8Array(mesh.vertices.count);
    for (let k = 0; k < mesh.elements.length; k++) if (zones[k >> 2] !== CORE) roles[mesh.elements[k]] = FREE;
    for (let k = 0; k < mesh.elements.length; k++)
      if (zones[k >> 2] === CORE && roles[mesh.elements[k]]) roles[mesh.elements[k]] = CONTROL;
    for (let v = 0; v < roles.length; v++) if (mesh.fixed[v]) roles[v] = FIXED;
    for (let k = 0; k < mesh.hanging.length; k += 3) roles[mesh.hanging[k]] = ABSENT;
    return roles;
  }
}
