import {
  InputError,
  MatrixError,
  type EnergyModel,
  type Equilibrium,
  type FieldAtoms,
  type Inverse,
  type Monitor,
  type Factorization,
  type LinearMap,
  type LinearSolver,
  type MatrixKind,
  type SparseMatrix,
} from "@optatc/core";
import { addScaled, dot, submatrix } from "@optatc/linalg";
import { engage } from "@optatc/search";
import { isShared, threaded } from "@optatc/kernels";
import { FREE } from "../regions/decomposition.js";
import { indicesWhere, lazy } from "./fields.js";
import { Scope, scoped } from "./scope.js";
import type { StrainMeter } from "./strain.js";

/** What an iteration needs where a model's Hessian is not its own, but a fixed stand-in. */
export interface StandIn {
  /** The action of the true Hessian, at the cost of a force call a product. */
  curvature(displacement: Float64Array): LinearMap;
  /** A Laplacian that measures steps. */
  readonly metric: LinearMap;
  /** The strain of a step below which the forces' noise shows. */
  readonly precision: number;
  /** Solves with the stand-in, to precondition a descent. */
  readonly solver?: LinearSolver;
}

/** What makes a {@link Subproblem}. */
export interface SubproblemParts {
  /** The internal energy. */
  readonly model: EnergyModel;
  /** Present if the Hessian of `model` is only a stand-in, as with an outside engine. */
  readonly standIn?: StandIn;
  /** The external force on each node. */
  readonly load: Float64Array;
  /** The role of each node: 0 absent or hanging, 1 free, 2 a control, 3 prescribed. */
  readonly roles: Uint8Array;
  /** The number of displacement components in use (n). */
  readonly components: number;
  /** The inverse of a Laplacian on the free nodes. */
  readonly precondition: Inverse;
  /** A typical elastic constant: the Hessian is about this times the Laplacian that `precondition` inverts. */
  readonly stiffness: number;
  /** Measures a field's strain. */
  readonly strain: StrainMeter;
  /** Projects a field, in place, on the directions that a descent may take. */
  readonly symmetrise?: (field: Float64Array) => void;
  /** The atoms among the nodes. */
  readonly atoms?: () => FieldAtoms;
}

/** A Hessian on all nodes, with the inverse of its block of free nodes. */
export interface Linearization extends Factorization {
  /** Multiplies by the whole Hessian. */
  readonly apply: LinearMap;
}

/** What a stage solves its linear systems with, and whom it tells. @internal */
export interface LinearTools {
  readonly solver: LinearSolver;
  readonly monitor: Monitor;
}

/** A solve that is this close is a fixed linear map, as far as a descent can tell. */
const STAND_IN_TOLERANCE = 1e-5;

const WIDER: readonly MatrixKind[] = ["positive-definite", "symmetric-indefinite", "general"];

/** The narrowest kind that the solver takes and that includes `kind`. */
export function kindFor(solver: LinearSolver, kind: MatrixKind): MatrixKind | undefined {
  return WIDER.slice(WIDER.indexOf(kind)).find((wider) => solver.kinds.includes(wider));
}

/** Refuses a system that is too large for the solver, before it is assembled. */
export function checkFits(solver: LinearSolver, size: number): void {
  if (size <= (solver.maxSize ?? Infinity)) return;
  throw new InputError(
    `The solver ${solver.name} takes at most ${solver.maxSize} unknowns, and this run has ${size}. Use solver.backend = "auto", or a smaller r_core.`,
  );
}

/** Factorises a Hessian, which is indefinite near a saddle. */
async function factorizeHessian(solver: LinearSolver, matrix: SparseMatrix): Promise<Factorization> {
  const first = kindFor(solver, "positive-definite") ?? "general";
  try {
    return await solver.factorize(matrix, first);
  } catch (error) {
    const second = kindFor(solver, "symmetric-indefinite");
    if (!(error instanceof MatrixError) || !second || second === first) throw error;
    return solver.factorize(matrix, second);
  }
}

/** The equilibrium of one model under a load, with all nodes held but the free ones. */
export class Subproblem {
  /** The model, the load and the rest of what it was made of. */
  readonly parts: SubproblemParts;
  /** The length of a field. */
  readonly size: number;
  /** The entries of a field that equilibrium determines. */
  readonly unknowns: Int32Array;
  /** The entries that equilibrium leaves as they are. @internal */
  readonly held: Int32Array;
  /** The same problem as a search for its stationary points sees it. */
  readonly equilibrium: Equilibrium;

