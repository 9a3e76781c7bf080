import type { Inverse, LinearMap, SparseMatrix } from "@optatc/core";
import { submatrix } from "@optatc/linalg";
import { SparseOperator } from "@optatc/multigrid";
import { Mismatch, type MeanConstraint, type Trace } from "../models/mismatch.js";
import { laplacePreconditioner } from "../models/preconditioner.js";
import { laplacianOf } from "./bonds.js";
import type { PolarSystem } from "./system.js";

/** The paper's objective on polar elements: the differences of uᵃ and of uᶜ are compared along each bond of the overlap. */
export class BondMismatch extends Mismatch {
  readonly atoms: Int32Array;
  readonly matrix: SparseMatrix;
  readonly apply: LinearMap;
  readonly constraints: readonly MeanConstraint[];
  readonly regionOf: Int32Array;
  readonly trace: Trace;
  readonly preconditioners: readonly [Inverse, Inverse];
  protected readonly spacing: number;

  constructor({ cluster, domain, trace, regions, resources, choose }: PolarSystem) {
    super();
    const { outer, radii, edges, bondWeight, laplacian } = cluster;
    const covered = edges.filter(([a, b]) => Math.min(radii[a], radii[b]) >= regions.radii.core);
    this.atoms = outer;
    this.trace = trace;
    this.spacing = regions.reference.crystal.lattice.spacing;
    this.matrix = submatrix(laplacianOf(radii.length, covered, bondWeight), outer);
    const operator = resources.own(new SparseOperator(this.matrix, 3));
    this.apply = (vector, out) => operator.apply(vector, out);
    const weights = new Float64Array(outer.length).fill(1 / outer.length);
    this.constraints = [{ nodes: Int32Array.from(outer.keys()), weights, region: 0 }];
    this.regionOf = new Int32Array(radii.length);
    const onAtoms = {
      laplacian: () => laplacian,
      solves: () => true,
      floating: true,
      nodeCount: radii.length,
      rowOf: (atom: number) => atom,
    };
    this.preconditioners = [laplacePreconditioner(onAtoms, choose, resources), domain.precondition];
  }
}
