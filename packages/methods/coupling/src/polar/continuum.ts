import { ContinuumModel, densityOf } from "@optatc/cauchy-born";
import type { Inverse, LinearMap, SparseMatrix } from "@optatc/core";
import type { PolarMesh } from "@optatc/mesh";
import { laplacePreconditioner, type PreconditionerChoice } from "../models/preconditioner.js";
import type { Scope } from "../models/scope.js";
import { strainAlong, type Edge } from "../models/strain.js";
import { Subproblem } from "../models/subproblem.js";
import { CONTROL, FIXED, FREE } from "../regions/decomposition.js";
import { sampleFarField } from "./far-field.js";
import type { PolarRegions } from "./regions.js";

/** The relative error of W's expansion, as a share of (spacing / R_core)³, which is that of the model itself. */
const EXPANSION_SHARE = 0.02;

/** A wave of the controls that is shorter than this many spacings dies out before it reaches an atom, so the objective cannot see it. */
const SHORTEST_WAVE = 3;

/** The grid's lines between neighbouring vertices. None counts as shorter than the spacing, below which no atom feels it. */
function gridEdges(mesh: PolarMesh, spacing: number): Edge[] {
  const { vertices, width, radii } = mesh;
  const edges: Edge[] = [];
  for (let vertex = 0; vertex + width < vertices.count; vertex++) {
    const ring = Math.floor(vertex / width);
    const next = mesh.after(vertex);
    edges.push([vertex, vertex + width, Math.max(spacing, radii[ring + 1] - radii[ring])]);
    if (next !== undefined)
      edges.push([vertex, next, Math.max(spacing, (2 * Math.PI * radii[ring]) / width)]);
  }
  return edges;
}

/** The continuum around a line. Its controls are the first ring of vertices, and the last is held at the far field. */
export class PolarContinuum {
  /** Its equilibrium, with the controls held. */
  readonly problem: Subproblem;
  /** Its energy. */
  readonly model: ContinuumModel;
  /** Its energy with any weights, and with W's expansion wherever that leaves the stress within some relative error. */
  readonly modelWithin: (error: number, weights?: Float64Array) => ContinuumModel;
  /** The scalar Laplacian of the mesh. */
  readonly laplacian: SparseMatrix;
  /** The inverse of that Laplacian with the controls free too. */
  readonly precondition: Inverse;
  /** The lines along which strain is measured. */
  readonly edges: readonly Edge[];
  private readonly smoothing: ReturnType<PolarMesh["smoothing"]>;

  constructor(regions: PolarRegions, choose: PreconditionerChoice, scope: Scope, disperses?: boolean) {
    const { mesh, reference, coreRadius } = regions;
    const { lattice } = reference.crystal;
    const density = densityOf(reference.crystal);
    const { gradients, stresses } = sampleFarField(reference, mesh, density.restStress, disperses);
    const prestrain = new Float64Array(9 * mesh.vertexOfPoint.length);
    mesh.vertexOfPoint.forEach((vertex, point) =>
      prestrain.set(gradients.subarray(9 * vertex, 9 * vertex + 9), 9 * point),
    );
    const proportionalBelow = reference.farField.strength / coreRadius ** reference.farField.decay;
    this.modelWithin = (error, weights) =>
      scope.own(
        new ContinuumModel(mesh, density, {
          prestrain,
          tolerance: error * proportionalBelow,
          proportionalBelow,
          weights,
          isRough: true,
        }),
      );
    this.model = this.modelWithin(EXPANSION_SHARE * (lattice.spacing / coreRadius) ** 3);
    this.laplacian = mesh.laplacian();
    this.edges = gridEdges(mesh, lattice.spacing);
    const { count } = mesh.vertices;
    const roles = new Uint8Array(count)
      .fill(FREE)
      .fill(CONTROL, 0, mesh.width)
      .fill(FIXED, count - mesh.width);
    const inverseOn = (solves: (vertex: number) => boolean): Inverse =>
      laplacePreconditioner(
        { laplacian: () => this.laplacian, solves, nodeCount: count, rowOf: (vertex) => vertex },
        choose,
        scope,
      );
    this.smoothing = mesh.smoothing(SHORTEST_WAVE * lattice.spacing);
    this.precondition = this.smoothed(inverseOn((vertex) => roles[vertex] !== FIXED));
    this.problem = new Subproblem({
      model: this.model,
      load: mesh.divergence(stresses),
      roles,
      components: lattice.basis.length,
      precondition: inverseOn((vertex) => roles[vertex] === FREE),
      stiffness: density.stiffness,
      strain: strainAlong(this.edges),
    });
  }

  /** The same preconditioner of a field that begins with the vertices, but moving the first ring only in waves that the atoms can tell. */
  smoothed(inverse: Inverse): Inverse {
    const precondition: LinearMap = (forces, out) => {
      out.set(forces);
      this.smoothing.forces(out);
      inverse(out, out);
      this.smoothing.field(out);
    };
    return Object.assign(precondition, { ready: inverse.ready });
  }
}