  constructor(parts: SubproblemParts) {
    this.parts = parts;
    this.size = 3 * parts.model.nodeCount;
    const isUnknown = (entry: number): boolean =>
      entry % 3 < parts.components && parts.roles[(entry / 3) | 0] === FREE;
    this.unknowns = indicesWhere(this.size, isUnknown);
    this.held = indicesWhere(this.size, (entry) => !isUnknown(entry));
    const { model, standIn, precondition, stiffness, strain, symmetrise, atoms } = parts;
    const masked =
      (map: LinearMap): LinearMap =>
      (vector, out) => {
        map(vector, out);
        this.mask(out);
      };
    this.equilibrium = {
      size: this.size,
      evaluate: (field, residual) => this.evaluate(field, residual),
      linearize: (field) => masked(standIn ? standIn.curvature(field) : model.linearize(field)),
      ...(standIn?.solver
        ? { precondition: this.inverseHessian(standIn.solver), stiffness: 1 }
        : { precondition: Object.assign(masked(precondition), { ready: precondition.ready }), stiffness }),
      strain,
      symmetrise,
      atoms,
    };
  }

  /** Zeroes the entries of a field that are not unknowns, and returns it. */
  mask(field: Float64Array): Float64Array {
    const { held } = this;
    for (let k = 0; k < held.length; k++) field[held[k]] = 0;
    return field;
  }

  /** Returns the total energy, and overwrites `residual` with its derivative by the unknowns. */
  evaluate(displacement: Float64Array, residual: Float64Array): number {
    const { model, load } = this.parts;
    const energy = model.evaluate(displacement, residual) - dot(load, displacement);
    addScaled(residual, -1, load);
    this.mask(residual);
    return energy;
  }

  /** The derivative of the total energy by the unknowns, in a new array. */
  residual(displacement: Float64Array): Float64Array {
    const residual = new Float64Array(this.size);
    this.evaluate(displacement, residual);
    return residual;
  }

  /** The Hessian at a state, until the model is next linearised. `solve` takes and returns whole, masked fields. */
  async linearize(
    displacement: Float64Array,
    solver: LinearSolver,
    precondition: Inverse = this.parts.precondition,
  ): Promise<Linearization> {
    const { size, unknowns } = this;
    const { model } = this.parts;
    const apply = model.linearize(displacement);
    if (unknowns.length === 0) return { apply, solve: () => new Float64Array(size) };
    if (solver.iterate) await precondition.ready?.();
    const scope = new Scope();
    const held = lazy(() => scope.integers(this.held));
    const restricted: LinearMap = (direction, out) => {
      apply(direction, out);
      if (isShared(out)) threaded.clear(held(), out);
      else this.mask(out);
    };
    const iterative = solver.iterate?.({ size, apply: restricted, precondition });
    if (iterative) {
      scope.own(iterative);
      const solve: Factorization["solve"] = (rhs, tolerance, out) => iterative.solve(rhs, tolerance, out);
      return { apply, solve, dispose: () => scope.dispose() };
    }
    checkFits(solver, unknowns.length);
    const factors = await factorizeHessian(solver, submatrix(model.hessian(displacement), unknowns));
    const solve = (rhs: Float64Array, tolerance?: number): Float64Array => {
      const solution = factors.solve(
        Float64Array.from(unknowns, (entry) => rhs[entry]),
        tolerance,
      );
      const field = new Float64Array(size);
      unknowns.forEach((entry, k) => (field[entry] = solution[k]));
      return field;
    };
    return { apply, solve, dispose: () => factors.dispose?.() };
  }

  /** The inverse of a Hessian that never changes. Where force calls are dear, it is worth a solve a step. */
  private inverseHessian(solver: LinearSolver): Inverse {
    let hessian: Linearization | undefined;
    const apply: LinearMap = (residual, out) =>
      out.set((hessian as Linearization).solve(this.mask(residual.slice()), STAND_IN_TOLERANCE));
    const ready = async (): Promise<string> => {
      hessian ??= await this.linearize(new Float64Array(this.size), solver);
      return `the perfect crystal's Hessian, by ${solver.name}`;
    };
    return Object.assign(apply, { ready });
  }

  /** As {@link linearize}, for a stage of a solve: the monitor learns what it uses, and the scope frees it. @internal */
  async hessianFor(
    displacement: Float64Array,
    { solver, monitor }: LinearTools,
    stage: string,
    scope: Scope,
    precondition?: Inverse,
  ): Promise<Linearization> {
    monitor.use(stage, { solver: solver.name });
    if (solver.iterate) await engage(this.parts.precondition, monitor, stage);
    return scope.own(await this.linearize(displacement, solver, precondition));
  }

  /** Solves once with the Hessian at a state. @internal */
  solveOnce(
    displacement: Float64Array,
    rhs: Float64Array,
    tolerance: number,
    tools: LinearTools,
    stage: string,
  ): Promise<Float64Array> {
    return scoped(async (scope) =>
      (await this.hessianFor(displacement, tools, stage, scope)).solve(rhs, tolerance),
    );
  }
}
