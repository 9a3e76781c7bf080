import { InputError } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import type { Crystal, Lattice } from "@optatc/lattice";
import type { Load, Problem } from "../problem.js";
import type { ClosedForm, Contribution, Field3 } from "../reference.js";
import { checkedField, fieldKeeps } from "./fields.js";

/** The step of a difference, as a share of the distance from the origin. It leaves about 1e-10 of a gradient. */
const STEP = 1e-5;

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

/** A displacement whose gradient is taken by central differences. */
function differenced(value: Field3, { dimension, spacing }: Lattice): ClosedForm {
  return {
    value,
    gradient(x, out) {
      const step = STEP * (spacing + vec.norm(x));
      mat.identity.slice(0, dimension).forEach((axis, j) => {
        const rise = vec.sub(value(vec.add(x, axis, step)), value(vec.add(x, axis, -step)));
        rise.forEach((entry, i) => (out[3 * i + j] = entry / (2 * step)));
      });
      return out;
    },
  };
}

/** The paper's solution or the user's own, with the rate at which its strain decays. */
function solutionOf({ manufactured, exact }: Load, lattice: Lattice): [ClosedForm, number] | [] {
  if (manufactured && exact) throw new InputError("Give load.manufactured or load.exact, not both.");
  if (exact)
    return [
      differenced(checkedField(exact.displacement, "load.exact.displacement", lattice), lattice),
      exact.gamma,
    ];
  if (!manufactured) return [];
  return [paperSolution(manufactured.amplitude, manufactured.gamma, lattice.dimension), manufactured.gamma];
}

/** The forces of a manufactured solution. It is the exact one unless something else loads the crystal. */
export function manufacturedPart(
  { load = {}, body }: Problem,
  { lattice }: Crystal,
): Contribution | undefined {
  const [solution, gamma] = solutionOf(load, lattice);
  if (!solution) return undefined;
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
