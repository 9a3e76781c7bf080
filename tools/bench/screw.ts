import { solve, study } from "@optatc/studies";
import { createDislocation } from "@optatc/defects";
import { auto as solver } from "@optatc/solvers";
import { fieldOf } from "../../packages/methods/coupling/src/observables/field.js";
import { measureErrors } from "../../packages/methods/coupling/src/accuracy/errors.js";
import { material } from "../validate/dislocations-lammps.js";
import { relaxCylinder, type Relaxed } from "./cylinder.js";
import { lmp, onCores, optatc, type Cost, type Row } from "./measure.js";

/** The strain error in Å. */
const TOLERANCE = 3e-3;
/** The free radius and force tolerance with which LAMMPS reached it soonest. */
const WHOLE = { radius: 780, forceTolerance: 3e-5 };
/** The radii of the cylinders that stand for that one. */
const SMALLER = [260, 390];
const REFERENCE_RADIUS = 80;

/** The cylinder that would reach the tolerance. Its error falls like 1 / R, and its time grows as it did, but no faster than R³. */
function extrapolated([small, large]: readonly Relaxed[]): Cost & { atoms: number } {
  const power = Math.log(large.seconds / small.seconds) / Math.log(SMALLER[1] / SMALLER[0]);
  const growth = large.error / TOLERANCE;
  return {
    seconds: large.seconds * growth ** Math.min(3, power),
    atoms: Number((large.atoms * growth ** 2).toPrecision(2)),
    error: TOLERANCE,
  };
}

/**
 * The ½⟨111⟩ screw in iron to a strain error, against one clamped cylinder. Both are judged by a far finer coupled run.
 * @param whole - Runs that cylinder, for some minutes, and not two smaller ones.
 */
export async function screw(cores: number, whole = false): Promise<Row[]> {
  const { crystal, pair } = material("Fe_mm.eam.fs");
  const dislocation = createDislocation(crystal, { burgers: [0.5, 0.5, 0.5], line: [1, 1, 1] });
  const problem = { crystal, dislocation };
  const reference = fieldOf(await solve(problem, { solver, coreRadius: REFERENCE_RADIUS, order: 2 }));
  const cylinders = (whole ? [WHOLE.radius] : SMALLER).map((radius) => {
    // This keeps the iteration's share of the error the same.
    const forceTolerance = WHOLE.forceTolerance * (WHOLE.radius / radius) ** 2;
    return relaxCylinder(dislocation, { pair, radius, forceTolerance }, reference, (script, files) =>
      lmp(script, cores, files, false),
    );
  });
  const theirs = whole ? cylinders[0] : extrapolated(cylinders);
  const [atoms, ...run] = [theirs, ...cylinders].map((cylinder) => cylinder.atoms.toLocaleString("en"));

  const ours = optatc("iron-screw.toml", [`method.tolerance=${TOLERANCE}`], cores);
  const { runs } = await study(problem, { solver, tolerance: TOLERANCE });
  const state = runs[runs.length - 1].solution.state?.();
  if (!state) throw new TypeError("The solution has no displacements.");
  const field = { decomposition: reference.decomposition, valueAt: state.valueAt.bind(state) };
  return [
    {
      work: `Iron screw to ${TOLERANCE.toExponential()} Å, ${onCores(cores)}`,
      peer: `Clamped cylinder of ${atoms} atoms${whole ? "" : `, extrapolated from ${run.join(" and ")}`}`,
      ours: { ...ours, error: measureErrors(field, reference).energyNorm },
      theirs,
    },
  ];
}
