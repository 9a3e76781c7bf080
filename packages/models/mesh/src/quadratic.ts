import type { Matrix3, Vector3 } from "@optatc/core";
import { deformedCell, SiteIndex } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { Dependents } from "./dependents.js";
import { Families, type Carrier } from "./families.js";
import { addDivergence, simplexShape, type Simplices } from "./kuhn.js";

/** A control point of the Bézier form, from the values at an edge's midpoint and its two ends. */
const CONTROL_POINT = [2, -0.5, -0.5];

/**
 * Quadratic elements on the vertices of a mesh, integrated at each simplex's corners and centroid, which is exact for
 * quadratics. The gradient at each such point is that of a linear simplex on helper nodes, so linear kernels serve:
 * at a corner they are the Bézier control points next to it, and at the centroid the means over the faces.
 *
 * An element across the seam is isoparametric: its middle and upper rows of nodes have both slipped.
 */
export class QuadraticSpace {
  /** The hanging vertices. */
  readonly hanging: Dependents;
  /** The hanging vertices, then the helper nodes, which are numbered after the vertices. */
  readonly dependents: Dependents;
  /** A linear simplex for each integration point, whose volume is the point's weight. */
  readonly points: Simplices;
  /** For each of the mesh's simplices, the quadratic one that it is a child of. */
  readonly parentOf: Int32Array;
  private readonly mesh: Carrier;
  private readonly families: Families;
  private readonly cell: Matrix3;
  /** The quadratic simplices that can move. Each has a point for each corner, and then its centroid. */
  private readonly active: number[] = [];

  /** @param corners - Eight vertices for each of the mesh's cubes. */
  constructor(mesh: Carrier, corners: Int32Array) {
    this.mesh = mesh;
    this.cell = deformedCell(mesh.lattice);
    this.families = new Families(mesh, corners);
    this.hanging = this.families.constrain();
    this.dependents = this.families.constrain();
    this.parentOf = this.findParents();
    this.findActive();
    this.points = { lattice: mesh.lattice, ...this.connect(), ...this.measure() };
  }

  /** The number of quadratic simplices, with those that cannot move. */
  get simplexCount(): number {
    return this.families.count;
  }

  /** The quadratic simplex that an integration point belongs to. */
  simplexOf(point: number): number {
    return this.active[Math.floor(point / (this.mesh.lattice.dimension + 2))];
  }

  /**
   * Adds to `out` a field's value at a site of a cube. The field's hanging vertices must be filled in.
   * @param slopes - Gets each component's derivatives there, along the lattice's axes.
   */
  addValue(
    cube: number,
    i: number,
    j: number,
    k: number,
    field: Float64Array,
    out: Float64Array,
    slopes?: Float64Array,
  ): void {
    const { nodes, weights } = this.families;
    const simplex = this.families.lookUp(cube, i, j, k);
    if (slopes) this.families.differentiate(simplex, field, slopes);
    for (let n = 0; n < nodes.length; n++)
      for (let c = 0; c < 3; c++) out[c] += weights[n] * field[3 * nodes[n] + c];
  }

  /** A number given at the vertices, at each integration point: a centroid takes the mean over its edges' midpoints. */
  sample(values: Float64Array): Float64Array {
    const { families, active } = this;
    const corners = this.mesh.lattice.dimension + 1;
    const sampled = new Float64Array(this.points.elementCount);
    active.forEach((simplex, n) => {
      let sum = 0;
      for (let a = 0; a < corners; a++) {
        sampled[n * (corners + 1) + a] = values[families.node(simplex, a, a)];
        for (let b = 0; b < a; b++) sum += values[families.node(simplex, a, b)];
      }
      sampled[n * (corners + 1) + corners] = sum / ((corners * (corners - 1)) / 2);
    });
    return sampled;
  }

