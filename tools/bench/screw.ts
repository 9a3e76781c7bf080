import type { Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { solve } from "@optatc/studies";
import { createDislocation } from "@optatc/defects";
import { deformedCell, SiteIndex } from "@optatc/lattice";
import { auto as solver } from "@optatc/solvers";
import { fieldOf, type Field } from "../../packages/coupling/src/observables/field.js";
import { measureErrors } from "../../packages/coupling/src/accuracy/errors.js";
import { material } from "../validate/dislocations-lammps.js";
import { lmp, onCores, optatc, type Row } from "./measure.js";

/** For each strain error in Å, the free radius and force tolerance with which LAMMPS reached it soonest. Its conjugate gradients stall
 short of that, on the rounding of the energy, and are slower when led by the forces alone, so it uses FIRE. */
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

  const cell = deformedCell(dislocation.crystal.lattice);
  const outer = radius + 2 * crystal.potential.cutoff;
  const [across, up] = mat.inverse(cell).map((row) => Math.ceil(outer * vec.norm(row)) + 1);
  const sites = new SiteIndex();
  const starts: Vector3[] = [];
  const rows: string[] = [];
  for (let i = -across; i <= across; i++) {
    for (let j = -up; j <= up; j++) {
      const x = mat.apply(cell, [i, j, 0]);
      const distance = Math.hypot(x[0] - dislocation.centre[0], x[1] - dislocation.centre[1]);
      if (distance >= outer) continue;
      const start = vec.add(x, dislocation.displacement(x));
      starts.push(start);
      rows.push(`${sites.add(i, j, 0) + 1} 1 ${start.join(" ")}`);
    }
  }
  const box = ["x", "y"].map((axis) => `${-outer - 5} ${outer + 5} ${axis}lo ${axis}hi`).join("\n");
  const data = `screw\n\n${rows.length} atoms\n1 atom types\n${box}\n0 ${cell[2][2]} zlo zhi\n\nAtoms\n\n${rows.join("\n")}\n`;
  const script = `units metal
    boundary f f p
    processors * * 1
    read_data data
    ${pair}
    neighbor 0.3 bin
    region outside cylinder z ${dislocation.centre[0]} ${dislocation.centre[1]} ${radius} INF INF side out
    group held region outside
    fix hold held setforce 0 0 0
    min_style fire
    timestep 0.005
    min_modify tmax 4
    minimize 0 ${forceTolerance} 100000 1000000
    write_dump all custom output xu yu zu modify sort id format float %.12g`;
  const theirs = lmp(script, cores, { data });
  const relaxed = theirs.output.trim().split("\n").slice(9);
  const corrector = relaxed.map((line, k) =>
    vec.sub(vec.from(line.trim().split(/\s+/).map(Number)), starts[k]),
  );
  const valueAt: Field["valueAt"] = (i, j, k, out) => {
    out.set(corrector[sites.find(i, j, k)] ?? vec.zero);
    return true;
  };
  const clampedError = measureErrors(
    { decomposition: reference.decomposition, valueAt },
    reference,
  ).energyNorm;

  const ours = optatc("iron-screw.toml", [`method.tolerance=${tolerance}`], cores);
  const same = await solve(
    { crystal, dislocation },
    { solver, coreRadius: ours.run.r_core, atomisticRadius: ours.run.r_atomistic },
  );
  return [
    {
      work: `Iron screw to ${tolerance.toExponential()} Å, ${onCores(cores)}`,
      peer: `Clamped cylinder of ${rows.length.toLocaleString("en")} atoms`,
      ours: { ...ours, error: measureErrors(fieldOf(same), reference).energyNorm },
      theirs: { ...theirs, error: clampedError },
      target,
    },
  ];
}
