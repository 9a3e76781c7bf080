import type { IterationRecord } from "./errors.js";
import type { LinearMap } from "./solver.js";
import type { Vector3 } from "./space.js";

/** One step of a running solve. */
export interface Progress extends IterationRecord {
  /** The name of the method that is running. */
  readonly method: string;
  /** The core radius of the run. */
  readonly coreRadius: number;
  /** The number of the step within its stage, from 1. */
  readonly iteration: number;
}

/** What a stage of a solve used for its linear systems. */
export interface StageTools {
  /** The linear solver, where the stage solves with a Hessian. */
  readonly solver?: string;
  /** What inverts the Laplacian that preconditions the stage. */
  readonly preconditioner?: string;
}

/** Records a solve's steps, reports them, and lets it be aborted. */
export interface Monitor {
  /** Every step so far. */
  readonly history: IterationRecord[];
  /** What each stage has used so far. */
  readonly tools: Readonly<Record<string, StageTools>>;
  /** Records a step of a stage, with the size of what the stage drives to zero. */
  step(stage: string, residual: number): Promise<void>;
  /** Records what a stage uses. */
  use(stage: string, tools: StageTools): void;
  /** Throws if the solve was aborted. Call it within long steps. */
  breathe(): Promise<void>;
  /** Gives up with a `ConvergenceError` that says what happened and what to try. */
  fail(what: string, cure?: string): never;
}

/** Returns the values of a solve, and fails it if a number or a tensor among them is NaN. */
export function allNumbers<Found extends object>(values: Found, monitor: Monitor): Found {
  const [name] = Object.entries(values).find(([, value]) => [value].flat(2).some(Number.isNaN)) ?? [];
  const words = name?.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  if (words) monitor.fail(`The ${words} could not be computed`, "Check the potential with optatc check");
  return values;
}

/** An approximate inverse that may take time to set up. */
export interface Inverse extends LinearMap {
  /** Sets it up, if that is not done, and returns the name of what inverts. Await it before the first product. */
  ready?(): Promise<string>;
}

/** The atoms that a field moves. Vectors are flat, and atom k lies at its `positions` + `displacements` + the field at `nodes[k]`. */
export interface FieldAtoms {
  /** The unrelaxed positions, which are the same at every size. In a periodic cell, the images nearest the defects. */
  readonly positions: Float64Array;
  /** What a far field adds to them. Default: nothing. */
  readonly displacements?: Float64Array;
  /** Indices into the potential's species. */
  readonly species: Int32Array;
  /** Each atom's node in a field. */
  readonly nodes: Int32Array;
  /** 1 for an atom in equilibrium under the potential. */
  readonly free: Uint8Array;
  /** The period along a dislocation's line. */
  readonly period?: Vector3;
}

/** An energy whose stationary points are sought. A field holds x, y, z for each node, and its held entries never change. */
export interface Equilibrium {
  /** The length of a field. */
  readonly size: number;
  /** Returns the energy, and overwrites `residual` with its gradient, which is zero at the held entries. */
  evaluate(field: Float64Array, residual: Float64Array): number;
  /** The action of the Hessian at a field, zero at the held entries, until the next call. */
  linearize(field: Float64Array): LinearMap;
  /** A positive definite map whose images are zero at the held entries. */
  readonly precondition: Inverse;
  /** The Hessian is about this times the inverse of `precondition`. */
  readonly stiffness: number;
  /** The largest strain of a step. */
  strain(step: Float64Array): number;
  /** Projects a field, in place, on the directions that keep the problem's symmetry. */
  symmetrise?(field: Float64Array): void;
  /** The atoms among the nodes. A barrier needs them of every energy that it searches. */
  atoms?(): FieldAtoms;
}

/**
 * Chooses which stationary point is sought. It moves `field` towards one until the strain of a step is under
 * `tolerance`, records its steps under `stage`, and returns the energy there.
 */
export type Search = (
  equilibrium: Equilibrium,
  field: Float64Array,
  tolerance: number,
  monitor: Monitor,
  stage: string,
) => Promise<number>;
