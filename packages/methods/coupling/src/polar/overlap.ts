import type { Inverse, LinearMap, SparseMatrix } from "@optatc/core";
import { addScaled, submatrix, vec } from "@optatc/linalg";
import { SparseOperator } from "@optatc/multigrid";
import { Mismatch, type MeanConstraint, type Trace } from "../models/mismatch.js";
import type { State } from "../models/nodes.js";
import { laplacePreconditioner } from "../models/preconditioner.js";
import { laplacianOf } from "./bonds.js";
import { PolarField } from "./field.js";
import { shiftRule } from "./shifts.js";
import type { PolarSystem } from "./system.js";

/** With a motif: what the relaxed shifts of the overlap's atoms add, in this state, to those that are linear in the corrector. */
function remaindersOf({ regions, cluster, trace }: PolarSystem, state: State): Float64Array | undefined {
  if (!shiftRule(regions.reference)) return undefined;
  const field = new PolarField(regions, cluster.atomSet, state);
  const [remainders, value] = [new Float64Array(3 * cluster.outer.length), new Float64Array(3)];
  trace.values(state.continuum, remainders);
  cluster.outer.forEach((atom, k) => {
    const [i, j, m] = vec.at(regions.sites.coordinates, cluster.atomSet.siteOf[atom]);
    field.smoothAt(regions.position(i, j, m), value, m);
    remainders.set(vec.sub(vec.at(value, 0), vec.at(remainders, k)), 3 * k);
  });
  return remainders;
}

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

  /** @param state - A state near the solution. */
  constructor(system: PolarSystem, state: State) {
    super();
    const { cluster, domain, trace, regions, resources, choose } = system;
    const { outer, radii, edges, bondWeight, laplacian } = cluster;
    const covered = edges.filter(([a, b]) => Math.min(radii[a], radii[b]) >= regions.radii.core);
    this.atoms = outer;
    const remainders = remaindersOf(system, state);
    const values: LinearMap = (field, out) => {
      trace.values(field, out);
      if (remainders) addScaled(out, 1, remainders);
    };
    this.trace = { values, changes: trace.values, pull: trace.pull };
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
