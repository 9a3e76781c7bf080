import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { contracted } from "../dislocation/line-field.js";

/** The steps of the angle on each side of the tip. They leave 1e-7 of the strain in copper. */
const STEPS = 512;
const STEP = Math.PI / STEPS;

/** The angular parts of a displacement and of its stress function. */
type Pair = readonly [Vector3, Vector3];

const moved = (pair: Pair, slope: Pair, length: number): Pair => [
  vec.add(pair[0], slope[0], length),
  vec.add(pair[1], slope[1], length),
];

/** Stroh's equations for u = √r g(θ) and its stress function √r h(θ): the derivatives of g and h by θ. */
function slopeOf(tangent: Float64Array, angle: number, [g, h]: Pair): Pair {
  const m: Vector3 = [Math.cos(angle), Math.sin(angle), 0];
  const n: Vector3 = [-m[1], m[0], 0];
  const times = (v: Vector3, w: Vector3, vector: Vector3): Vector3 =>
    mat.apply(contracted(tangent, v, w), vector);
  const turning = mat.apply(
    mat.inverse(contracted(tangent, n, n)),
    vec.scale(vec.sub(h, times(n, m, g)), 0.5),
  );
  return [turning, vec.add(vec.scale(times(m, m, g), -0.5), times(m, n, turning), -1)];
}

/** Integrates those equations from θ = 0 to π by Runge and Kutta's rule, and returns every step. */
function swept(tangent: Float64Array, start: Pair): Pair[] {
  const pairs = [start];
  for (let step = 0; step < STEPS; step++) {
    let [sum, slope] = [pairs[step], start];
    [0, 0.5, 0.5, 1].forEach((share, stage) => {
      slope = slopeOf(tangent, (step + share) * STEP, moved(pairs[step], slope, share * STEP));
      sum = moved(sum, slope, STEP / (stage % 3 ? 3 : 6));
    });
    pairs.push(sum);
  }
  return pairs;
}

/**
 * The linear-elastic field u = √r g(θ) of a mode I crack with K = 1, whose faces lie along −x (Sih, Paris and Irwin,
 * Int. J. Fract. Mech. 1, 189). It is integrated around the tip, so there is no eigenproblem and isotropy is no special case.
 */
export class KField {
  /** Λ: a crack with the stress intensities K = (K_II, K_I, K_III) releases the energy K · Λ K per area. */
  readonly compliance: Matrix3;
  private readonly tangent: Float64Array;
  /** g and g′ at each step from −π to π. */
  private readonly table: Pair[];

  /** `tangent` is W″, and positive in all three components. */
  constructor(tangent: Float64Array) {
    this.tangent = tangent;
    const paths = [0, 1].map((part) =>
      mat.identity.map((unit) => swept(tangent, part ? [vec.zero, unit] : [unit, vec.zero])),
    );
    /** How one part at a step depends on one part ahead of the tip. */
    const block = (step: number, to: number, from: number): Matrix3 =>
      mat.of((i, j) => paths[from][j][step][to][i]);
    // The faces bear no traction, which sets g ahead of the tip for each traction there.
    const free = mat.multiply(mat.inverse(block(STEPS, 1, 0)), block(STEPS, 1, 1));
    const relief = mat.multiply(block(STEPS, 0, 0), free);
    this.compliance = mat.of((i, j) => (block(STEPS, 0, 1)[i][j] - relief[i][j]) / 2);

    const h: Vector3 = [0, Math.sqrt(2 / Math.PI), 0];
    const after = (step: number, [g, own]: Pair): Pair => {
      const part = (to: number): Vector3 =>
        vec.add(mat.apply(block(step, to, 0), g), mat.apply(block(step, to, 1), own));
      return [part(0), part(1)];
    };
    const ahead: Pair = [vec.scale(mat.apply(free, h), -1), h];
    // The equations repeat after half a turn, and a whole turn changes the sign of a root.
    const behind = moved([vec.zero, vec.zero], after(STEPS, ahead), -1);
    this.table = Array.from({ length: 2 * STEPS + 1 }, (_, step) => {
      const pair = step < STEPS ? after(step, behind) : after(step - STEPS, ahead);
      return [pair[0], slopeOf(tangent, step * STEP, pair)[0]];
    });
  }

  /** u and ∇u at (x, y) from the tip. */
  at(x: number, y: number): { displacement: Vector3; gradient: Matrix3 } {
    const radius = Math.hypot(x, y);
    const steps = Math.atan2(y, x) / STEP + STEPS;
    const step = Math.min(Math.floor(steps), 2 * STEPS - 1);
    const t = steps - step;
    const [[left, leaving], [right, arriving]] = [this.table[step], this.table[step + 1]];
    const terms = [vec.sub(right, left), vec.scale(leaving, STEP), vec.scale(arriving, STEP)];
    const g = vec.add(left, vec.combine(terms, [t * t * (3 - 2 * t), t * (1 - t) ** 2, t * t * (t - 1)]));
    const slope = vec.combine(terms, [6 * t * (1 - t), (1 - t) * (1 - 3 * t), t * (3 * t - 2)]);
    const along = [x, y, 0];
    const around = [-y, x, 0];
    return {
      displacement: vec.scale(g, Math.sqrt(radius)),
      gradient: mat.of(
        (i, j) => ((g[i] * along[j]) / 2 + (slope[i] * around[j]) / STEP) / (radius * Math.sqrt(radius)),
      ),
    };
  }

  /** The linear stress of a displacement gradient. */
  stress(gradient: Matrix3): Matrix3 {
    const entries = gradient.flat();
    return mat.of((i, j) =>
      entries.reduce((sum, entry, k) => sum + this.tangent[9 * (3 * i + j) + k] * entry, 0),
    );
  }
}
