import { solve } from "@optatc/studies";
import { createDislocation } from "@optatc/defects";
import { auto as solver } from "@optatc/solvers";
import { fieldOf } from "../../packages/coupling/src/observables/field.js";
import { measureErrors } from "../../packages/coupling/src/accuracy/errors.js";
import { material } from "../validate/dislocations-lammps.js";
import { relaxCylinder } from "./cylinder.js";
import { lmp, onCores, optatc, type Row } from "./measure.js";

/** For each strain error in Å, the free radius and force tolerance with which LAMMPS reached it soonest. */
const CYLINDERS = new Map([[3e-3, { radius: 780, forceTolerance: 3e-5 }]]);
const REFERENCE_RADIUS = 100;

/** The ½⟨111⟩ screw in iron to a strain error, against one clamped cylinder. Both are judged by a far finer coupled run. */
export async function screw(
  tolerance: number,
  cores: number,
  target?: number,
  cylinder = CYLINDERS.get(tolerance),
): Promise<Row[]> {
  const { radius, forceTolerance } = cylinder ?? { radius: NaN, forceTolerance: NaN };
  const { crystal, pair } = material("Fe_mm.eam.fs");
  const dislocation = createDislocation(crystal, { burgers: [0.5, 0.5, 0.5], line: [1, 1, 1] });
  const reference = fieldOf(
    await solve({ crystal, dislocation }, { solver, coreRadius: REFERENCE_RADIUS, overlapRatio: 1.5 }),
  );

  const theirs = relaxCylinder(dislocation, { pair, radius, forceTolerance }, reference, (script, files) =>
    lmp(script, cores, files),
  );

  const ours = optatc("iron-screw.toml", [`method.tolerance=${tolerance}`], cores);
  const same = await solve(
    { crystal, dislocation },
    { solver, coreRadius: ours.run.r_core, atomisticRadius: ours.run.r_atomistic },
  );
  return [
    {
      work: `Iron screw to ${tolerance.toExponential()} Å, ${onCores(cores)}`,
      peer: `Clamped cylinder of ${theirs.atoms.toLocaleString("en")} atoms`,
      ours: { ...ours, error: measureErrors(fieldOf(same), reference).energyNorm },
      theirs,
      target,
    },
  ];
}
