import { solve } from "@optatc/studies";
import { auto as solver } from "@optatc/solvers";
import { measureErrors } from "../../packages/methods/coupling/src/accuracy/errors.js";
import { fieldOf } from "../../packages/methods/coupling/src/observables/field.js";
import { triangularVacancy } from "../testing/problems.js";
import { optatc, type Cost, type Row } from "./measure.js";

/** For each order, a small R_core and one that reaches a relative strain error of about 1e-3. */
const RADII = { 1: [4, 21], 2: [4, 8] };
const REFERENCE_RADIUS = 28;

/** Quadratic elements against linear ones, with the slope of each one's strain error against its nodes. */
export async function order(): Promise<Row[]> {
  const at = (degree: 1 | 2, coreRadius: number): ReturnType<typeof solve> =>
    solve(triangularVacancy, { solver, order: degree, coreRadius, overlapRatio: 2 });
  const reference = fieldOf(await at(2, REFERENCE_RADIUS));
  const measured = async (degree: 1 | 2): Promise<Cost & { readonly label: string }> => {
    const [coarse, fine] = [await at(degree, RADII[degree][0]), await at(degree, RADII[degree][1])];
    const [before, error] = [coarse, fine].map((run) => measureErrors(fieldOf(run), reference).relative);
    const slope = Math.log(before / error) / Math.log(fine.dof / coarse.dof);
    const keys = [`order=${degree}`, `r_core=${fine.coreRadius}`, "overlap_ratio=2"];
    return {
      ...optatc(
        "triangular-vacancy.toml",
        keys.map((key) => `method.${key}`),
      ),
      error,
      label: `${fine.dof.toLocaleString("en")} nodes, slope −${slope.toFixed(2)}`,
    };
  };
  const [ours, theirs] = [await measured(2), await measured(1)];
  return [
    {
      work: `Triangular vacancy to a relative strain error of 1e-3, \`order = 2\`: ${ours.label}`,
      peer: `Linear elements: ${theirs.label}`,
      ours,
      theirs,
    },
  ];
}
