/** Below this strain, steps that no longer shrink are rounding error. */
const ROUNDING = 1e-9;
/** Above this strain, a step says nothing about the next. */
const LINEAR = 1e-3;

/** Whether a contracting iteration is within `target` of its limit, or as close as rounding lets it come. */
export function hasSettled(step: number, previous: number, target: number): boolean {
  if (step > LINEAR) return false;
  const contraction = step / Math.min(previous, 10 * LINEAR);
  if (step < ROUNDING && contraction > 0.5) return true;
  return step * (contraction > 0 ? Math.min(1, 3 * contraction) : 1) <= target;
}
