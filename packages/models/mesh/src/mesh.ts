import { InputError } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { covers, deformedCell, SiteIndex, type Lattice, type Seam } from "@optatc/lattice";
import { Dependents } from "./dependents.js";
import { addDivergence, kuhnSimplices, simplexShape, type Simplices, type Tiling } from "./kuhn.js";
import { QuadraticSpace } from "./quadratic.js";

/**
 * A simplicial mesh whose vertices are lattice sites: the Kuhn simplices of a {@link Tiling}.
 * A field has a value at every vertex; at a hanging vertex it is the mean of those at its two parents.
 * With quadratic elements the same vertices carry the field, and the simplices are the children of the true elements.
 */
export class Mesh {
  /** The lattice whose sites the vertices are. */
  readonly lattice: Lattice;
  /** The cubes of lattice cells that the elements subdivide. */
  readonly tiling: Tiling;
  /** The integer coordinates of the vertices. */
  readonly vertices = new SiteIndex();
  /** Each hanging vertex and its two parents, parents first where they hang too. */
  readonly hanging: Int32Array;
  /** The hanging vertices as the means of their parents. @internal */
  readonly midpoints = new Dependents();
  /** 1 for a vertex whose value is prescribed, or follows from such values alone. */
  readonly fixed: Uint8Array;
  /** The number of elements. Those with only fixed vertices are left out. */
  readonly elementCount: number;
  /** Four vertices for each element; below three dimensions the first fills the rest. */
  readonly elements: Int32Array;
  /** Each element's index into `shapes`. */
  readonly shapeOf: Int32Array;
  /** Ten numbers a shape: the gradients of the barycentric coordinates of vertices 1 to 3, then the volume. */
  readonly shapes: Float64Array;
  /** For each shape, the cube's edge length, and whether it lies across the far field's seam. */
  readonly shapeKinds: { size: number; slipped: boolean }[] = [];
  /** The quadratic elements, where the mesh has them. @internal */
  readonly quadratic?: QuadraticSpace;
  /** The seam whose faces the elements join. @internal */
  readonly seam?: Seam;
  private readonly corners: Int32Array;
  private readonly step: number;

  /**
   * @param isFixed - Whether the displacement is prescribed at a site.
   * @param seam - Elements across it are sheared by its jump, so that they join true neighbours.
   * @param order - The degree of the elements. For 2, every cube's siblings must be in the tiling too.
   */
  constructor(
    lattice: Lattice,
    tiling: Tiling,
    isFixed: (i: number, j: number, k: number) => boolean,
    seam?: Seam,
    order: 1 | 2 = 1,
  ) {
    if (seam?.faces === "free")
      throw new InputError("A mesh of lattice sites has no free faces, so it cannot hold an open seam.");
    const cell = deformedCell(lattice);
    this.lattice = lattice;
    this.seam = seam;
    this.step = cell[0][0];
    this.tiling = tiling;
    const { cubes } = tiling;
    const { vertices } = this;
    const perCube = 2 ** lattice.dimension;
    const cubeCount = cubes.length / 4;
    this.corners = new Int32Array(8 * cubeCount);
    for (let cube = 0; cube < cubeCount; cube++) {
      const size = cubes[4 * cube + 3];
      for (let c = 0; c < perCube; c++) {
        this.corners[8 * cube + c] = vertices.add(
          cubes[4 * cube] + size * (c & 1),
          cubes[4 * cube + 1] + size * ((c >> 1) & 1),
          cubes[4 * cube + 2] + size * (c >> 2),
        );
      }
    }
    const sites = vertices.coordinates;
    this.fixed = new Uint8Array(vertices.count).map((_, v) =>
      Number(isFixed(sites[3 * v], sites[3 * v + 1], sites[3 * v + 2])),
    );
    this.hanging = this.findHanging();

    const simplices = kuhnSimplices(lattice.dimension).map((simplex) => [...simplex, 0, 0].slice(0, 4));
    const elements = new Int32Array(4 * simplices.length * cubeCount);
    const shapeOf = new Int32Array(simplices.length * cubeCount);
    const shapes: number[] = [];
    const firstShape = new Map<number, number>();
    let count = 0;
    for (let cube = 0; cube < cubeCount; cube++) {
      const size = cubes[4 * cube + 3];
      const slipped = this.crossesSeam(cube);
      const key = slipped ? -size : size;
      if (!firstShape.has(key)) {
        firstShape.set(key, this.shapeKinds.length);
        for (const simplex of simplices) {
          shapes.push(...simplexShape(lattice, cell, simplex, size, seam && slipped ? seam.jump : vec.zero));
          this.shapeKinds.push({ size, slipped });
        }
      }
      const first = firstShape.get(key) ?? 0;
      for (let s = 0; s < simplices.length; s++) {
        let allFixed = 1;
        for (let a = 0; a < 4; a++)
          allFixed &= this.fixed[(elements[4 * count + a] = this.corners[8 * cube + simplices[s][a]])];
        if (!allFixed) shapeOf[count++] = first + s;
      }
    }
    this.elementCount = count;
    this.elements = elements.subarray(0, 4 * count);
    this.shapeOf = shapeOf.subarray(0, count);
    this.shapes = Float64Array.from(shapes);
    if (order === 2) this.quadratic = new QuadraticSpace(this, this.corners);
  }

