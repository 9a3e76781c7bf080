import type { Equilibrium, Monitor } from "@optatc/core";
import { addScaled, dot } from "@optatc/linalg";
import { minimise } from "./minimise.js";
import type { Mode } from "./mode.js";
import { evaluated, onPlane, remembering } from "./views.js";

/** The strain of the first strides. The sharpest hump that was met, that of iron's screw, is twice as wide. */
const STRIDE = 0.01;
/** The most strides, and how many times they are halved around the top. */
const [MOST_STRIDES, HALVINGS] = [30, 3];

/**
 * Drags `field` uphill along a mode to near the top of its ridge, relaxing it across the mode at each stride. It is
 * slower than a climb, but needs no negative curvature. Returns whether it came to a top.
 */
export async function drag(
  given: Equilibrium,
  field: Float64Array,
  { direction, push }: Mode,
  monitor: Monitor,
  stage: string,
): Promise<boolean> {
  const problem = remembering(given);
  const plane = onPlane(problem, push);
  const uphill = async (): Promise<number> => {
    await minimise(plane, field, STRIDE / 100, monitor, stage);
    return Math.sign(dot(evaluated(problem, field).gradient, direction));
  };
  let [sense, stride] = [await uphill(), STRIDE / problem.strain(direction)];
  for (let count = 0, halvings = 0; count < MOST_STRIDES; count++) {
    addScaled(field, sense * stride, direction);
    const next = await uphill();
    if (halvings === HALVINGS) return true;
    if (halvings > 0 || next !== sense) [stride, halvings] = [stride / 2, halvings + 1];
    sense = next;
  }
  return false;
}
