import { compile, type Problem } from "@optatc/defects";
import { polarExterior } from "@optatc/coupling";
import { minimise } from "@optatc/search";
import type { Solution } from "@optatc/core";
import { auto as solver } from "@optatc/solvers";

/**
 * The strain errors of a line on polar elements at some core radii, against a run at the radius `finest`. They fall
 * like R^(−`rate`) from the first to the last.
 */
export async function strainRate(
  problem: Problem,
  radii: readonly number[],
  finest: number,
  disperses: boolean,
): Promise<{ errors: number[]; rate: number }> {
  const reference = compile(problem);
  const solutions: Solution[] = [];
  for (const radius of [...radii, finest]) {
    const exterior = polarExterior(reference, { solver, disperses: disperses || radius === finest });
    const coupled = exterior.couple(radius);
    solutions.push(await coupled.solve(await coupled.guess(solutions.at(-1)), minimise));
    coupled.dispose();
  }
  const exterior = polarExterior(reference, { solver });
  const errors = radii.map((_, k) => exterior.errors(solutions[k], solutions.at(-1))?.energyNorm ?? NaN);
  const last = radii.length - 1;
  return { errors, rate: Math.log(errors[0] / errors[last]) / Math.log(radii[last] / radii[0]) };
}