  /** Whether a cube lies across the seam, as judged at this share of its width. @internal */
  crossesSeam(cube: number, share = 0.5): boolean {
    const { cubes } = this.tiling;
    const x = (cubes[4 * cube] + share * cubes[4 * cube + 3]) * this.step;
    return !!this.seam && cubes[4 * cube + 1] === 0 && covers(this.seam, x);
  }

  /** An element's volume; along a dislocation, that of one period. */
  volume(element: number): number {
    return this.shapes[10 * this.shapeOf[element] + 9];
  }

  /** Writes an element's gradient of a field to `out`, by rows. */
  gradient(element: number, field: Float64Array, out: Float64Array): void {
    const { elements, shapes } = this;
    const shape = 10 * this.shapeOf[element];
    out.fill(0);
    for (let a = 0; a < this.lattice.dimension; a++) {
      for (let i = 0; i < 3; i++) {
        const rise = field[3 * elements[4 * element + a + 1] + i] - field[3 * elements[4 * element] + i];
        for (let j = 0; j < 3; j++) out[3 * i + j] += rise * shapes[shape + 3 * a + j];
      }
    }
  }

  /** Adds to `out` the derivative of `weight` · ∫ stress : ∇v over an element by the vertices' values of v. */
  addDivergence(element: number, stress: ArrayLike<number>, weight: number, out: Float64Array): void {
    addDivergence(this, element, stress, weight, out);
  }

  /** The simplices that are integrated over: the elements, or the integration points of quadratic ones. @internal */
  get points(): Simplices {
    return this.quadratic?.points ?? this;
  }

  /** Fills in a field's values at the hanging vertices, and returns it. */
  interpolate(field: Float64Array): Float64Array {
    return (this.quadratic?.hanging ?? this.midpoints).fill(field);
  }

  /** Moves the forces on hanging vertices to their parents, and returns them. */
  condense(forces: Float64Array): Float64Array {
    return (this.quadratic?.hanging ?? this.midpoints).condense(forces);
  }

  /** Writes the vertices of the simplex around a site, and their weights there. Returns the cube, or −1 outside. */
  weightsAt(i: number, j: number, k: number, vertices: Int32Array, weights: Float64Array): number {
    const cube = this.tiling.locate(i, j, k);
    if (cube < 0) return cube;
    const { cubes } = this.tiling;
    const size = cubes[4 * cube + 3];
    const x = (i - cubes[4 * cube]) / size;
    const y = (j - cubes[4 * cube + 1]) / size;
    const z = (k - cubes[4 * cube + 2]) / size;
    const high = Math.max(x, y, z);
    const low = Math.min(x, y, z);
    const middle = x + y + z - high - low;
    const top = 2 ** this.lattice.dimension - 1;
    vertices[0] = this.corners[8 * cube];
    vertices[1] = this.corners[8 * cube + (x === high ? 1 : y === high ? 2 : 4)];
    vertices[2] = this.corners[8 * cube + ((z === low ? 3 : y === low ? 5 : 6) & top)];
    vertices[3] = this.corners[8 * cube + top];
    weights[0] = 1 - high;
    weights[1] = high - middle;
    weights[2] = middle - low;
    weights[3] = low;
    return cube;
  }

  private findHanging(): Int32Array {
    const { vertices, fixed } = this;
    const sites = vertices.coordinates;
    const found: [number, number, number, number][] = [];
    for (let v = 0; v < vertices.count; v++) {
      const i = sites[3 * v];
      const j = sites[3 * v + 1];
      const k = sites[3 * v + 2];
      const step = this.tiling.hangsBy(i, j, k);
      if (!step) continue;
      const [a, b, c] = step;
      found.push([
        v,
        vertices.find(i - a, j - b, k - c),
        vertices.find(i + a, j + b, k + c),
        Math.max(a, b, c),
      ]);
    }
    found.sort((p, q) => q[3] - p[3]);
    for (const [v, a, b] of found) {
      fixed[v] = fixed[a] & fixed[b];
      this.midpoints.add(v, [a, b], [0.5, 0.5]);
    }
    return Int32Array.from(found.flatMap(([v, a, b]) => [v, a, b]));
  }
}
