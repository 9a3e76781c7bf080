/** A load is tried this share of the way to a forecast fold, which leaves room for the forecast's error. */
const APPROACH = 0.9;

/**
 * The load at which a smooth branch turns back, if its last three states point to one. Near a fold the load is a
 * parabola in the `distance` that the atoms have moved.
 */
export function foldAhead<State extends { readonly k: number; readonly jump?: number }>(
  states: readonly State[],
  distance: (from: State, to: State) => number,
): number | undefined {
  const [first, second, third] = states.slice(-3);
  if (!third || second.jump || third.jump) return undefined;
  const [before, after] = [distance(first, second), distance(second, third)];
  const [early, late] = [(second.k - first.k) / before, (third.k - second.k) / after];
  const curvature = (late - early) / (before + after);
  const slope = late + curvature * after;
  return curvature * late < 0 && slope * late > 0 ? third.k - slope ** 2 / (4 * curvature) : undefined;
}

/** The next load to try from `k`: just short of a fold, or just past it once that brackets it within a share `precision`. */
export function loadNear(fold: number, k: number, precision: number): number {
  const [gap, width] = [Math.abs(fold - k), 0.99 * precision * k];
  return k + Math.sign(fold - k) * (gap < 0.7 * width ? width : Math.min(APPROACH * gap, gap - 0.3 * width));
}
