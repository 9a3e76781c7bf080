import type { CouplingObjective, Inverse } from "@optatc/core";
import { CONTINUUM, FIXED, OVERLAP } from "../regions/decomposition.js";
import { laplacePreconditioner } from "./preconditioner.js";
import { connectedParts, gather, indicesWhere, scatter } from "./fields.js";
import { Mismatch, type MeanConstraint, type Trace } from "./mismatch.js";
import { laplacianOn, overlapOf } from "./overlap.js";
import type { System } from "./system.js";
import type { Ties } from "./ties.js";

/** Sites whose displacements follow from the continuum's, and their places in a field on the overlap. @internal */
export interface Followers {
  readonly ties: Ties;
  readonly nodes: Int32Array;
  readonly places: Int32Array;
}

/**
 * The objective on the overlap, by default the paper's ½ ‖∇Iuᵃ − ∇uᶜ‖², and its mean constraints. With a motif, each further atom
 * of a cell is compared with uᶜ(x) + p(∇uᶜ), bond by bond, and that determines the shifts of the controls.
 */
export class Objective extends Mismatch {
  /** The overlap's vertices. */
  readonly vertices: Int32Array;
  /** The overlap's nodes as atoms: those at its vertices, then the rest of their cells. */
  readonly atoms: Int32Array;
  /** One for each connected overlap that no prescribed displacement holds. */
  readonly constraints: readonly MeanConstraint[];
  /** The atomistic region of each atom. @internal */
  readonly regionOf: Int32Array;
  /** @internal */
  readonly trace: Trace;
  /** @internal */
  readonly preconditioners: readonly [Inverse, Inverse];
  /** The nodes of the overlap's sites that are no vertices, and their places among its nodes. @internal */
  readonly followers: Followers;

  /** @param objective - The norm of the difference. Default: the paper's. */
  constructor(system: System, objective?: CouplingObjective) {
    const { decomposition, domain } = system;
    const { nodes, ...overlap } = overlapOf(decomposition);
    super(overlap, system.resources, objective);
    const { mesh, zones, sites } = decomposition;
    const { atomAt, homeOf, vertexOf, roles } = system.cluster.atomSet;
    const corners = mesh.lattice.dimension + 1;
    const vertices = (this.vertices = nodes.filter((node) => node < mesh.vertices.count));
    this.atoms = nodes.map((node) => atomAt[node]);
    const further = nodes.subarray(vertices.length);
    const { ties } = domain;
    const places = further.map((_, k) => vertices.length + k);
    this.followers = { ties, nodes: further, places };
    this.trace = {
      values: (field, out) => void ties.follow(field, further, gather(field, vertices, out), places),
      changes: (field, out) => void ties.followChange(field, further, gather(field, vertices, out), places),
      pull: (forces, out) => void ties.pull(forces, further, scatter(forces, vertices, out.fill(0)), places),
    };

    const onAtoms = laplacePreconditioner(
      {
        laplacian: () =>
          laplacianOn(
            decomposition,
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
    this.preconditioners = [onAtoms, domain.precondition];

    const partsOf = (lowest: number): Int32Array =>
      connectedParts(mesh.vertices.count, (join) => {
        for (let e = 0; e < zones.length; e++) {
          if (zones[e] >= lowest && zones[e] <= OVERLAP)
            for (let a = 1; a < corners; a++) join(mesh.elements[4 * e], mesh.elements[4 * e + a]);
        }
      });
    const [partOf, regionOf] = [partsOf(OVERLAP), partsOf(0)];
    this.regionOf = vertexOf.map((v) => regionOf[v]);
    const held = new Set(
      this.atoms.filter((atom) => roles[atom] === FIXED).map((atom) => partOf[vertexOf[atom]]),
    );
    this.constraints = [...new Set(vertices.map((v) => partOf[v]))]
      .map((label) => indicesWhere(vertices.length, (k) => partOf[vertices[k]] === label))
      .filter((nodes) => !held.has(partOf[vertices[nodes[0]]]))
      .map((nodes) => {
        const total = nodes.reduce((sum, k) => sum + overlap.volumes[k], 0);
        const weights = new Float64Array(nodes.length).map((_, n) => overlap.volumes[nodes[n]] / total);
        return { nodes, weights, region: regionOf[vertices[nodes[0]]] };
      });
  }
}
