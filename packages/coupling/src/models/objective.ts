import type { Inverse, LinearMap, SparseMatrix } from "@optatc/core";
import { dot, submatrix } from "@optatc/linalg";
import { laplacian } from "@optatc/mesh";
import { SparseOperator } from "@optatc/multigrid";
import { CONTINUUM, FIXED, OVERLAP } from "../regions/decomposition.js";
import { forEachEntry } from "./blended.js";
import { laplacePreconditioner } from "./preconditioner.js";
import { gather, indicesWhere } from "./fields.js";
import type { State } from "./nodes.js";
import type { System } from "./system.js";

/** The condition ∫ (Iuᵃ − uᶜ) = 0 on one connected overlap, for each displacement component. */
export interface MeanConstraint {
  /** The overlap's nodes, as indices into {@link Objective.atoms}. */
  readonly nodes: Int32Array;
  /** Each node's weight in the mean. */
  readonly weights: Float64Array;
  /** The atomistic region that it belongs to. */
  readonly region: number;
}

/** Labels the connected parts of a graph, given a way to visit its edges. Each label is the part's first node. */
export function connectedParts(
  count: number,
  forEachEdge: (join: (a: number, b: number) => void) => void,
): Int32Array {
  const parent = new Int32Array(count).map((_, node) => node);
  const root = (node: number): number => {
    while (parent[node] !== node) node = parent[node] = parent[parent[node]];
    return node;
  };
  forEachEdge((a, b) => {
    const [first, second] = [root(a), root(b)];
    parent[Math.max(first, second)] = Math.min(first, second);
  });
  return parent.map((_, node) => root(node));
}

/** The paper's objective ½ ‖∇Iuᵃ − ∇uᶜ‖² on the overlap, and its mean constraints. */
export class Objective {
  /** The overlap's nodes as vertices. */
  readonly vertices: Int32Array;
  /** The overlap's nodes as atoms. */
  readonly atoms: Int32Array;
  /** The scalar matrix M, on the overlap's nodes, of the objective ½ mᵀ M m in the difference m = uᵃ − uᶜ. */
  readonly matrix: SparseMatrix;
  /** Multiplies a difference on the overlap by `matrix`. */
  readonly apply: LinearMap;

  /** One for each connected overlap that no prescribed displacement holds. */
  readonly constraints: readonly MeanConstraint[];
  /** The atomistic region of each atom. @internal */
  readonly regionOf: Int32Array;
  /** An approximate inverse of the objective's Hessian in the atomistic controls. @internal */
  readonly preconditionAtoms: Inverse;
  private readonly system: System;

  constructor(system: System) {
    this.system = system;
    const { decomposition } = system;
    const { mesh, zones } = decomposition;
    const { atomAt, vertexOf, roles } = system.cluster.atomSet;
    const corners = mesh.lattice.dimension + 1;
    const mass = new Float64Array(mesh.vertices.count);
    for (let e = 0; e < zones.length; e++) {
      if (zones[e] === OVERLAP)
        for (let a = 0; a < corners; a++) mass[mesh.elements[4 * e + a]] += mesh.volume(e) / corners;
    }
    const vertices = (this.vertices = indicesWhere(mass.length, (v) => mass[v] > 0));
    this.atoms = vertices.map((v) => atomAt[v]);

    this.matrix = submatrix(
      laplacian(mesh, (e) => zones[e] === OVERLAP),
      vertices,
    );
    const operator = system.resources.own(new SparseOperator(this.matrix, 3));
    this.apply = (vector, out) => operator.apply(vector, out);
    this.preconditionAtoms = laplacePreconditioner(
      {
        laplacian: () => laplacian(mesh, (e) => zones[e] !== CONTINUUM),
        solves: (v) => !mesh.fixed[v],
        floating: true,
        nodeCount: roles.length,
        vertexOf: (atom) => vertexOf[atom],
      },
      system.domain.preconditioner,
      system.resources,
    );

    const partsOf = (lowest: number): Int32Array =>
      connectedParts(mass.length, (join) => {
        for (let e = 0; e < zones.length; e++) {
          if (zones[e] >= lowest && zones[e] <= OVERLAP)
            for (let a = 1; a < corners; a++) join(mesh.elements[4 * e], mesh.elements[4 * e + a]);
        }
      });
    const [overlapOf, regionOf] = [partsOf(OVERLAP), partsOf(0)];
    this.regionOf = vertexOf.map((v) => regionOf[v]);
    this.constraints = [...new Set(vertices.map((v) => overlapOf[v]))]
      .map((label) => indicesWhere(vertices.length, (k) => overlapOf[vertices[k]] === label))
      .filter((nodes) => nodes.every((k) => roles[this.atoms[k]] !== FIXED))
      .map((nodes) => {
        const total = nodes.reduce((sum, k) => sum + mass[vertices[k]], 0);
        const weights = new Float64Array(nodes.length).map((_, n) => mass[vertices[nodes[n]]] / total);
        return { nodes, weights, region: regionOf[vertices[nodes[0]]] };
      });
  }

  /** uᵃ − uᶜ on the overlap's nodes. */
  difference({ atoms, continuum }: State): Float64Array {
    const difference = gather(atoms, this.atoms);
    const { vertices } = this;
    for (let k = 0; k < vertices.length; k++)
      for (let c = 0; c < 3; c++) difference[3 * k + c] -= continuum[3 * vertices[k] + c];
    return difference;
  }

  /** ‖∇Iuᵃ − ∇uᶜ‖ on the overlap. */
  mismatch(state: State): number {
    const difference = this.difference(state);
    const image = new Float64Array(difference.length);
    this.apply(difference, image);
    return Math.sqrt(Math.max(0, dot(difference, image)));
  }

  /** The largest difference of uᵃ − uᶜ between neighbouring nodes of the overlap, over the spacing. */
  largestMismatch(state: State): number {
    const difference = this.difference(state);
    let largest = 0;
    forEachEntry(this.matrix, (row, column) => {
      for (let c = 0; c < 3; c++)
        largest = Math.max(largest, difference[3 * row + c] - difference[3 * column + c]);
    });
    return largest / this.system.mesh.lattice.spacing;
  }

  /** The mean of one component of a difference over a constraint's overlap. */
  mean({ nodes, weights }: MeanConstraint, difference: Float64Array, component: number): number {
    let sum = 0;
    for (let n = 0; n < nodes.length; n++) sum += weights[n] * difference[3 * nodes[n] + component];
    return sum;
  }
}
