import { InputError, type NewtonSystem, type SparseMatrix, type SystemBlock } from "@optatc/core";
import { addScaled, multiply, product, rescale, RowBuilder, transpose, Triplets } from "@optatc/linalg";
import { forEachEntry } from "../models/blended.js";
import { lazy } from "../models/fields.js";
import type { State } from "../models/nodes.js";
import type { Objective } from "../models/objective.js";
import type { Subproblem } from "../models/subproblem.js";
import type { System } from "../models/system.js";
import { CONTROL, FREE } from "../regions/decomposition.js";

/** The strain of the difference of Hessians that gives the third derivatives. */
const THIRD_DERIVATIVE_STEP = 1e-4;

/** One model's share of the optimality system. Its entries are numbered by `ofState` and `ofMultiplier`, or −1. */
interface Share {
  readonly problem: Subproblem;
  readonly state: Float64Array;
  readonly multiplier: Float64Array;
  readonly ofState: Int32Array;
  readonly ofMultiplier: Int32Array;
}

/** Adds the derivatives of ⟨δE(u), λ⟩ to the Newton system. */
function addEquilibrium(
  { problem, state, multiplier, ofState, ofMultiplier }: Share,
  matrix: Triplets,
  gradient: Float64Array,
): void {
  const { model, strain } = problem.parts;
  const hessian = model.hessian(state);
  const residual = problem.residual(state);
  const reaction = new Float64Array(problem.size);
  multiply(hessian, multiplier, reaction);
  for (let entry = 0; entry < problem.size; entry++) {
    if (ofState[entry] >= 0) gradient[ofState[entry]] += reaction[entry];
    if (ofMultiplier[entry] >= 0) gradient[ofMultiplier[entry]] = residual[entry];
  }
  forEachEntry(hessian, (row, column, value) => {
    if (ofMultiplier[row] < 0 || ofState[column] < 0) return;
    matrix.add(ofMultiplier[row], ofState[column], value);
    matrix.add(ofState[column], ofMultiplier[row], value);
  });
  const step = THIRD_DERIVATIVE_STEP / strain(multiplier);
  for (const sign of step < Infinity ? [1, -1] : []) {
    const moved = state.slice();
    addScaled(moved, sign * step, multiplier);
    forEachEntry(model.hessian(moved), (row, column, value) => {
      if (ofState[row] < 0 || ofState[column] < 0 || column > row) return;
      matrix.add(ofState[row], ofState[column], (sign * value) / (2 * step));
      if (column < row) matrix.add(ofState[column], ofState[row], (sign * value) / (2 * step));
    });
  }
}

/** The objective and its constraints as functions of the unknowns. Both are linear in uᵃ − uᶜ, so this is built once. */
interface Mismatch {
  /** The derivative of uᵃ − uᶜ on the overlap, and its transpose. */
  readonly jacobian: SparseMatrix;
  readonly adjoint: SparseMatrix;
  readonly hessian: SparseMatrix;
}

function mismatchOf([atoms, continuum]: Share[], objective: Objective, size: number): Mismatch {
  const { vertices, followers, matrix } = objective;
  const [rows, weights] = [new RowBuilder(size), new RowBuilder(3 * matrix.size)];
  const add = (unknown: number, weight: number): void => void (unknown >= 0 && rows.add(unknown, weight));
  objective.atoms.forEach((atom, k) => {
    for (let c = 0; c < 3; c++) {
      add(atoms.ofState[3 * atom + c], 1);
      followers.ties.forEachWeight(
        vertices.at(k) ?? followers.nodes[k - vertices.length],
        c,
        (entry, weight) => add(continuum.ofState[entry], -weight),
      );
      rows.endRow();
      for (let s = matrix.rowStart[k]; s < matrix.rowStart[k + 1]; s++)
        weights.add(3 * matrix.columns[s] + c, matrix.values[s]);
      weights.endRow();
    }
  });
  const jacobian = rows.build();
  const adjoint = transpose(jacobian, size);
  return { jacobian, adjoint, hessian: product(adjoint, product(weights.build(), jacobian, size), size) };
}

