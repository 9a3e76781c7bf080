import type { LinearMap, LinearSolver } from "@optatc/core";
import { addScaled } from "@optatc/linalg";
import { indicesWhere } from "../models/fields.js";
import type { Mismatch, Trace } from "../models/mismatch.js";
import type { State } from "../models/nodes.js";
import type { Scope } from "../models/scope.js";
import type { Linearization, Subproblem } from "../models/subproblem.js";
import { CONTROL } from "../regions/decomposition.js";
import { MeanConditions } from "../strategies/mean.js";
import type { TwoModels } from "../strategies/reduced.js";
import { picking } from "../strategies/side.js";

/** The relative residual of each solve with a Hessian. */
const SOLVED = 1e-10;

/** One model, linearised, as a map from its controls to its values on the overlap. */
export class ControlSpace {
  /** The entries of the model's field that are controls. */
  readonly entries: Int32Array;
  private readonly field: Float64Array;
  private readonly image: Float64Array;
  private readonly traced: Float64Array;

  constructor(
    private readonly problem: Subproblem,
    private readonly hessian: Linearization,
    private readonly trace: Trace,
    private readonly inverse: LinearMap,
    overlapSize: number,
    scope: Scope,
  ) {
    const { roles, components } = problem.parts;
    this.entries = indicesWhere(problem.size, (k) => k % 3 < components && roles[(k / 3) | 0] === CONTROL);
    [this.field, this.image] = [scope.doubles(problem.size), scope.doubles(problem.size)];
    this.traced = scope.doubles(3 * overlapSize);
  }

  /** The overlap's values in the equilibrium that has these controls. */
  extend(controls: Float64Array): Float64Array {
    const { field, image, hessian, traced } = this;
    hessian.apply(this.spread(controls), image);
    addScaled(field, -1, hessian.solve(this.problem.mask(image), SOLVED));
    this.trace.changes(field, traced);
    return traced.slice();
  }

  /** The adjoint of `extend`: the forces on the controls that do the same work as some on the overlap. */
  pull(forces: Float64Array): Float64Array {
    const { field, image, hessian, traced } = this;
    traced.set(forces);
    this.trace.pull(traced, field);
    hessian.apply(hessian.solve(this.problem.mask(field.slice()), SOLVED), image);
    return Float64Array.from(this.entries, (entry) => field[entry] - image[entry]);
  }

  /** About the controls whose own strain on the overlap some forces on them would cause. */
  precondition(forces: Float64Array): Float64Array {
    this.inverse(this.spread(forces), this.image);
    return Float64Array.from(this.entries, (entry) => this.image[entry]);
  }

  private spread(controls: Float64Array): Float64Array {
    this.field.fill(0);
    this.entries.forEach((entry, k) => (this.field[entry] = controls[k]));
    return this.field;
  }
}

/** The two models' control spaces, and the inner product in which they are compared. */
export interface ControlSpaces {
  /** The atoms', then the continuum's. */
  readonly spaces: readonly ControlSpace[];
  /** The number of values on the overlap. */
  readonly size: number;
  /** Values on the overlap, with each atomistic region shifted to meet its mean constraint. */
  centre(values: Float64Array): Float64Array;
  /** The objective's matrix times the values so shifted. */
  weigh(values: Float64Array): Float64Array;
}

/** Linearises both models at a state. The scope frees them. */
export async function controlSpaces(
  { atomistic, continuum }: TwoModels,
  objective: Mismatch,
  state: State,
  solver: LinearSolver,
  scope: Scope,
): Promise<ControlSpaces> {
  const { atoms, preconditioners } = objective;
  const sides = [
    [atomistic, state.atoms, picking(scope, atoms, atomistic.size / 3)],
    [continuum, state.continuum, objective.trace],
  ] as const;
  const spaces: ControlSpace[] = [];
  for (const [k, [problem, field, trace]] of sides.entries()) {
    await preconditioners[k].ready?.();
    const hessian = scope.own(await problem.linearize(field, solver));
    spaces.push(new ControlSpace(problem, hessian, trace, preconditioners[k], atoms.length, scope));
  }
  const means = new MeanConditions(scope, atomistic, objective);
  return {
    spaces,
    size: 3 * atoms.length,
    centre: (values) => means.centre(values).slice(),
    weigh: (values) => means.weigh(values).slice(),
  };
}
