import { InputError, type Equilibrium, type FieldAtoms, type Monitor, type Search } from "@optatc/core";
import { positionKey, vec } from "@optatc/linalg";
import { climb } from "./climb.js";
import { drag } from "./drag.js";
import { assumedMode, lowestMode, type Mode } from "./mode.js";
import { engage } from "./monitor.js";
import { stabilityOf, type Stability } from "./stability.js";
import { onPlane } from "./views.js";

/** The test for a second unstable direction pushes on this many nodes, those that the first moves most. */
const TESTED_NODES = 150;

/** The free atoms' nodes, each with a text that is the same at every size. */
function namedNodes({ positions, nodes, free }: FieldAtoms): [string, number][] {
  return [...free.keys()]
    .filter((atom) => free[atom])
    .map((atom) => [positionKey(vec.at(positions, atom)), nodes[atom]]);
}

/**
 * Tests for unstable directions other than a mode, so that the verdict `minimum` means exactly one. By Sylvester's law
 * of inertia, the Hessian has as many as it has on the plane conjugate to the mode.
 */
export async function stabilityBeside(
  problem: Equilibrium,
  field: Float64Array,
  start: Mode,
  monitor: Monitor,
): Promise<Stability> {
  const { direction, force, curvature } = await lowestMode(problem, field, start, monitor);
  if (!(curvature < 0)) return { kind: "unknown", reason: "no direction of negative curvature was found" };
  const motion = Float64Array.from({ length: problem.size / 3 }, (_, node) =>
    vec.norm(vec.at(direction, node)),
  );
  const nodes = Int32Array.from(motion.keys()).sort((a, b) => motion[b] - motion[a]);
  return stabilityOf(onPlane(problem, force), field, nodes.subarray(0, TESTED_NODES), monitor);
}

/** Follows one saddle through any energies of the same atoms, of whatever size, by carrying its mode from each to the next. */
export class SaddleSearch {
  private pushes = new Map<string, readonly number[]>();
  private curvature = 0;

  /** @param mode - The unstable mode in `problem`. */
  constructor(problem: Equilibrium, mode: Mode) {
    this.keep(problem, mode);
  }

  /** Leads a field near the saddle to it. */
  readonly search: Search = async (problem, field, tolerance, monitor, stage) => {
    await engage(problem.precondition, monitor, stage);
    const start = this.modeIn(problem);
    const origin = field.slice();
    let top = await climb(problem, field, start, tolerance, monitor, stage);
    if (!top) {
      field.set(origin);
      if (await drag(problem, field, start, monitor, stage))
        top = await climb(problem, field, start, tolerance, monitor, stage);
    }
    if (!top) return monitor.fail("The saddle was lost at this size", "Start from a larger one");
    if (top.mode !== start) this.keep(problem, top.mode);
    return top.energy;
  };

  /** Tests the saddle at `field` for further unstable directions. The verdict `minimum` means that it has none. */
  async stability(problem: Equilibrium, field: Float64Array, monitor: Monitor): Promise<Stability> {
    await engage(problem.precondition, monitor, "stability");
    return stabilityBeside(problem, field, this.modeIn(problem), monitor);
  }

  private keep(problem: Equilibrium, { push, curvature }: Mode): void {
    this.pushes = new Map(namedNodes(atomsOf(problem)).map(([name, node]) => [name, vec.at(push, node)]));
    this.curvature = curvature / problem.stiffness;
  }

  private modeIn(problem: Equilibrium): Mode {
    const push = new Float64Array(problem.size);
    for (const [name, node] of namedNodes(atomsOf(problem))) push.set(this.pushes.get(name) ?? [], 3 * node);
    return assumedMode(problem, push, this.curvature * problem.stiffness);
  }
}

/** The atoms of an energy that a barrier is sought in. */
export function atomsOf(problem: Equilibrium): FieldAtoms {
  if (problem.atoms) return problem.atoms();
  throw new InputError(
    "This method searches an energy that does not name its atoms, so it cannot give a barrier.",
  );
}
