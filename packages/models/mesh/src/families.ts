import { type Seam, type SiteIndex } from "@optatc/lattice";
import { Dependents } from "./dependents.js";
import { kuhnSimplices, type Simplices, type Tiling } from "./kuhn.js";

/** What quadratic elements need of a mesh. */
export interface Carrier extends Simplices {
  readonly tiling: Tiling;
  readonly vertices: SiteIndex;
  readonly hanging: Int32Array;
  readonly fixed: Uint8Array;
  readonly seam?: Seam;
  crossesSeam(cube: number, share: number): boolean;
}

/**
 * The parents of a mesh's cubes. The nodes of a parent's quadratic Kuhn simplices are its children's corners.
 * Those simplices are numbered family by family, and a node is named by the two corners that it lies midway between.
 */
export class Families {
  /** The Kuhn simplices of a cube. */
  readonly simplices: readonly (readonly number[])[];
  /** The number of quadratic simplices. */
  readonly count: number;
  /** The nodes of the simplex that was last looked up. */
  readonly nodes: Int32Array;
  /** Their weights at the point that was last looked up. */
  readonly weights: Float64Array;
  private readonly mesh: Carrier;
  private readonly corners: Int32Array;
  private readonly dimension: number;
  /** A simplex's place in its cube, from 8 times its second corner plus its third. */
  private readonly byPath = new Int32Array(64);
  private readonly barycentric = new Float64Array(4);

  /** @param corners - Eight vertices for each cube. */
  constructor(mesh: Carrier, corners: Int32Array) {
    const dimension = (this.dimension = mesh.lattice.dimension);
    this.mesh = mesh;
    this.corners = corners;
    this.simplices = kuhnSimplices(dimension);
    this.simplices.forEach((path, s) => (this.byPath[8 * path[1] + path[2]] = s));
    this.count = (corners.length >> (3 + dimension)) * this.simplices.length;
    this.nodes = new Int32Array(((dimension + 1) * (dimension + 2)) / 2);
    this.weights = new Float64Array(this.nodes.length);
  }

  /** The first cube of a simplex's family. */
  firstCube(simplex: number): number {
    return Math.floor(simplex / this.simplices.length) << this.dimension;
  }

  /** The node of a simplex that lies midway between its corners a and b, which may be the same. */
  node(simplex: number, a: number, b: number): number {
    const path = this.simplices[simplex % this.simplices.length];
    return this.corners[8 * (this.firstCube(simplex) + path[a]) + path[b]];
  }

  /** The simplex around a point in or on a cube's family. It sets {@link nodes} and {@link weights}. */
  lookUp(cube: number, i: number, j: number, k: number): number {
    const { dimension, barycentric, nodes, weights } = this;
    const { cubes } = this.mesh.tiling;
    const family = cube >> dimension;
    const at = family << (dimension + 2);
    const size = 2 * cubes[at + 3];
    const x = (i - cubes[at]) / size;
    const y = (j - cubes[at + 1]) / size;
    const z = (k - cubes[at + 2]) / size;
    const first = x >= y && x >= z ? 1 : y >= z ? 2 : 4;
    const second = first === 1 ? (y >= z ? 2 : 4) : first === 2 ? (x >= z ? 1 : 4) : x >= y ? 1 : 2;
    const high = Math.max(x, y, z);
    const middle = second === 1 ? x : second === 2 ? y : z;
    const low = Math.min(x, y, z);
    barycentric[0] = 1 - high;
    barycentric[1] = high - middle;
    barycentric[2] = middle - low;
    barycentric[3] = low;
    const simplex = family * this.simplices.length + this.byPath[9 * first + second];
    const path = this.simplices[this.byPath[9 * first + second]];
    for (let a = 0, n = 0; a <= dimension; a++) {
      for (let b = a; b <= dimension; b++, n++) {
        nodes[n] = this.corners[2 * at + 8 * path[a] + path[b]];
        weights[n] = barycentric[a] * (a === b ? 2 * barycentric[a] - 1 : 4 * barycentric[b]);
      }
    }
    return simplex;
  }

  /** Overwrites `slopes`, by rows, with a field's derivatives along the lattice's axes at the point that was last looked up. */
  differentiate(simplex: number, field: Float64Array, slopes: Float64Array): void {
    const { dimension, barycentric } = this;
    const path = this.simplices[simplex % this.simplices.length];
    const size = 2 * this.mesh.tiling.cubes[4 * this.firstCube(simplex) + 3];
    slopes.fill(0);
    // Along the axis from corner a to the next, the one's barycentric coordinate falls as the other's rises.
    for (let a = 0; a < dimension; a++) {
      const axis = (path[a + 1] - path[a]) >> 1;
      for (let b = 0; b <= dimension; b++) {
        const from = 3 * this.node(simplex, a, b);
        const to = 3 * this.node(simplex, a + 1, b);
        const fall = (4 * barycentric[b] - Number(b === a)) / size;
        const rise = (4 * barycentric[b] - Number(b === a + 1)) / size;
        for (let c = 0; c < 3; c++) slopes[3 * c + axis] += rise * field[to + c] - fall * field[from + c];
      }
    }
  }

  /** The hanging vertices. Each takes its value from the largest family that it touches, which makes fields continuous. */
  constrain(): Dependents {
    const { hanging, vertices, tiling } = this.mesh;
    const at = vertices.coordinates;
    const sizeOf = (cube: number): number => (cube < 0 ? 0 : tiling.cubes[4 * cube + 3]);
    const hosts: { vertex: number; cube: number }[] = [];
    for (let k = 0; k < hanging.length; k += 3) {
      const v = 3 * hanging[k];
      let cube = -1;
      for (let c = 0; c < 2 ** this.dimension; c++) {
        const other = tiling.locate(at[v] - (c & 1), at[v + 1] - ((c >> 1) & 1), at[v + 2] - (c >> 2));
        if (sizeOf(other) > sizeOf(cube)) cube = other;
      }
      hosts.push({ vertex: hanging[k], cube });
    }
    const dependents = new Dependents();
    for (const { vertex, cube } of hosts.sort((p, q) => sizeOf(q.cube) - sizeOf(p.cube))) {
      this.lookUp(cube, at[3 * vertex], at[3 * vertex + 1], at[3 * vertex + 2]);
      dependents.add(vertex, this.nodes, this.weights);
    }
    return dependents;
  }
}
