import type { Run, Study } from "@optatc/core";
import type { PlanarDefect, Problem } from "@optatc/defects";
import { judge } from "@optatc/estimates";
import { checkDepth, planeOf } from "@optatc/slab";
import type { Solver } from "../binding.js";
import { FinishedRuns } from "../finished-runs.js";
import { withStarts } from "../states/prepare.js";
import { lowestSlab, minimumIn, type Prepared } from "./lowest.js";
import { pointSlab } from "./points.js";
import { checkedDepths, type PlanarOptions } from "./request.js";

function planeSlab(problem: Problem, planar: PlanarDefect, options: PlanarOptions): Promise<Prepared> {
  const plane = planeOf(problem.crystal, planar);
  for (const depth of [options.coreRadius ?? []].flat()) checkDepth(plane, plane.layouts[0], depth);
  return lowestSlab(plane, withStarts(problem, options));
}

/**
 * Relaxes a planar defect, or the point defects on it, in slabs of the given sizes or in ever larger ones until the tolerance is met.
 * @param solveAlone - Solves a point defect in the whole crystal.
 */
export async function planarStudy(
  problem: Problem,
  planar: PlanarDefect,
  options: PlanarOptions,
  solveAlone: Solver,
): Promise<Study> {
  const sizes = checkedDepths(problem, options);
  const { tolerance } = options;
  const { exterior, described } = await (problem.defects?.length
    ? pointSlab(problem, planar, options, solveAlone)
    : planeSlab(problem, planar, options));
  for (const size of sizes) exterior.check(size);
  const finished = new FinishedRuns(problem, options);
  const runs: Run[] = [];
  const next = (): number | undefined =>
    tolerance === undefined ? sizes[runs.length] : exterior.nextSize(runs);
  for (let size = next(); size !== undefined; size = next()) {
    const solution = described(await finished.next(() => minimumIn(exterior, size, runs.at(-1)?.solution)));
    runs.push(finished.add(exterior.estimate(solution, runs) ?? { solution }));
  }
  const budget = runs.at(-1)?.errorBudget?.[exterior.target];
  return {
    runs,
    slopes: {},
    predictedSlopes: {},
    ...(tolerance !== undefined && judge([budget], tolerance)),
  };
}
