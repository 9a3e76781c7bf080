import { vec } from "@optatc/linalg";
import type { Crystal } from "@optatc/lattice";
import type { Problem } from "../problem.js";
import type { ClosedForm, Contribution } from "../reference.js";
import { fieldKeeps } from "./fields.js";

/** The paper's exact solution, u = amplitude · x · (1 + |x|²)^(−γ/2), in any dimension. */
function paperSolution(amplitude: number, gamma: number, dimension: number): ClosedForm {
  return {
    value: (x) => vec.scale(x, amplitude * (1 + vec.dot(x, x)) ** (-gamma / 2)),
    gradient(x, out) {
      const base = 1 + vec.dot(x, x);
      const scale = amplitude * base ** (-gamma / 2);
      for (let i = 0; i < dimension; i++) {
        for (let j = 0; j < dimension; j++)
          out[3 * i + j] = scale * (Number(i === j) - (gamma * x[i] * x[j]) / base);
      }
      return out;
    },
  };
}

/** The forces of a manufactured solution. It is the exact one unless something else loads the crystal. */
export function manufacturedPart({ load, body }: Problem, { lattice }: Crystal): Contribution | undefined {
  if (!load?.manufactured) return undefined;
  const { amplitude, gamma } = load.manufactured;
  const solution = paperSolution(amplitude, gamma, lattice.dimension);
  const alone = !load.force && !load.points?.length && !body?.displacement;
  return {
    centres: [vec.zero],
    loads: [(target): void => target.hold(solution)],
    prescribed: body && solution.value,
    exact: alone ? solution.value : undefined,
    demands: { decay: gamma },
    keeps: fieldKeeps(solution.value),
  };
}
