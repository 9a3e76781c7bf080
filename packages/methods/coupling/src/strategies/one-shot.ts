import { InputError, type SparseMatrix } from "@optatc/core";
import { addScaled, multiply, product, RowBuilder, transpose, Triplets } from "@optatc/linalg";
import { hasSettled } from "@optatc/search";
import { forEachEntry } from "../models/blended.js";
import type { Objective } from "../models/objective.js";
import { checkFits, kindFor, type Subproblem } from "../models/subproblem.js";
import type { State } from "../models/nodes.js";
import type { System } from "../models/system.js";
import { CONTROL, FREE } from "../regions/decomposition.js";
import { EXACT, type NewtonSettings } from "./newton.js";
import { scoped } from "../models/scope.js";

/** The strain of the difference of Hessians that gives the third derivatives. */
const THIRD_DERIVATIVE_STEP = 1e-4;
/** The most unknowns of a saddle-point system in one, two and three dimensions; its factors grow fast. */
const MAX_UNKNOWNS = [Infinity, 1_000_000, 150_000];

/** One model's share of the optimality system. Its entries are numbered by `ofState` and `ofMultiplier`, or −1. */
interface Block {
  readonly problem: Subproblem;
  readonly state: Float64Array;
  readonly multiplier: Float64Array;
  readonly ofState: Int32Array;
  readonly ofMultiplier: Int32Array;
}

/** Adds the derivatives of ⟨δE(u), λ⟩ to the Newton system. */
function addEquilibrium(
  { problem, state, multiplier, ofState, ofMultiplier }: Block,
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

function mismatchOf([atoms, continuum]: Block[], objective: Objective, size: number): Mismatch {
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
  blocks: Block[],
  objective: Objective,
  { jacobian, adjoint, hessian }: Mismatch,
  eta: Float64Array,
): { matrix: SparseMatrix; gradient: Float64Array } {
  const { size } = hessian;
  const matrix = new Triplets(size);
  const gradient = new Float64Array(size);
  const { components } = blocks[0].problem.parts;
  const difference = objective.difference({ atoms: blocks[0].state, continuum: blocks[1].state });
  const forces = new Float64Array(difference.length);
  objective.apply(difference, forces);
  multiply(adjoint, forces, gradient);
  forEachEntry(hessian, (row, column, value) => matrix.add(row, column, value));
  for (const block of blocks) addEquilibrium(block, matrix, gradient);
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

/** The paper's one-shot method: Newton on the Lagrangian. It moves `state` and returns the number of steps. */
export async function solveOneShot(
  system: System,
  objective: Objective,
  state: State,
  { solver, maxIterations, monitor }: NewtonSettings,
): Promise<number> {
  const kind = kindFor(solver, "symmetric-indefinite");
  if (!kind) {
    throw new InputError(
      `The one-shot system is indefinite, and ${solver.name} takes only positive definite matrices. Use solver.strategy = "reduced", or the supernodal backend.`,
    );
  }
  let size = 0;
  const block = (problem: Subproblem, field: Float64Array): Block => {
    const { roles, components } = problem.parts;
    const number = (...wanted: number[]): Int32Array =>
      new Int32Array(problem.size).map((_, entry) =>
        entry % 3 < components && wanted.includes(roles[(entry / 3) | 0]) ? size++ : -1,
      );
    return {
      problem,
      state: field,
      multiplier: new Float64Array(problem.size),
      ofState: number(FREE, CONTROL),
      ofMultiplier: number(FREE),
    };
  };
  const blocks = [block(system.atomistic, state.atoms), block(system.continuum, state.continuum)];
  const eta = new Float64Array(objective.constraints.length * system.atomistic.parts.components);
  size += eta.length;
  checkFits(solver, size);
  const limit = MAX_UNKNOWNS[system.mesh.lattice.dimension - 1];
  if (size > limit)
    throw new InputError(
      `The one-shot system would have ${size} unknowns; the limit is ${limit}. Use solver.strategy = "reduced".`,
    );

  const mismatch = mismatchOf(blocks, objective, size);
  monitor.use("coupling", { solver: solver.name });
  for (let iteration = 1, previous = 0; iteration <= maxIterations; iteration++) {
    const { matrix, gradient } = optimalitySystem(blocks, objective, mismatch, eta);
    const solution = await scoped(async (scope) =>
      scope.own(await solver.factorize(matrix, kind)).solve(gradient),
    );
    const pick = (indices: Int32Array): Float64Array =>
      Float64Array.from(indices, (index) => solution[index] ?? 0);
    let strain = 0;
    for (const { problem, state: field, multiplier, ofState, ofMultiplier } of blocks) {
      const step = pick(ofState);
      addScaled(field, -1, step);
      addScaled(multiplier, -1, pick(ofMultiplier));
      strain = Math.max(strain, problem.parts.strain(step));
    }
    addScaled(eta, -1, solution.subarray(size - eta.length));
    await monitor.step("coupling", strain);
    if (hasSettled(strain, previous, EXACT)) return iteration;
    if (strain > 1) break;
    previous = strain;
  }
  return monitor.fail(
    "The one-shot method did not converge",
    'Try solver.strategy = "reduced", or more solver.max_iterations',
  );
}