/** The Hessian and gradient of the Lagrangian. The multipliers η of the mean constraints are numbered last. */
function optimalitySystem(
  shares: Share[],
  objective: Objective,
  { jacobian, adjoint, hessian }: Mismatch,
  eta: Float64Array,
): { matrix: SparseMatrix; gradient: Float64Array } {
  const { size } = hessian;
  const matrix = new Triplets(size);
  const gradient = new Float64Array(size);
  const { components } = shares[0].problem.parts;
  const difference = objective.difference({ atoms: shares[0].state, continuum: shares[1].state });
  const forces = new Float64Array(difference.length);
  objective.apply(difference, forces);
  multiply(adjoint, forces, gradient);
  forEachEntry(hessian, (row, column, value) => matrix.add(row, column, value));
  for (const share of shares) addEquilibrium(share, matrix, gradient);
  eta.forEach((multiplier, k) => {
    const [constraint, c] = [objective.constraints[Math.floor(k / components)], k % components];
    const row = size - eta.length + k;
    gradient[row] = objective.mean(constraint, difference, c);
    constraint.nodes.forEach((node, n) => {
      for (let s = jacobian.rowStart[3 * node + c]; s < jacobian.rowStart[3 * node + c + 1]; s++) {
        const [column, weight] = [jacobian.columns[s], jacobian.values[s] * constraint.weights[n]];
        gradient[column] += weight * multiplier;
        matrix.add(row, column, weight);
        matrix.add(column, row, weight);
      }
    });
  });
  return { matrix: matrix.build(), gradient };
}

/** The paper's Lagrangian at a state, which its steps move. The multipliers start at zero. */
export class Lagrangian {
  /** The number of unknowns. */
  readonly size: number;
  private readonly blocks: SystemBlock[] = [];
  private readonly shares: Share[];
  private readonly eta: Float64Array;
  private readonly objective: Objective;
  private readonly mismatch = lazy(() => mismatchOf(this.shares, this.objective, this.size));

  constructor(system: System, objective: Objective, state: State) {
    if (!system.canBlend)
      throw new InputError(
        'The one-shot strategy and its system need second and third derivatives, which an engine lacks. Use solver.strategy = "reduced", and export no system.',
      );
    const [atoms, continuum] = (this.shares = [
      { problem: system.atomistic, state: state.atoms },
      { problem: system.continuum, state: state.continuum },
    ].map((side) => ({
      ...side,
      multiplier: new Float64Array(side.problem.size),
      ofState: new Int32Array(side.problem.size).fill(-1),
      ofMultiplier: new Int32Array(side.problem.size).fill(-1),
    })));
    const { components } = system.atomistic.parts;
    let size = 0;
    const number = (name: SystemBlock["name"], { problem }: Share, role: number, rows: Int32Array): void => {
      const start = size;
      for (let entry = 0; entry < problem.size; entry++)
        if (entry % 3 < components && problem.parts.roles[(entry / 3) | 0] === role) rows[entry] = size++;
      this.blocks.push({ name, start, end: size });
    };
    number("atoms", atoms, FREE, atoms.ofState);
    number("atom controls", atoms, CONTROL, atoms.ofState);
    number("continuum", continuum, FREE, continuum.ofState);
    number("continuum controls", continuum, CONTROL, continuum.ofState);
    number("atom multipliers", atoms, FREE, atoms.ofMultiplier);
    number("continuum multipliers", continuum, FREE, continuum.ofMultiplier);
    this.eta = new Float64Array(objective.constraints.length * components);
    this.size = size + this.eta.length;
    this.blocks.push({ name: "mean multipliers", start: size, end: this.size });
    this.objective = objective;
  }

  /** The Newton system at the present state and multipliers. */
  linearize(): NewtonSystem {
    const { matrix, gradient } = optimalitySystem(this.shares, this.objective, this.mismatch(), this.eta);
    return { matrix, rhs: rescale(gradient, -1), blocks: this.blocks };
  }

  /** Adds a step to the state and the multipliers, and returns its largest strain. */
  advance(step: Float64Array): number {
    const pick = (rows: Int32Array): Float64Array => Float64Array.from(rows, (row) => step[row] ?? 0);
    addScaled(this.eta, 1, step.subarray(this.size - this.eta.length));
    const strains = this.shares.map(({ problem, state, multiplier, ofState, ofMultiplier }) => {
      const change = pick(ofState);
      addScaled(state, 1, change);
      addScaled(multiplier, 1, pick(ofMultiplier));
      return problem.parts.strain(change);
    });
    return Math.max(...strains);
  }
}
