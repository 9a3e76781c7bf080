import type { Matrix3, SparseMatrix, Vector3 } from "@optatc/core";
import { deformedCell, type Lattice } from "@optatc/lattice";
import { RowBuilder } from "@optatc/linalg";
import { Dependents } from "../dependents.js";
import type { Simplices } from "../kuhn.js";
import { DEGREE, POINTS, shapesAt, WEIGHTS } from "./lobatto.js";
import type { Polar, Rings } from "./rings.js";
import { closedWaves, openWaves } from "./waves.js";

/** The vertices of a free face lie this angle off the slit, which tells their side. */
const INSET = 1e-9;

/** The vertices of an element, with the value and the x and y derivatives of each one's shape function at a point. */
export interface Shapes {
  readonly vertices: number[];
  readonly values: number[];
  readonly slopes: readonly [number[], number[]];
}

/**
 * Elements of high degree on a tensor grid in (ln ρ, angle) around a line. A line's corrector is smooth in those
 * coordinates, so a thousand vertices reach any radius. They are numbered ring by ring from the inside.
 */
export class PolarMesh {
  /** The curves that the vertices lie on. */
  readonly rings: Rings;
  /** The radius of each ring of vertices. */
  readonly radii: readonly number[];
  /** The number of vertices on a ring. */
  readonly width: number;
  /** The vertices' positions in the deformed crystal. */
  readonly vertices: { readonly count: number; readonly positions: readonly Vector3[] };
  /** Each integration point as a simplex whose two edges hold the field's derivatives there. */
  readonly points: Simplices;
  /** The vertex at which each integration point lies. */
  readonly vertexOfPoint: Int32Array;
  /** Gives those simplices' corners their values. */
  readonly dependents = new Dependents();
  private readonly layers: readonly number[];
  private readonly angles: readonly number[];
  private readonly sectors: number;

  /**
   * @param layers - The radii at which the layers of elements meet, from the inner edge to the outer.
   * @param sectors - The number of elements around.
   */
  constructor(lattice: Lattice, rings: Rings, layers: readonly number[], sectors: number) {
    this.rings = rings;
    this.layers = layers.map(Math.log);
    this.sectors = sectors;
    this.width = DEGREE * sectors + Number(rings.isOpen);
    const between = (ends: readonly number[]): number[] => [
      ends[0],
      ...ends.slice(1).flatMap((end, k) => POINTS.slice(1).map((t) => ends[k] + t * (end - ends[k]))),
    ];
    this.radii = between(this.layers).map(Math.exp);
    const inset = rings.isOpen ? INSET : 0;
    this.angles = between(Array.from({ length: sectors + 1 }, (_, k) => (2 * Math.PI * k) / sectors))
      .slice(0, this.width)
      .map((angle) => Math.max(inset, Math.min(2 * Math.PI - inset, angle)));
    const places = this.radii.flatMap((radius) => this.angles.map((angle) => rings.place({ radius, angle })));
    this.vertices = { count: places.length, positions: places.map(({ position }) => position) };

    const count = (layers.length - 1) * sectors * POINTS.length ** 2;
    const [elements, shapes] = [new Int32Array(4 * count), new Float64Array(10 * count)];
    this.vertexOfPoint = new Int32Array(count);
    const slopes = POINTS.map((t) => shapesAt(t).slopes);
    const period = lattice.basis.length > 2 ? deformedCell(lattice)[2][2] : 1;
    for (let point = 0; point < count; point++) {
      const element = Math.floor(point / POINTS.length ** 2);
      const [layer, sector] = [Math.floor(element / sectors), element % sectors];
      const [a, b] = [Math.floor(point / POINTS.length) % POINTS.length, point % POINTS.length];
      const vertex = (this.vertexOfPoint[point] = this.vertexOf(layer, sector, a, b));
      const corner = places.length + 3 * point;
      this.dependents.add(corner, [], []);
      this.dependents.add(
        corner + 1,
        POINTS.map((_, k) => this.vertexOf(layer, sector, k, b)),
        slopes[a],
      );
      this.dependents.add(
        corner + 2,
        POINTS.map((_, k) => this.vertexOf(layer, sector, a, k)),
        slopes[b],
      );
      elements.set([corner, corner + 1, corner + 2, corner], 4 * point);
      const [ax, ay, bx, by, area] = this.gradients(layer, places[vertex]);
      shapes.set([ax, ay, 0, bx, by, 0, 0, 0, 0, WEIGHTS[a] * WEIGHTS[b] * area * period], 10 * point);
    }
    this.points = {
      lattice,
      vertices: { count: places.length + 3 * count },
      elementCount: count,
      elements,
      shapeOf: Int32Array.from(this.vertexOfPoint.keys()),
      shapes,
    };
  }