  /** Where an integration point lies in the deformed crystal. */
  position(point: number): Vector3 {
    const [simplex, site] = [this.simplexOf(point), this.site(point)];
    const position = mat.apply(this.cell, site);
    const { seam } = this.mesh;
    if (!seam || !this.isSlipped(simplex)) return position;
    const height = site[1] / this.sizeOf(simplex);
    const unslipped = (1 - height) * (1 - 2 * height);
    return vec.add(position, seam.jump, unslipped - Number(position[1] < seam.origin[1]));
  }

  /** The derivative of ∫ weight · stress : ∇v by the values of v. `stressAt` is asked at the points that have weight. */
  divergence(weights: Float64Array, stressAt: (point: number) => ArrayLike<number>): Float64Array {
    const forces = new Float64Array(3 * this.points.vertices.count);
    weights.forEach((weight, point) => {
      if (weight !== 0) addDivergence(this.points, point, stressAt(point), weight, forces);
    });
    return this.dependents.condense(forces).slice(0, 3 * this.mesh.vertices.count);
  }

  /** The derivative of ∫ weight · force · v by the values of v, for a force per volume. */
  load(weights: Float64Array, forceAt: (point: number) => Vector3): Float64Array {
    const { families, points } = this;
    const forces = new Float64Array(3 * this.mesh.vertices.count);
    weights.forEach((weight, point) => {
      if (weight === 0) return;
      const force = vec.scale(forceAt(point), weight * points.shapes[10 * points.shapeOf[point] + 9]);
      families.lookUp(families.firstCube(this.simplexOf(point)), ...this.site(point));
      families.nodes.forEach((node, n) => {
        for (let c = 0; c < 3; c++) forces[3 * node + c] += families.weights[n] * force[c];
      });
    });
    return this.hanging.condense(forces);
  }

  /** An integration point in lattice coordinates. */
  private site(point: number): Vector3 {
    const corners = this.mesh.lattice.dimension + 1;
    const [simplex, which] = [this.simplexOf(point), point % (corners + 1)];
    const corner = (a: number): Vector3 =>
      vec.at(this.mesh.vertices.coordinates, this.families.node(simplex, a, a));
    if (which < corners) return corner(which);
    let sum = corner(0);
    for (let a = 1; a < corners; a++) sum = vec.add(sum, corner(a));
    return vec.scale(sum, 1 / corners);
  }

  private sizeOf(simplex: number): number {
    return 2 * this.mesh.tiling.cubes[4 * this.families.firstCube(simplex) + 3];
  }

  private isSlipped(simplex: number): boolean {
    return this.mesh.crossesSeam(this.families.firstCube(simplex), 1);
  }

  private findParents(): Int32Array {
    const { elements, elementCount, vertices, tiling, lattice } = this.mesh;
    const at = vertices.coordinates;
    const corners = lattice.dimension + 1;
    const mean = (e: number, axis: number): number => {
      let sum = 0;
      for (let a = 0; a < corners; a++) sum += at[3 * elements[4 * e + a] + axis];
      return sum / corners;
    };
    return new Int32Array(elementCount).map((_, e) => {
      const lowest = 3 * elements[4 * e];
      const cube = tiling.locate(at[lowest], at[lowest + 1], at[lowest + 2]);
      return this.families.lookUp(cube, mean(e, 0), mean(e, 1), mean(e, 2));
    });
  }

  private findActive(): void {
    const { families, mesh } = this;
    const { nodes, start, parents } = this.hanging;
    const fixed = mesh.fixed.slice();
    nodes.forEach((node, n) => {
      fixed[node] = 1;
      for (let k = start[n]; k < start[n + 1]; k++) fixed[node] &= fixed[parents[k]];
    });
    for (let simplex = 0; simplex < families.count; simplex++) {
      let held = 1;
      for (let a = 0; a <= mesh.lattice.dimension; a++)
        for (let b = 0; b <= a; b++) held &= fixed[families.node(simplex, a, b)];
      if (!held) this.active.push(simplex);
    }
  }

