import type { Inverse, LinearMap } from "@optatc/core";
import { isShared, threaded } from "@optatc/kernels";
import { addScaled, dot, eigenpairsBelow, rescale } from "@optatc/linalg";
import type { Scope } from "./scope.js";

/** A mode is soft under this share of the typical stiffness. Copper's shear waves, among the most anisotropic, lie just above. */
const SOFT = 0.15;
/** Soft modes are raised to this share, in the middle of the other modes. */
const TARGET = 0.6;
/** A soft mode's share of a generic force on the core is far above this. */
const RESIDUAL = 1e-3;
/** Bounds the stored vectors. A split edge dislocation takes up to 80. */
const MAX_STEPS = 100;
/** No mode is taken to be softer than this, so that one that is nearly flat cannot swamp the others in rounding. */
const LEAST = 1e-7;

/** A Hessian with the preconditioner that misses its soft modes. */
export interface SoftProblem {
  /** The Hessian, with zeros at the held entries. */
  readonly apply: LinearMap;
  /** The inverse of a Laplacian, with zeros at the held entries. */
  readonly precondition: Inverse;
  /** The Hessian is about this times that Laplacian. */
  readonly stiffness: number;
}

/** The preconditioned Lanczos process: a basis that is orthonormal in the Laplacian's norm, that Laplacian times it, and the Hessian in it. */
function lanczos(
  { apply, precondition }: SoftProblem,
  load: Float64Array,
): { basis: Float32Array[]; forces: Float32Array[]; diagonal: number[]; beside: number[] } {
  const [basis, forces]: Float32Array[][] = [[], []];
  const [diagonal, beside]: number[][] = [[], []];
  let [force, before] = [load.slice(), new Float64Array(load.length)];
  const [field, image] = [load.slice(), load.slice()];
  precondition(force, field);
  let norm = Math.sqrt(dot(force, field));
  // `left` is the residual that conjugate gradients would have.
  for (let left = 1, pivot = Infinity; norm > 0 && left > RESIDUAL && basis.length < MAX_STEPS;) {
    if (basis.length > 0) beside.push(norm);
    basis.push(new Float32Array(rescale(field, 1 / norm)));
    forces.push(new Float32Array(rescale(force, 1 / norm)));
    apply(field, image);
    const curvature = dot(field, image);
    diagonal.push(curvature);
    pivot = curvature - norm ** 2 / pivot;
    addScaled(rescale(before, -norm), 1, image);
    addScaled(before, -curvature, force);
    [force, before] = [before, force];
    precondition(force, field);
    norm = Math.sqrt(dot(force, field));
    left *= norm / Math.abs(pivot);
  }
  return { basis, forces, diagonal, beside };
}

/** A soft mode of a Hessian. */
export interface SoftMode {
  /** The mode, of length 1 in the Laplacian's norm. */
  readonly mode: Float64Array;
  /** Its curvature, as a share of the typical stiffness. */
  readonly share: number;
  /** The Laplacian times the mode. */
  force(): Float64Array;
}

/**
 * The soft modes of a Hessian, such as a core's glide.
 * @param load - A generic force on the nodes where they may live.
 */
export function softModes(problem: SoftProblem, load: Float64Array, scope: Scope): SoftMode[] {
  const { basis, forces, diagonal, beside } = lanczos(problem, load);
  return eigenpairsBelow(diagonal, beside, SOFT * problem.stiffness).map(({ value, vector }) => {
    const combined = (fields: readonly Float32Array[], sum: Float64Array): Float64Array => {
      fields.forEach((field, k) => {
        for (let i = 0, share = vector[k]; i < sum.length; i++) sum[i] += share * field[i];
      });
      return sum;
    };
    return {
      mode: combined(basis, scope.doubles(load.length)),
      share: value / problem.stiffness,
      force: () => combined(forces, new Float64Array(load.length)),
    };
  });
}

/**
 * A preconditioner under which some soft modes are as stiff as the rest. Loose solves then see them, and take a few
 * steps. It stays positive definite at a saddle.
 */
export function deflated(precondition: Inverse, soft: readonly SoftMode[]): Inverse {
  const modes = soft.map(({ mode, share }) => ({
    mode,
    gain: Math.max(0, TARGET / Math.max(LEAST, Math.abs(share)) - 1),
  }));
  const apply: LinearMap = (residual, out) => {
    const shared = isShared(residual) && isShared(out);
    const shares = modes.map(({ mode, gain }) => gain * (shared ? threaded.dot : dot)(mode, residual));
    precondition(residual, out);
    modes.forEach(({ mode }, k) =>
      shared ? threaded.combine(1, out, shares[k], mode) : addScaled(out, shares[k], mode),
    );
  };
  return Object.assign(apply, { ready: precondition.ready });
}

/** A preconditioner whose steps do no work against `force`, so that an iteration keeps that coordinate as it is. */
export function holding(precondition: Inverse, force: Float64Array): Inverse {
  const yielded = new Float64Array(force.length);
  precondition(force, yielded);
  const compliance = dot(force, yielded);
  const apply: LinearMap = (residual, out) => {
    precondition(residual, out);
    addScaled(out, -dot(force, out) / compliance, yielded);
  };
  return Object.assign(apply, { ready: precondition.ready });
}

/** A force on some nodes that has a share in every mode there, and is the same in every run. */
export function genericLoad(size: number, nodes: Int32Array): Float64Array {
  const load = new Float64Array(size);
  nodes.forEach((node, k) => {
    for (let c = 0; c < 3; c++) load[3 * node + c] = Math.sin((3 * k + c + 1) ** 2 * 0.618);
  });
  return load;
}
