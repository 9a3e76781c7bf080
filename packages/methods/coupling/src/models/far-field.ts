import type { Matrix3, Vector3 } from "@optatc/core";
import { NO_FAR_FIELD } from "@optatc/defects";
import { covers, deformedCell, type FarField } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { Mesh } from "@optatc/mesh";
import type { Decomposition } from "../regions/decomposition.js";

/**
 * The far field u₀ as the continuum sees it. The unknown is always the corrector u − u₀.
 * In the paper's form u₀ is replaced by its interpolant on the mesh, which is the same as coupling u itself.
 */
export interface MeshedFarField {
  /** u₀ at each vertex. */
  readonly values: Float64Array;
  /** ∇u₀ in each element, unless it is zero in all. */
  readonly prestrain?: Float64Array;
  /** The nodal forces of the subtracted stress, less `rest`, over the weighted elements. They vanish but for quadrature error. */
  deadLoad(weights: Float64Array, rest: Float64Array): Float64Array;
  /**
   * Adds to `out` what the continuum's u₀ exceeds the true one by, at the point that has these weights in a cube's simplex.
   * Beyond the mesh the solution is u₀ itself, so this fades out across the last elements rather than jump.
   */
  addInterpolationError(cube: number, vertices: Int32Array, weights: Float64Array, out: Float64Array): void;
}

/** Puts the reference configuration's far field on the mesh. A zero one costs nothing. */
export function meshFarField(decomposition: Decomposition): MeshedFarField {
  const { farField } = decomposition.layout.reference;
  if (farField !== NO_FAR_FIELD) return new SampledFarField(farField, decomposition);
  const zero = (): Float64Array => new Float64Array(3 * decomposition.mesh.vertices.count);
  return { values: zero(), deadLoad: zero, addInterpolationError: (): void => {} };
}

class SampledFarField implements MeshedFarField {
  readonly values: Float64Array;
  readonly prestrain: Float64Array;
  private readonly field: FarField;
  private readonly mesh: Mesh;
  private readonly cell: Matrix3;
  /** The equilibrated stress in each element, in the corrector form. */
  private readonly stresses?: Float64Array;
  /** In the paper's form: 1 at the free vertices, 0 at the fixed ones, and interpolated at those that hang. */
  private readonly inside?: Float64Array;

  constructor(field: FarField, { mesh, grading, distances, layout }: Decomposition) {
    this.field = field;
    this.mesh = mesh;
    this.cell = deformedCell(mesh.lattice);
    this.values = new Float64Array(3 * mesh.vertices.count);
    for (let v = 0; v < mesh.vertices.count; v++)
      this.values.set(field.displacement(this.position(v)), 3 * v);
    const { quadratic } = mesh;
    this.prestrain = new Float64Array(9 * (quadratic?.points ?? mesh).elementCount);
    if (grading.form === "total") this.inside = this.conform();
    else this.stresses = new Float64Array(this.prestrain.length);
    if (quadratic) {
      quadratic.sample(distances).forEach((distance, point) => {
        if (distance >= layout.edge) this.sample(point, quadratic.position(point));
      });
      return;
    }
    const local = new Float64Array(this.values.length);
    for (let e = 0; e < mesh.elementCount; e++) {
      const vertices = [...mesh.elements.subarray(4 * e, 4 * e + 3)];
      if (vertices.every((vertex) => distances[vertex] < 1.5 * layout.edge)) continue;
      const { slipped } = mesh.shapeKinds[mesh.shapeOf[e]];
      const corners = vertices.map((vertex) => this.corner(vertex, slipped));
      if (this.stresses) {
        const centroid = vec.combine(
          corners.map((corner) => corner.position),
          [1 / 3, 1 / 3, 1 / 3],
        );
        this.sample(e, vec.sub(centroid, this.jump(centroid, slipped)));
      } else {
        vertices.forEach((vertex, a) => local.set(corners[a].value, 3 * vertex));
        mesh.gradient(e, local, this.prestrain.subarray(9 * e, 9 * e + 9));
      }
    }
  }