  /** Makes the helper nodes, and gives each point its own. */
  private connect(): Pick<Simplices, "vertices" | "elements" | "elementCount"> {
    const { families, dependents, active, mesh } = this;
    const { dimension } = mesh.lattice;
    const at = mesh.vertices.coordinates;
    let count = mesh.vertices.count;
    const controlOf = new Int32Array(count).fill(-1);
    const control = (simplex: number, a: number, b: number): number => {
      const middle = families.node(simplex, a, b);
      if (a === b) return middle;
      if (controlOf[middle] < 0) {
        const parents = [middle, families.node(simplex, a, a), families.node(simplex, b, b)];
        dependents.add((controlOf[middle] = count++), parents, CONTROL_POINT);
      }
      return controlOf[middle];
    };

    // Faces of one size are told apart by the sum of their corners.
    const faces = new Map<number, { sums: SiteIndex; nodes: number[] }>();
    const all = Array.from({ length: dimension + 1 }, (_, a) => a);
    const cornersOf = all.map((opposite) => all.filter((a) => a !== opposite));
    const pairsOf = cornersOf.map((face) =>
      face.flatMap((a) => face.filter((b) => b >= a).map((b) => [a, b])),
    );
    const shares = pairsOf[0].map(([a, b]) => (a === b ? 3 - dimension : 4) / (dimension * (dimension + 1)));
    const faceMean = (simplex: number, opposite: number): number => {
      const known = faces.get(this.sizeOf(simplex)) ?? { sums: new SiteIndex(), nodes: [] };
      faces.set(this.sizeOf(simplex), known);
      let [i, j, k] = [0, 0, 0];
      for (const a of cornersOf[opposite]) {
        const v = 3 * families.node(simplex, a, a);
        i += at[v];
        j += at[v + 1];
        k += at[v + 2];
      }
      const face = known.sums.add(i, j, k);
      if (face === known.nodes.length) {
        known.nodes.push(count);
        dependents.add(
          count++,
          pairsOf[opposite].map(([a, b]) => families.node(simplex, a, b)),
          shares,
        );
      }
      return known.nodes[face];
    };

    const elementCount = active.length * (dimension + 2);
    const elements = new Int32Array(4 * elementCount);
    for (let point = 0; point < elementCount; point++) {
      const [simplex, a] = [this.simplexOf(point), point % (dimension + 2)];
      for (let b = 0; b <= dimension; b++)
        elements[4 * point + b] = a > dimension ? faceMean(simplex, b) : control(simplex, a, b);
      if (dimension < 3) elements[4 * point + 3] = elements[4 * point];
    }
    return { vertices: { count }, elements, elementCount };
  }

  /** Gives each point its shape. */
  private measure(): Pick<Simplices, "shapes" | "shapeOf"> {
    const { families, active, cell } = this;
    const { lattice, seam } = this.mesh;
    const { dimension } = lattice;
    const each = dimension + 2;
    const shapes: number[] = [];
    const firstShape = new Map<number, number>();
    const addShapes = (path: readonly number[], size: number, jump: Vector3): void => {
      const heights = path.map((corner) => (corner >> 1) & 1);
      heights.push(heights.reduce((sum, height) => sum + height) / path.length);
      heights.forEach((height, a) => {
        const shape = simplexShape(lattice, cell, path, size, vec.scale(jump, 3 - 4 * height));
        const [slope, share] =
          a > dimension ? [-dimension, path.length / each] : [2, 1 / (path.length * each)];
        shapes.push(...shape.map((value, k) => value * (k < 9 ? slope : share)));
      });
    };
    const shapeOf = new Int32Array(active.length * each);
    active.forEach((simplex, n) => {
      const [size, slipped] = [this.sizeOf(simplex), this.isSlipped(simplex)];
      const key = slipped ? -size : size;
      if (!firstShape.has(key)) {
        firstShape.set(key, shapes.length / 10);
        for (const path of families.simplices) addShapes(path, size, seam && slipped ? seam.jump : vec.zero);
      }
      const first = (firstShape.get(key) ?? 0) + each * (simplex % families.simplices.length);
      for (let a = 0; a < each; a++) shapeOf[n * each + a] = first + a;
    });
    return { shapes: Float64Array.from(shapes), shapeOf };
  }
}
