import type { CouplingObjective, Inverse, LinearMap, Overlap, SparseMatrix } from "@optatc/core";
import { addScaled, dot, multiply } from "@optatc/linalg";
import { SparseOperator } from "@optatc/multigrid";
import { objectives } from "@optatc/objective";
import { forEachEntry } from "./blended.js";
import { gather } from "./fields.js";
import type { State } from "./nodes.js";
import type { Scope } from "./scope.js";

/** A row whose sum is under this share of its diagonal entry does not see a constant. */
const BLIND = 1e-9;
/** A Laplacian preconditions an objective well if their diagonals' ratio varies by less than this factor. */
const ALIKE = 10;

/** The condition ∫ (Iuᵃ − uᶜ) = 0 on one connected overlap, for each displacement component. */
export interface MeanConstraint {
  /** The overlap's nodes, as indices into {@link Mismatch.atoms}. */
  readonly nodes: Int32Array;
  /** Each node's weight in the mean. */
  readonly weights: Float64Array;
  /** The atomistic region that it belongs to. */
  readonly region: number;
}

/** How one model's field shows on the overlap's nodes. Each map overwrites its second argument. @internal */
export interface Trace {
  /** The field's values there. */
  readonly values: LinearMap;
  /** The change of those values that a change of the field brings. */
  readonly changes: LinearMap;
  /** The adjoint of `changes`: moves forces on the overlap to the model's nodes. */
  readonly pull: LinearMap;
}

/** The objective on any mesh: ½ mᵀ M m in the difference m = uᵃ − uᶜ on the overlap, with its mean constraints. */
export abstract class Mismatch {
  /** The overlap's nodes, as atoms. */
  abstract readonly atoms: Int32Array;
  /** The scalar matrix M. */
  readonly matrix: SparseMatrix;
  /** Multiplies a difference on the overlap by `matrix`. */
  readonly apply: LinearMap;
  /** Whether adding a constant to the difference changes the objective. @internal */
  readonly seesShifts: boolean;
  /** Whether the objective is so like the paper's that `preconditioners` suit it. @internal */
  readonly isLikeStrain: boolean;
  /** One for each connected overlap that no prescribed displacement holds. */
  abstract readonly constraints: readonly MeanConstraint[];
  /** The atomistic region of each atom. @internal */
  abstract readonly regionOf: Int32Array;
  /** The continuum's displacement at the overlap's nodes. @internal */
  abstract readonly trace: Trace;
  /** Approximate inverses of the objective's Hessian in the atoms' controls and in the continuum's. @internal */
  abstract readonly preconditioners: readonly [Inverse, Inverse];
  private readonly overlap: Overlap;

  /** @internal */
  constructor(overlap: Overlap, scope: Scope, objective: CouplingObjective = objectives.h1) {
    this.overlap = overlap;
    this.matrix = objective.matrix(overlap);
    const operator = scope.own(new SparseOperator(this.matrix, 3));
    this.apply = (vector, out) => operator.apply(vector, out);
    const [own, sums, strain] = [0, 1, 2].map(() => new Float64Array(overlap.size));
    forEachEntry(this.matrix, (row, column, value) => {
      sums[row] += value;
      if (row === column) own[row] = value;
    });
    forEachEntry(overlap.laplacian, (row, column, value) => void (row === column && (strain[row] = value)));
    const ratios = own.map((value, row) => value / strain[row]).sort();
    this.seesShifts = sums.some((sum, row) => Math.abs(sum) > BLIND * own[row]);
    this.isLikeStrain = !this.seesShifts && !(ratios[ratios.length - 1] > ALIKE * ratios[0]);
  }

  /** uᵃ − uᶜ on the overlap's nodes. */
  difference({ atoms, continuum }: State): Float64Array {
    const difference = gather(atoms, this.atoms);
    const smooth = new Float64Array(difference.length);
    this.trace.values(continuum, smooth);
    addScaled(difference, -1, smooth);
    return difference;
  }

  /** ‖∇Iuᵃ − ∇uᶜ‖ on the overlap, whichever objective is minimised. */
  mismatch(state: State): number {
    const difference = this.difference(state);
    const image = new Float64Array(difference.length);
    multiply(this.overlap.laplacian, difference, image, 3);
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
    forEachEntry(this.overlap.laplacian, (row, column) => {
      for (let c = 0; c < 3; c++)
        largest = Math.max(largest, difference[3 * row + c] - difference[3 * column + c]);
    });
    return largest / this.overlap.spacing;
  }
}
