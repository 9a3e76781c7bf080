import type { LinearMap } from "@optatc/core";
import { addScaled, dot, rescale } from "@optatc/linalg";

/** The most earlier steps that are mixed. A dumbbell's stiff and soft modes take about twenty to learn. */
const DEPTH = 30;
/** A change of step that is this small a share of its own size once the earlier ones are taken out adds only noise. */
const DEPENDENT = 1e-4;

/** A change of the plain step, normalised against the others, with its image in the metric and the move that caused it. */
interface Secant {
  readonly change: Float64Array;
  readonly image: Float64Array;
  readonly move: Float64Array;
}

/**
 * Anderson's acceleration (J. ACM 12, 547, 1965) of an iteration x ← x + step(x) whose steps come from an approximate
 * Jacobian. It mixes the earlier iterates so that the step is least in a metric, and converges to saddles as to minima.
 */
export class Anderson {
  private readonly secants: Secant[] = [];
  private last?: { readonly state: Float64Array; readonly step: Float64Array };

  /** @param metric - A symmetric positive semidefinite matrix that measures steps. */
  constructor(private readonly metric: LinearMap) {}

  /** Takes the plain step at a state, and returns the accelerated one. */
  accelerate(state: Float64Array, step: Float64Array): Float64Array {
    if (this.last) this.learn(state, step, this.last);
    this.last = { state: state.slice(), step: step.slice() };
    const better = step.slice();
    for (const { change, image, move } of this.secants) {
      const share = dot(image, step);
      addScaled(better, -share, change);
      addScaled(better, -share, move);
    }
    return better;
  }

  /** Forgets the earlier steps, after the state has moved too far for them to hold. */
  forget(): void {
    this.secants.length = 0;
    this.last = undefined;
  }

  private learn(state: Float64Array, step: Float64Array, last: NonNullable<Anderson["last"]>): void {
    const [change, move, image] = [step.slice(), state.slice(), new Float64Array(step.length)];
    addScaled(change, -1, last.step);
    addScaled(move, -1, last.state);
    this.metric(change, image);
    const whole = dot(change, image);
    if (this.secants.length === DEPTH) this.secants.length = 0;
    for (const earlier of this.secants) {
      const share = dot(earlier.image, change);
      addScaled(change, -share, earlier.change);
      addScaled(image, -share, earlier.image);
      addScaled(move, -share, earlier.move);
    }
    const left = dot(change, image);
    if (!(left > DEPENDENT ** 2 * whole)) return;
    for (const vector of [change, image, move]) rescale(vector, 1 / Math.sqrt(left));
    this.secants.push({ change, image, move });
  }
}
