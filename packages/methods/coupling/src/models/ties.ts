import type { CauchyBorn } from "@optatc/cauchy-born";
import { addScaled, enlarged } from "@optatc/linalg";
import { CORE, type Decomposition } from "../regions/decomposition.js";
import { lazy } from "./fields.js";
import { relativeShifts } from "./shifts.js";

/** For each vertex, the vertices whose values give ∇u there, each with the vector that its value is multiplied by. */
interface Gradients {
  readonly start: Int32Array;
  readonly others: Int32Array;
  readonly slopes: Float64Array;
}

/** The elements around each of the region's vertices. */
function elementsAround({ mesh, sites }: Decomposition): number[][] {
  const around: number[][] = [];
  for (const vertex of sites.vertexOfCell) around[vertex] = [];
  for (let e = 0; e < mesh.elementCount; e++)
    for (let a = 0; a <= mesh.lattice.dimension; a++) around[mesh.elements[4 * e + a]]?.push(e);
  return around;
}

/** ∇u at each of the region's vertices: its mean over the elements around, but for the core's where there are others. */
function recoverGradients(decomposition: Decomposition): Gradients {
  const { mesh, zones } = decomposition;
  const { elements, shapes, shapeOf, hanging, vertices, lattice } = mesh;
  const around = elementsAround(decomposition);
  const hangsAt = new Int32Array(vertices.count).fill(-1);
  for (let k = 0; k < hanging.length; k += 3) hangsAt[hanging[k]] = k;
  const start = new Int32Array(vertices.count + 1);
  const slotOf = new Int32Array(vertices.count).fill(-1);
  let others: Int32Array = new Int32Array(1024);
  let slopes: Float64Array = new Float64Array(3 * others.length);
  let [first, count] = [0, 0];
  const add = (vertex: number, shape: number, factor: number): void => {
    if (hangsAt[vertex] >= 0) {
      add(hanging[hangsAt[vertex] + 1], shape, factor / 2);
      return add(hanging[hangsAt[vertex] + 2], shape, factor / 2);
    }
    if (slotOf[vertex] < first) {
      if (count === others.length) {
        others = enlarged(others, new Int32Array(2 * count));
        slopes = enlarged(slopes, new Float64Array(6 * count));
      }
      others[(slotOf[vertex] = count++)] = vertex;
    }
    for (let j = 0; j < 3; j++) slopes[3 * slotOf[vertex] + j] += factor * shapes[shape + j];
  };
  for (let vertex = 0; vertex < vertices.count; start[++vertex] = first = count) {
    if (!around[vertex]) continue;
    const outside = around[vertex].filter((e) => zones[e] !== CORE);
    const chosen = outside.length > 0 ? outside : around[vertex];
    for (const e of chosen) {
      for (let a = 0; a < lattice.dimension; a++) {
        add(elements[4 * e + a + 1], 10 * shapeOf[e] + 3 * a, 1 / chosen.length);
        add(elements[4 * e], 10 * shapeOf[e] + 3 * a, -1 / chosen.length);
      }
    }
  }
  return { start, others, slopes };
}

/**
 * The Cauchy-Born rule for the sites that are no vertices: site m of a cell moves with the vertex, by ∇u times its
 * place in the cell, and by its relaxed shift p(∇u). The rule is linear in the difference from a state of rest.
 * Each method takes a list of such `nodes`, and the `places` that they have in a field of the caller's.
 */
export class Ties {
  private readonly decomposition: Decomposition;
  private readonly density: CauchyBorn;
  private readonly response: Float64Array;
  private readonly gradients = lazy(() => recoverGradients(this.decomposition));
  /** At each node, the part of its shift at rest that is not linear in ∇u. */
  private remainders?: Float64Array;
  private readonly g = new Float64Array(9);

  constructor(decomposition: Decomposition, density: CauchyBorn) {
    this.decomposition = decomposition;
    this.density = density;
    this.response = density.motifResponse;
  }

  /** Makes the rule exact at this field on the vertices, however strained. Default: zero. */
  restAt(field: Float64Array): void {
    const { sites, mesh } = this.decomposition;
    const remainders = (this.remainders = new Float64Array(3 * sites.nodeCount));
    for (let node = mesh.vertices.count; node < sites.nodeCount; node += sites.perCell - 1) {
      const { exact, linear } = relativeShifts(
        this.density,
        this.gradientAt(sites.vertexOfNode[node], field),
      );
      addScaled(exact, -1, linear);
      remainders.set(exact.subarray(3), 3 * node);
    }
  }

