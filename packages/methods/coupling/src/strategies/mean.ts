import { addScaled } from "@optatc/linalg";
import { indicesWhere, lazy } from "../models/fields.js";
import type { Scope } from "../models/scope.js";
import type { MeanConstraint, Mismatch } from "../models/mismatch.js";
import type { State } from "../models/nodes.js";
import type { Subproblem } from "../models/subproblem.js";
import { FIXED } from "../regions/decomposition.js";

/** The penalty on a mean, over the objective's mean diagonal entry. */
const PENALTY = 1e3;

/**
 * The mean constraints in the reduced space. A shift of an atomistic region meets one of them, so the objective is
 * taken of the difference after that shift. Any others, as on the chain's two-sided overlap, are met by an augmented Lagrangian.
 */
export class MeanConditions {
  private readonly objective: Mismatch;
  private readonly shifted: MeanConstraint[] = [];
  /** Each is `weights` · (one component of uᵃ − uᶜ) = 0. */
  private readonly penalised: { weights: Float64Array; multiplier: number }[] = [];
  private readonly penalty: number;
  private readonly image: Float64Array;
  private readonly centred: () => Float64Array;

  constructor(scope: Scope, { parts }: Subproblem, objective: Mismatch) {
    this.image = scope.doubles(3 * objective.atoms.length);
    this.centred = lazy(() => scope.doubles(this.image.length));
    this.objective = objective;
    const held = new Set(objective.regionOf.filter((_, atom) => parts.roles[atom] === FIXED));
    for (const constraint of objective.constraints) {
      const first = this.shifted.find(({ region }) => region === constraint.region);
      if (!first && !held.has(constraint.region)) {
        this.shifted.push(constraint);
        continue;
      }
      for (let component = 0; component < parts.components; component++) {
        const weights = new Float64Array(3 * objective.atoms.length);
        constraint.nodes.forEach((node, n) => (weights[3 * node + component] = constraint.weights[n]));
        first?.nodes.forEach((node, n) => (weights[3 * node + component] = -first.weights[n]));
        this.penalised.push({ weights, multiplier: 0 });
      }
    }
    const { values, size } = objective.matrix;
    this.penalty =
      (PENALTY * values.reduce((sum, value) => sum + Math.max(0, value), 0)) / size / Math.sqrt(size);
  }

  /** Whether shifts meet every constraint. */
  get areShifts(): boolean {
    return this.penalised.length === 0;
  }

  /** A difference after the shifts that meet their constraints. The next call overwrites it. */
  centre(difference: Float64Array): Float64Array {
    const centred = this.centred();
    centred.set(difference);
    for (const constraint of this.shifted) {
      for (let c = 0; c < 3; c++) {
        const mean = this.objective.mean(constraint, difference, c);
        for (const node of this.nodesOf(constraint)) centred[3 * node + c] -= mean;
      }
    }
    return centred;
  }

  /** The objective's Hessian times a difference. The next call overwrites it. */
  weigh(difference: Float64Array): Float64Array {
    const forces = this.image;
    const { objective } = this;
    const shifted = objective.seesShifts ? this.shifted : [];
    objective.apply(shifted.length > 0 ? this.centre(difference) : difference, forces);
    for (const constraint of shifted) {
      for (let c = 0; c < 3; c++) {
        const net = this.nodesOf(constraint).reduce((sum, node) => sum + forces[3 * node + c], 0);
        constraint.nodes.forEach((node, n) => (forces[3 * node + c] -= net * constraint.weights[n]));
      }
    }
    return forces;
  }

  /** The same with the penalties. With `affine`, the gradient at the difference. */
  forces(difference: Float64Array, affine: boolean): Float64Array {
    const forces = this.weigh(difference);
    for (const { weights, multiplier } of this.penalised) {
      addScaled(
        forces,
        this.penalty * this.violation(weights, difference) + (affine ? multiplier : 0),
        weights,
      );
    }
    return forces;
  }

  /** Updates the multipliers, and shifts each atomistic region. */
  enforce(state: State): void {
    const { objective } = this;
    const difference = objective.difference(state);
    for (const condition of this.penalised)
      condition.multiplier += this.penalty * this.violation(condition.weights, difference);
    for (const constraint of this.shifted) {
      const shift = [0, 1, 2].map((component) => objective.mean(constraint, difference, component));
      objective.regionOf.forEach((region, atom) => {
        if (region === constraint.region) for (let c = 0; c < 3; c++) state.atoms[3 * atom + c] -= shift[c];
      });
    }
  }

  /** The overlap's nodes that move with a constraint's region. */
  private nodesOf({ region }: MeanConstraint): Int32Array {
    const { atoms, regionOf } = this.objective;
    return indicesWhere(atoms.length, (node) => regionOf[atoms[node]] === region);
  }

  private violation(weights: Float64Array, difference: Float64Array): number {
    return weights.reduce((sum, weight, k) => sum + weight * difference[k], 0);
  }
}
