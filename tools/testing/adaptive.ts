// The problems on which adaptivity is judged, and what is measured of a series.
import type { Run } from "@optatc/core";
import type { PointDefect, Problem } from "@optatc/defects";
import { createCrystal } from "@optatc/material";
import { triangular } from "./problems.js";

const vacancyAt = (x: number, y = 0): PointDefect => ({ kind: "vacancy", at: [x, y] });

/** The triangular crystal under 1 % of tension. Under the benchmark's 3 % a long crack has no state of rest. */
export const gentlyStrained = createCrystal({
  potential: triangular.potential,
  lattice: "triangular",
  a: triangular.lattice.a,
  deformation: [
    [1, 0],
    [0, 1.01],
  ],
});

/** A row of an odd number of vacancies in a strained triangular crystal. */
export function microCrack(length: number, crystal = triangular): Problem {
  return { crystal, defects: Array.from({ length }, (_, k) => vacancyAt(k - (length - 1) / 2)) };
}

/** A micro-crack of five vacancies, and one more vacancy 100 spacings away. */
export const distantDefects: Problem = {
  crystal: triangular,
  defects: [...(microCrack(5).defects ?? []), vacancyAt(80, 30)],
};

/** The indicators' total over the true strain error, for each run. */
export function efficiencies(runs: readonly Run[]): number[] {
  return runs.map(({ indicators, errors }) => (indicators?.total ?? NaN) / (errors?.energyNorm ?? NaN));
}

/** The nodes at which a series passes a relative strain error, between its two runs on either side. */
export function nodesFor(runs: readonly Run[], relative: number): number {
  const points = runs.map(({ solution, errors }) => [
    Math.log(solution.dof),
    Math.log(errors?.relative ?? NaN),
  ]);
  const next = points.findIndex(([, error]) => error <= Math.log(relative));
  if (next < 1) return NaN;
  const [[x0, y0], [x1, y1]] = [points[next - 1], points[next]];
  return Math.exp(x0 + ((Math.log(relative) - y0) * (x1 - x0)) / (y1 - y0));
}