  /** The radius of a vertex's ring. */
  radiusOf(vertex: number): number {
    return this.radii[Math.floor(vertex / this.width)];
  }

  /** The layer of elements that holds an integration point, counted from 0 at the inside. */
  layerOf(point: number): number {
    return Math.floor(point / POINTS.length ** 2 / this.sectors);
  }

  /** The next vertex anticlockwise on a ring. The last of an open ring has none. */
  after(vertex: number): number | undefined {
    if ((vertex + 1) % this.width) return vertex + 1;
    return this.rings.isOpen ? undefined : vertex + 1 - this.width;
  }

  /** For a vertex on a free face, how thick a layer its integration points stand for. */
  faceDepth(vertex: number): number | undefined {
    const isOnFace = this.rings.isOpen && (vertex + 1) % this.width < 2;
    return isOnFace ? (2 * Math.PI * this.radiusOf(vertex) * WEIGHTS[0]) / this.sectors : undefined;
  }

  /** The element that lies outward and anticlockwise of a vertex. */
  elementAt(vertex: number): number {
    const { width, sectors } = this;
    return Math.floor(vertex / width / DEGREE) * sectors + Math.floor((vertex % width) / DEGREE);
  }

  /** The shape functions at a point. One inside the first ring or beyond the last is moved onto it. */
  shapesAt({ radius, angle }: Polar): Shapes {
    const { layers, sectors } = this;
    const level = Math.max(layers[0], Math.min(layers[layers.length - 1], Math.log(radius)));
    const layer = Math.max(0, layers.findIndex((edge) => edge >= level) - 1);
    const turns = (angle * sectors) / (2 * Math.PI);
    const sector = Math.min(sectors - 1, Math.floor(turns));
    const radial = shapesAt((level - layers[layer]) / (layers[layer + 1] - layers[layer]));
    const angular = shapesAt(turns - sector);
    const [ax, ay, bx, by] = this.gradients(layer, this.rings.place({ radius: Math.exp(level), angle }));
    const shapes: Shapes = { vertices: [], values: [], slopes: [[], []] };
    for (let a = 0; a <= DEGREE; a++) {
      for (let b = 0; b <= DEGREE; b++) {
        const [outward, around] = [
          radial.slopes[a] * angular.values[b],
          radial.values[a] * angular.slopes[b],
        ];
        shapes.vertices.push(this.vertexOf(layer, sector, a, b));
        shapes.values.push(radial.values[a] * angular.values[b]);
        shapes.slopes[0].push(outward * ax + around * bx);
        shapes.slopes[1].push(outward * ay + around * by);
      }
    }
    return shapes;
  }

  /** The forces on the vertices of the work ∫ σ : ∇v, for a stress that is nine numbers at each vertex. */
  divergence(stresses: Float64Array): Float64Array {
    const { elements, shapes, vertices } = this.points;
    const forces = new Float64Array(3 * vertices.count);
    this.vertexOfPoint.forEach((vertex, point) => {
      for (let edge = 0; edge < 2; edge++) {
        const [at, corner] = [10 * point + 3 * edge, elements[4 * point + 1 + edge]];
        for (let i = 0, row = 9 * vertex; i < 3; i++, row += 3)
          forces[3 * corner + i] =
            shapes[10 * point + 9] * (stresses[row] * shapes[at] + stresses[row + 1] * shapes[at + 1]);
      }
    });
    return this.dependents.condense(forces).slice(0, 3 * this.vertices.count);
  }

  /** A scalar matrix close to that of ∫ ∇u · ∇v. It leaves out the mixed terms, which vanish where the grid's lines are normal. */
  laplacian(): SparseMatrix {
    const { start, parents, weights } = this.dependents;
    const { shapes } = this.points;
    const terms = Array.from({ length: this.vertices.count }, (): number[] => []);
    for (let corner = 0; corner + 1 < start.length; corner++)
      for (let k = start[corner]; k < start[corner + 1]; k++) terms[parents[k]].push(corner, weights[k]);
    const builder = new RowBuilder(this.vertices.count);
    for (const own of terms) {
      for (let n = 0; n < own.length; n += 2) {
        const corner = own[n];
        const shape = 10 * Math.floor(corner / 3);
        const at = shape + 3 * ((corner % 3) - 1);
        const scale = own[n + 1] * shapes[shape + 9] * (shapes[at] ** 2 + shapes[at + 1] ** 2);
        for (let k = start[corner]; k < start[corner + 1]; k++) builder.add(parents[k], scale * weights[k]);
      }
      builder.endRow();
    }
    return builder.build();
  }