  /** Writes the displacements that follow from a field on the vertices. */
  follow(field: Float64Array, nodes: Int32Array, out: Float64Array, places = nodes): void {
    const { remainders } = this;
    this.followChange(field, nodes, out, places);
    for (let k = 0; remainders && k < nodes.length; k++)
      for (let c = 0; c < 3; c++) out[3 * places[k] + c] += remainders[3 * nodes[k] + c];
  }

  /** Writes the changes that follow from a change of the field on the vertices. */
  followChange(field: Float64Array, nodes: Int32Array, out: Float64Array, places = nodes): void {
    const { response, g } = this;
    const { sites } = this.decomposition;
    for (let k = 0, latest = -1; k < nodes.length; k++) {
      const vertex = sites.vertexOfNode[nodes[k]];
      if (vertex !== latest) this.gradientAt((latest = vertex), field);
      for (let i = 0, row = 27 * sites.indexOf(nodes[k]); i < 3; i++, row += 9) {
        let value = field[3 * vertex + i];
        for (let e = 0; e < 9; e++) value += response[row + e] * g[e];
        out[3 * places[k] + i] = value;
      }
    }
  }

  /** The adjoint of {@link followChange}: adds `factor` times the forces at the places to the vertices of `out`. */
  pull(forces: Float64Array, nodes: Int32Array, out: Float64Array, places = nodes, factor = 1): void {
    const { response, g: stress } = this;
    const { sites } = this.decomposition;
    stress.fill(0);
    for (let k = 0; k < nodes.length; k++) {
      const vertex = sites.vertexOfNode[nodes[k]];
      for (let i = 0, row = 27 * sites.indexOf(nodes[k]); i < 3; i++, row += 9) {
        const force = factor * forces[3 * places[k] + i];
        out[3 * vertex + i] += force;
        for (let e = 0; e < 9; e++) stress[e] += response[row + e] * force;
      }
      if (k + 1 < nodes.length && sites.vertexOfNode[nodes[k + 1]] === vertex) continue;
      const { start, others, slopes } = this.gradients();
      for (let s = start[vertex]; s < start[vertex + 1]; s++) {
        for (let i = 0; i < 3; i++)
          for (let j = 0; j < 3; j++) out[3 * others[s] + i] += stress[3 * i + j] * slopes[3 * s + j];
      }
      stress.fill(0);
    }
  }

  /** Moves the forces on some nodes of a field to its vertices, and returns it. */
  condense(forces: Float64Array, nodes: Int32Array): Float64Array {
    this.pull(forces, nodes, forces);
    for (const node of nodes) forces[3 * node] = forces[3 * node + 1] = forces[3 * node + 2] = 0;
    return forces;
  }

  /** Visits the entries of a field on the vertices that component i of a node follows, each with its weight. */
  forEachWeight(node: number, i: number, visit: (entry: number, weight: number) => void): void {
    const { sites } = this.decomposition;
    const [vertex, row] = [sites.vertexOfNode[node], 27 * sites.indexOf(node) + 9 * i];
    visit(3 * vertex + i, 1);
    if (vertex === node) return;
    const { start, others, slopes } = this.gradients();
    for (let s = start[vertex]; s < start[vertex + 1]; s++) {
      for (let c = 0; c < 3; c++) {
        let weight = 0;
        for (let j = 0; j < 3; j++) weight += this.response[row + 3 * c + j] * slopes[3 * s + j];
        if (weight !== 0) visit(3 * others[s] + c, weight);
      }
    }
  }

  private gradientAt(vertex: number, field: Float64Array): Float64Array {
    const { start, others, slopes } = this.gradients();
    const g = this.g.fill(0);
    for (let s = start[vertex]; s < start[vertex + 1]; s++) {
      for (let i = 0; i < 3; i++) {
        const rise = field[3 * others[s] + i] - field[3 * vertex + i];
        for (let j = 0; j < 3; j++) g[3 * i + j] += rise * slopes[3 * s + j];
      }
    }
    return g;
  }
}
