import type { Inverse, LinearMap, Monitor } from "@optatc/core";
import { addScaled } from "@optatc/linalg";
import { threaded } from "@optatc/kernels";
import { LONGEST_STEP } from "@optatc/search";
import { deflated, genericLoad, softModes } from "../models/deflation.js";
import { indicesWhere } from "../models/fields.js";
import type { Trace } from "../models/mismatch.js";
import type { Scope } from "../models/scope.js";
import type { Linearization, LinearTools, Subproblem } from "../models/subproblem.js";
import { CONTROL, FREE } from "../regions/decomposition.js";
import { failTooNarrow } from "./too-narrow.js";

/** After a correction of this strain, an equilibrium holds to about a hundredth of it. */
const RESTORED = 1e-6;

const { clear, combine, copy, pick, scale } = threaded;

/**
 * One model seen as a map from its controls to its state. Directions and gradients are kept as whole fields: the
 * preconditioner's own smooth extension of the controls is then the first guess of theirs, so loose solves suffice.
 * They lie in shared memory, where all threads work on them.
 */
export class Side {
  /** The model's equilibrium. */
  readonly problem: Subproblem;
  /** The model's displacements. */
  readonly state: Float64Array;
  /** The Gauss–Newton step so far. */
  readonly step: Float64Array;
  /** The objective's derivative by the controls, after that step. */
  readonly gradient: Float64Array;
  /** The preconditioned gradient. */
  readonly scaled: Float64Array;
  /** The search direction of the controls. */
  readonly direction: Float64Array;
  /** The change of state that `direction` causes, from `extend` until `push`. */
  readonly change: Float64Array;
  /** The Hessian at a recent state. */
  hessian?: Linearization;
  /** What preconditions that Hessian, once its soft modes are known. */
  private inverse?: Inverse;
  /** The multiplier λ of the model's equilibrium. Each solve corrects it, so loose solves lose nothing in the end. */
  private readonly adjoint: Float64Array;
  private readonly work: Float64Array;
  private readonly traced: Float64Array;
  private readonly preconditioner: LinearMap;
  /** The entries that are neither controls nor free, and those that are not free. */
  private readonly held: Int32Array;
  private readonly notFree: Int32Array;
  private readonly trace: Trace;

  /** @param overlap - The number of the overlap's nodes. */
  constructor(
    scope: Scope,
    problem: Subproblem,
    state: Float64Array,
    preconditioner: LinearMap,
    trace: Trace,
    overlap: number,
  ) {
    const { roles, components } = problem.parts;
    const field = (): Float64Array => scope.doubles(problem.size);
    this.problem = problem;
    this.state = state;
    this.preconditioner = preconditioner;
    [this.step, this.gradient, this.scaled, this.direction] = [field(), field(), field(), field()];
    [this.change, this.adjoint, this.work] = [field(), field(), field()];
    this.trace = trace;
    this.traced = scope.doubles(3 * overlap);
    const isHeld = (entry: number): boolean =>
      entry % 3 >= components || (roles[(entry / 3) | 0] !== FREE && roles[(entry / 3) | 0] !== CONTROL);
    this.held = scope.integers(indicesWhere(problem.size, isHeld));
    this.notFree = scope.integers(problem.held);
  }

  /** Renews `hessian`. The scope frees it. */
  async linearize(tools: LinearTools, scope: Scope): Promise<void> {
    this.hessian = await this.problem.hessianFor(this.state, tools, "coupling", scope, this.inverse);
  }

  /** Finds the soft modes that live on some nodes, for the Hessians that follow. Factors need none, and a stand-in has none. */
  async deflate(nodes: Int32Array, { solver }: LinearTools, scope: Scope): Promise<void> {
    const { problem } = this;
    const { precondition, stiffness, linearize } = problem.equilibrium;
    if (!solver.iterate || problem.parts.standIn) return;
    await precondition.ready?.();
    const load = problem.mask(genericLoad(problem.size, nodes));
    this.inverse = deflated(
      precondition,
      softModes({ apply: linearize(this.state), precondition, stiffness }, load, scope),
    );
  }

  /** Starts a step with Newton's for the equilibrium alone. Returns the overlap's values after it. */
  begin(residual: Float64Array, tolerance: number): Float64Array {
    const { step, gradient, work } = this;
    this.solve(residual, tolerance, step);
    scale(-1, step);
    scale(-1, this.times(this.adjoint), gradient);
    copy(this.state, work);
    combine(1, work, 1, step);
    this.trace.values(work, this.traced);
    return this.traced;
  }

  /** Finds `change`, and returns its values on the overlap. */
  extend(tolerance: number): Float64Array {
    const { change, direction } = this;
    this.solve(this.times(direction), tolerance, change);
    combine(-1, change, 1, direction);
    this.trace.changes(change, this.traced);
    return this.traced;
  }

  /** The adjoint of `extend`: adds forces on the overlap to the gradient, and moves those on free nodes to the controls by adding to λ. */
  push(factor: number, forces: Float64Array, tolerance: number): void {
    const { gradient, work, change: multiplier } = this;
    this.trace.pull(forces, work);
    combine(1, gradient, factor, work);
    this.solve(gradient, tolerance, multiplier);
    combine(1, this.adjoint, 1, multiplier);
    combine(1, gradient, -1, this.times(multiplier));
    clear(this.held, gradient);
  }

  /** Finds `scaled`, an approximate Newton step for the controls. */
  precondition(): void {
    this.preconditioner(this.gradient, this.scaled);
    clear(this.held, this.scaled);
  }

  /** Removes the forces that loose solves have left on the free nodes. Returns whether that succeeded, and fails if they prove large. */
  restore(monitor: Monitor): boolean {
    let strain = Infinity;
    for (let count = 0; count < 4 && strain > RESTORED; count++) {
      const { step } = this;
      this.solve(this.problem.residual(this.state), 1e-2, step);
      strain = this.problem.parts.strain(step);
      if (!(strain < LONGEST_STEP)) failTooNarrow(monitor);
      addScaled(this.state, -1, step);
    }
    return strain <= RESTORED;
  }

  /** Solves with the Hessian's block of free nodes. */
  private solve(forces: Float64Array, tolerance: number, out: Float64Array): void {
    copy(forces, this.work);
    clear(this.notFree, this.work);
    copy((this.hessian as Linearization).solve(this.work, tolerance, out), out);
  }

  /** The Hessian times a field, in `work`. */
  private times(field: Float64Array): Float64Array {
    this.hessian?.apply(field, this.work);
    return this.work;
  }
}

/** The trace of a model that has the overlap's nodes among its own `count`. */
export function picking(scope: Scope, nodes: Int32Array, count: number): Trace {
  const [overlap, places] = [scope.integers(nodes), scope.integers(count).fill(-1)];
  nodes.forEach((node, place) => (places[node] = place));
  const values: LinearMap = (field, out) => pick(field, overlap, out);
  return { values, changes: values, pull: (forces, out) => pick(forces, places, out) };
}