  deadLoad(weights: Float64Array, rest: Float64Array): Float64Array {
    const { mesh, stresses } = this;
    const excess = new Float64Array(9);
    const excessAt = (point: number): Float64Array => {
      for (let k = 0; stresses && k < 9; k++) excess[k] = stresses[9 * point + k] - rest[k];
      return excess;
    };
    if (mesh.quadratic) return mesh.quadratic.divergence(weights, excessAt);
    const load = new Float64Array(this.values.length);
    for (let e = 0; stresses && e < mesh.elementCount; e++) {
      if (weights[e] > 0) mesh.addDivergence(e, excessAt(e), weights[e], load);
    }
    return mesh.condense(load);
  }

  addInterpolationError(cube: number, vertices: Int32Array, weights: Float64Array, out: Float64Array): void {
    const { inside } = this;
    const share = inside ? [0, 1, 2].reduce((sum, a) => sum + weights[a] * inside[vertices[a]], 0) : 0;
    if (share === 0) return;
    const slipped = this.mesh.crossesSeam(cube);
    this.excess([vertices[0], vertices[1], vertices[2]], weights, slipped).forEach(
      (x, c) => (out[c] += share * x),
    );
  }

  /** Keeps the far field's gradient and stress at a position as those of an element or an integration point. */
  private sample(index: number, position: Vector3): void {
    const { gradient, stress } = this.field.at(position);
    for (let i = 0, at = 9 * index; i < 3; i++) {
      for (let j = 0; j < 3; j++, at++) {
        this.prestrain[at] = gradient[i][j];
        if (this.stresses) this.stresses[at] = stress[i][j];
      }
    }
  }

  /** The interpolant of u₀ between some vertices, less u₀ at the same point. */
  private excess(vertices: readonly number[], weights: ArrayLike<number>, slipped: boolean): Vector3 {
    const corners = vertices.map((vertex) => this.corner(vertex, slipped));
    const mean = (key: "position" | "value"): Vector3 =>
      vec.combine(
        corners.map((corner) => corner[key]),
        weights,
      );
    const point = mean("position");
    const jump = this.jump(point, slipped);
    return vec.sub(mean("value"), vec.sub(this.field.displacement(vec.sub(point, jump)), jump));
  }

  private position(vertex: number): Vector3 {
    return mat.apply(this.cell, vec.at(this.mesh.vertices.coordinates, vertex));
  }

  /** The seam's jump for a point below it in an element across it, and else zero. */
  private jump(point: Vector3, slipped: boolean): Vector3 {
    const { seam } = this.field;
    return seam && slipped && point[1] < seam.origin[1] ? seam.jump : vec.zero;
  }

  /** A vertex's position and u₀, continued from above the seam if its element lies across it. */
  private corner(vertex: number, slipped: boolean): { position: Vector3; value: Vector3 } {
    const position = this.position(vertex);
    const jump = this.jump(position, slipped);
    return { position: vec.add(position, jump), value: vec.sub(vec.at(this.values, vertex), jump) };
  }

  /**
   * Interpolates u₀ at the hanging vertices, and returns `inside`. An edge across the seam is sheared past its hanging
   * vertex, which therefore takes the edge's interpolation error and not its value.
   */
  private conform(): Float64Array {
    const { hanging, vertices, fixed, seam } = this.mesh;
    const { values } = this;
    const inside = Float64Array.from(fixed, (held) => 1 - held);
    for (let k = 0; k < hanging.length; k += 3) {
      const [vertex, a, b] = hanging.subarray(k, k + 3);
      const across = vertices.coordinates[3 * a + 1] > 0 !== vertices.coordinates[3 * b + 1] > 0;
      const slipped = across && !!seam && covers(seam, vertices.coordinates[3 * vertex] * this.cell[0][0]);
      values.set(vec.add(vec.at(values, vertex), this.excess([a, b], [0.5, 0.5], slipped)), 3 * vertex);
      inside[vertex] = (inside[a] + inside[b]) / 2;
    }
    return inside;
  }
}
