import type { Exterior, Run, Slopes } from "@optatc/core";

/** The least-squares slope of log error on log degrees of freedom. */
function fitSlope(exterior: Exterior, runs: readonly Run[], key: keyof Slopes): number | undefined {
  // An energy that is exact to its precision has no rate left to show.
  const points = runs.flatMap(({ solution, errors }) => {
    const error = errors?.[key] ?? 0;
    return error > (key === "energy" ? exterior.precision(solution) : 0)
      ? [[Math.log(solution.dof), Math.log(error)]]
      : [];
  });
  const [x, y] = [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  const spread = points.reduce((sum, point) => sum + (point[0] - x) ** 2, 0);
  return spread > 1e-12
    ? points.reduce((sum, point) => sum + (point[0] - x) * (point[1] - y), 0) / spread
    : undefined;
}

/** The slopes that the errors of a series of runs show. */
export function fitSlopes(exterior: Exterior, runs: readonly Run[]): Slopes {
  const fits = (["energyNorm", "maxNorm", "energy"] as const).map(
    (key) => [key, fitSlope(exterior, runs, key)] as const,
  );
  return Object.fromEntries(fits.filter(([, slope]) => slope !== undefined));
}