  /** The integral of Σᵢ ∇uᵢ · `metric` ∇uᵢ over the layers beyond a radius. */
  gradientSquared(field: Float64Array, metric: Matrix3, from: number): number {
    const { elements, shapes, vertices, elementCount } = this.points;
    const whole = new Float64Array(3 * vertices.count);
    whole.set(field);
    this.dependents.fill(whole);
    const inside = this.layers.filter((edge) => edge < Math.log(from)).length;
    let sum = 0;
    for (let point = inside * this.sectors * POINTS.length ** 2; point < elementCount; point++) {
      for (let i = 0, at = 10 * point; i < 3; i++) {
        const [a, b] = [whole[3 * elements[4 * point + 1] + i], whole[3 * elements[4 * point + 2] + i]];
        const [x, y] = [a * shapes[at] + b * shapes[at + 3], a * shapes[at + 1] + b * shapes[at + 4]];
        sum += shapes[at + 9] * (metric[0][0] * x * x + 2 * metric[0][1] * x * y + metric[1][1] * y * y);
      }
    }
    return sum;
  }

  /**
   * Removes from a field the waves along the first ring that are shorter than some length.
   * @returns That map, and its adjoint for forces. Both work in place.
   */
  smoothing(shortest: number): Record<"field" | "forces", (values: Float64Array) => void> {
    const { width, rings, radii, angles } = this;
    const shares = angles.map((angle, k) => {
      const weight = WEIGHTS[k % DEGREE] * (k % DEGREE || this.faceDepth(k) ? 1 : 2);
      return weight * Math.hypot((radii[0] + rings.elongation) * Math.sin(angle), radii[0] * Math.cos(angle));
    });
    const total = shares.reduce((sum, share) => sum + share);
    let passed = 0;
    const phases = shares.map((share) => (2 * Math.PI * ((passed += share) - share / 2)) / total);
    const most = Math.min(width / 3, (2 * Math.PI * total) / this.sectors / shortest);
    const waves = (rings.isOpen ? openWaves : closedWaves)(phases, most, shares);
    const matrix = new Float64Array(width * width).map((_, entry) => {
      const [row, column] = [Math.floor(entry / width), entry % width];
      return (waves.reduce((sum, wave) => sum + wave[row] * wave[column], 0) * shares[column]) / total;
    });
    const apply =
      (rowStep: number, columnStep: number) =>
      (values: Float64Array): void => {
        const ring = values.slice(0, 3 * width);
        values.fill(0, 0, 3 * width);
        for (let row = 0; row < width; row++)
          for (let column = 0; column < width; column++)
            for (let c = 0; c < 3; c++)
              values[3 * row + c] += matrix[row * rowStep + column * columnStep] * ring[3 * column + c];
      };
    return { field: apply(width, 1), forces: apply(1, width) };
  }

  /** The three vertices of each triangle of a drawing of the grid. */
  triangles(): Int32Array {
    const { width, vertices } = this;
    const corners: number[] = [];
    for (let vertex = 0; vertex + width < vertices.count; vertex++) {
      const next = this.after(vertex);
      if (next !== undefined) corners.push(vertex, vertex + width, next + width, vertex, next + width, next);
    }
    return Int32Array.from(corners);
  }

  private vertexOf(layer: number, sector: number, a: number, b: number): number {
    return (DEGREE * layer + a) * this.width + ((DEGREE * sector + b) % this.width);
  }

  /** The gradients of an element's two coordinates, each of which runs from 0 to 1, and then its area at that rate. */
  private gradients(layer: number, { outward, around }: ReturnType<Rings["place"]>): number[] {
    const [depth, sweep] = [this.layers[layer + 1] - this.layers[layer], (2 * Math.PI) / this.sectors];
    const area = outward[0] * around[1] - outward[1] * around[0];
    const [radial, angular] = [1 / (area * depth), 1 / (area * sweep)];
    return [
      around[1] * radial,
      -around[0] * radial,
      -outward[1] * angular,
      outward[0] * angular,
      area * depth * sweep,
    ];
  }
}
