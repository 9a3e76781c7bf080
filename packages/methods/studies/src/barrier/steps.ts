import { OPENINGS, type ErrorBudget, type Run } from "@optatc/core";
import { sumOf, totalOf } from "@optatc/estimates";
import { energyOf, type Accuracy } from "./accuracy.js";
import type { Route } from "./route.js";
import type { Stop } from "./stops.js";
import type { BarrierRun, BarrierStep, PathPoint } from "./types.js";

/** The energy of a stationary point, as that of some runs. */
export interface Level {
  readonly runs: readonly Run[];
  /** What it adds to their energy. */
  readonly offset: number;
  /** What it adds to their error. */
  readonly doubt: number;
}

/** The levels of a path's points by their numbers. A stop that was lost has none. */
export function levelsOf(
  { points }: Route,
  stops: readonly Stop[],
  first: Level,
  last: Level,
): Map<number, Level> {
  const levels = new Map([
    [0, first],
    [points.length - 1, last],
  ]);
  for (const { index, runs, twin, lost } of stops)
    if (!twin && !lost) levels.set(index, { runs, offset: 0, doubt: 0 });
  for (const { index, twin } of stops) {
    const level = twin && levels.get(twin.index);
    if (level) levels.set(index, { ...level, doubt: twin.doubt });
  }
  return levels;
}

/** The energy of one level above another. */
export function heightOf(high: Level, low: Level): number {
  const [top, bottom] = [high, low].map(
    ({ runs, offset }) => energyOf(runs[runs.length - 1].solution) + offset,
  );
  return top - bottom;
}

/** The error of a saddle's energy above a minimum's, if it can be told yet. */
export function budgetOf(accuracy: Accuracy, saddle?: Level, minimum?: Level): ErrorBudget | undefined {
  if (!saddle || !minimum) return undefined;
  const [own, doubt] = [accuracy.budget(saddle.runs, minimum.runs), saddle.doubt + minimum.doubt];
  // What is in doubt is part of the saddle's own error, and falls as that does.
  return own && doubt < Infinity ? sumOf(own, [{ ...own[0], size: doubt }]) : undefined;
}

/** The estimates that the budgets of a barrier and of its reverse give. */
export function estimatesOf(
  forth?: ErrorBudget,
  back?: ErrorBudget,
): Pick<BarrierRun, "errorEstimate" | "reverseErrorEstimate" | "errorBudget"> {
  return {
    errorEstimate: forth && totalOf(forth),
    reverseErrorEstimate: back && totalOf(back),
    ...((forth || back) && {
      errorBudget: { ...(forth && { energy: forth }), ...(back && { reverse: back }) },
    }),
  };
}

/** The steps of a path. One that touches a point without a level has that point's energy on the path, and no estimate. */
export function stepsOf(
  { turns, repeats }: Route,
  path: readonly PathPoint[],
  levels: ReadonlyMap<number, Level>,
  accuracy: Accuracy,
): BarrierStep[] {
  const height = (saddle: number, minimum: number): number => {
    const [high, low] = [levels.get(saddle), levels.get(minimum)];
    return high && low ? heightOf(high, low) : path[saddle].energy - path[minimum].energy;
  };
  return turns.flatMap((saddle, k) => {
    if (k % 2 === 0) return [];
    const [from, to] = [turns[k - 1], turns[k + 1]];
    const [forth, back] = [from, to].map((end) => budgetOf(accuracy, levels.get(saddle), levels.get(end)));
    const endsIn = repeats.get(to);
    return {
      energy: height(saddle, from),
      reverse: height(saddle, to),
      ...estimatesOf(forth, back),
      points: [from, saddle, to],
      ...(endsIn && { endsIn }),
    };
  });
}

/** What to know about the steps: that they are separate events, or that one is uncertain. */
export function stepWarnings(
  steps: readonly BarrierStep[],
  stops: readonly Stop[],
  path: readonly PathPoint[],
): string[] {
  const [repeat] = steps.slice(0, -1).flatMap(({ endsIn }, k) => (endsIn ? { endsIn, step: k + 1 } : []));
  return [
    ...(repeat
      ? [
          `${OPENINGS.severalEvents}, not one: step ${repeat.step} of ${steps.length} ends in the ${repeat.endsIn}. The barrier is that of the highest saddle, and each step has its own.`,
        ]
      : []),
    ...stops.flatMap(({ index, lost }) =>
      lost
        ? `The ${path[index].kind} at ${(100 * path[index].coordinate).toFixed(0)} % of the path ${lost}. The steps beside it are only rough, and have no error estimate.`
        : [],
    ),
  ];
}
