import type { Inverse, LinearMap, SparseMatrix } from "@optatc/core";
import { addScaled, dot, submatrix } from "@optatc/linalg";
import { laplacian } from "@optatc/mesh";
import { SparseOperator } from "@optatc/multigrid";
import { CONTINUUM, FIXED, OVERLAP } from "../regions/decomposition.js";
import { forEachEntry } from "./blended.js";
import { laplacePreconditioner } from "./preconditioner.js";
import { connectedParts, gather, indicesWhere } from "./fields.js";
import type { State } from "./nodes.js";
import type { System } from "./system.js";
import type { Ties } from "./ties.js";

/** The condition ∫ (Iuᵃ − uᶜ) = 0 on one connected overlap, for each displacement component. */
export interface MeanConstraint {
  /** The overlap's vertices, as indices into {@link Objective.atoms}. */
  readonly nodes: Int32Array;
  /** Each node's weight in the mean. */
  readonly weights: Float64Array;
  /** The atomistic region that it belongs to. */
  readonly region: number;
}

/** Sites whose displacements follow from the continuum's, and their places in a field on the overlap. @internal */
export interface Followers {
  readonly ties: Ties;
  readonly nodes: Int32Array;
  readonly places: Int32Array;
}

/**
 * The paper's objective ½ ‖∇Iuᵃ − ∇uᶜ‖² on the overlap, and its mean constraints. With a motif, each further atom
 * of a cell is compared with uᶜ(x) + p(∇uᶜ), bond by bond, and that determines the shifts of the controls.
 */
export class Objective {
  /** The overlap's vertices. */
  readonly vertices: Int32Array;
  /** The overlap's nodes as atoms: those at its vertices, then the rest of their cells. */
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
  /** The nodes of the overlap's sites that are no vertices, and their places among its nodes. @internal */
  readonly followers: Followers;
  private readonly system: System;

  constructor(system: System) {
    this.system = system;
    const { decomposition, domain } = system;
    const { mesh, zones, sites } = decomposition;
    const { atomAt, homeOf, vertexOf, roles } = system.cluster.atomSet;
    const corners = mesh.lattice.dimension + 1;
    const mass = new Float64Array(mesh.vertices.count);
    for (let e = 0; e < zones.length; e++) {
      if (zones[e] === OVERLAP)
        for (let a = 0; a < corners; a++) mass[mesh.elements[4 * e + a]] += mesh.volume(e) / corners;
    }
    const vertices = (this.vertices = indicesWhere(mass.length, (v) => mass[v] > 0));
    const inOverlap = (node: number): boolean => mass[sites.vertexOfNode[node]] > 0;
    const nodes = indicesWhere(sites.nodeCount, inOverlap);
    this.atoms = nodes.map((node) => atomAt[node]);
    const further = nodes.subarray(vertices.length);
    this.followers = {
      ties: domain.ties,
      nodes: further,
      places: further.map((_, k) => vertices.length + k),
    };

    const laplacianOn = (covers: (e: number) => boolean, includes: (node: number) => boolean): SparseMatrix =>
      sites.laplacian(laplacian(mesh, covers), includes, covers);
    this.matrix = submatrix(
      laplacianOn((e) => zones[e] === OVERLAP, inOverlap),
      nodes,
    );
    const operator = system.resources.own(new SparseOperator(this.matrix, 3));
    this.apply = (vector, out) => operator.apply(vector, out);
    this.preconditionAtoms = laplacePreconditioner(
      {
        laplacian: () =>
          laplacianOn(
            (e) => zones[e] !== CONTINUUM,
            () => true,
          ),
        solves: (node) => !sites.fixed[node],
        floating: true,
        nodeCount: roles.length,
        rowOf: (atom) => homeOf[atom],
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
    const held = new Set(
      this.atoms.filter((atom) => roles[atom] === FIXED).map((atom) => overlapOf[vertexOf[atom]]),
    );
    this.constraints = [...new Set(vertices.map((v) => overlapOf[v]))]
      .map((label) => indicesWhere(vertices.length, (k) => overlapOf[vertices[k]] === label))
      .filter((nodes) => !held.has(overlapOf[vertices[nodes[0]]]))
      .map((nodes) => {
        const total = nodes.reduce((sum, k) => sum + mass[vertices[k]], 0);
        const weights = new Float64Array(nodes.length).map((_, n) => mass[vertices[nodes[n]]] / total);
        return { nodes, weights, region: regionOf[vertices[nodes[0]]] };
      });
  }

  /** uᵃ − uᶜ on the overlap's nodes. */
  difference({ atoms, continuum }: State): Float64Array {
    const { ties, nodes, places } = this.followers;
    const difference = gather(atoms, this.atoms);
    const smooth = gather(continuum, this.vertices, new Float64Array(difference.length));
    ties.follow(continuum, nodes, smooth, places);
    addScaled(difference, -1, smooth);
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
    return this.largestStrain(this.difference(state));
  }

  /** The same measure of what has been added to an earlier {@link difference}. @internal */
  changeSince(before: Float64Array, state: State): number {
    const change = this.difference(state);
    addScaled(change, -1, before);
    return this.largestStrain(change);
  }

  /** The mean of one component of a difference over a constraint's overlap. */
  mean({ nodes, weights }: MeanConstraint, difference: Float64Array, component: number): number {
    let sum = 0;
    for (let n = 0; n < nodes.length; n++) sum += weights[n] * difference[3 * nodes[n] + component];
    return sum;
  }

  private largestStrain(difference: Float64Array): number {
    let largest = 0;
    forEachEntry(this.matrix, (row, column) => {
      for (let c = 0; c < 3; c++)
        largest = Math.max(largest, difference[3 * row + c] - difference[3 * column + c]);
    });
    return largest / this.system.mesh.lattice.spacing;
  }
}
