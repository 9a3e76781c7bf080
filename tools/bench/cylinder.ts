import type { Vector3 } from "@optatc/core";
import { deformedCell, SiteIndex, type Dislocation } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { measureErrors } from "../../packages/methods/coupling/src/accuracy/errors.js";
import type { Field } from "../../packages/methods/coupling/src/observables/field.js";
import type { Measured } from "./measure.js";

/** A cylinder of free atoms around a dislocation, in a shell that is held at the elastic field. */
export interface Cylinder {
  /** The lines that define the potential. */
  readonly pair: string;
  readonly radius: number;
  readonly forceTolerance: number;
}

/** A relaxed cylinder. Its `error` is that of its strain. */
export interface Relaxed extends Measured {
  readonly error: number;
  readonly atoms: number;
  readonly forceCalls: number;
}

/**
 * Relaxes a cylinder with the LAMMPS that `run` starts, and judges it by a far finer field. Conjugate gradients stall on the
 * rounding of the energy, and are slower when led by the forces alone, so it uses FIRE.
 */
export function relaxCylinder(
  dislocation: Dislocation,
  { pair, radius, forceTolerance }: Cylinder,
  reference: Field,
  run: (script: string, files: Record<string, string>) => Measured,
): Relaxed {
  const { crystal, centre } = dislocation;
  const cell = deformedCell(crystal.lattice);
  const outer = radius + 2 * crystal.potential.cutoff;
  const [across, up] = mat.inverse(cell).map((row) => Math.ceil(outer * vec.norm(row)) + 1);
  const sites = new SiteIndex();
  const starts: Vector3[] = [];
  const rows: string[] = [];
  for (let i = -across; i <= across; i++) {
    for (let j = -up; j <= up; j++) {
      const x = mat.apply(cell, [i, j, 0]);
      if (Math.hypot(x[0] - centre[0], x[1] - centre[1]) >= outer) continue;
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
    region outside cylinder z ${centre[0]} ${centre[1]} ${radius} INF INF side out
    group held region outside
    fix hold held setforce 0 0 0
    min_style fire
    timestep 0.005
    min_modify tmax 4
    minimize 0 ${forceTolerance} 100000 1000000
    write_dump all custom output xu yu zu modify sort id format float %.12g`;
  const measured = run(script, { data });
  const corrector = measured.output
    .trim()
    .split("\n")
    .slice(9)
    .map((line, k) => vec.sub(vec.from(line.trim().split(/\s+/).map(Number)), starts[k]));
  const valueAt: Field["valueAt"] = (i, j, k, out) => {
    out.set(corrector[sites.find(i, j, k)] ?? vec.zero);
    return true;
  };
  return {
    ...measured,
    error: measureErrors({ decomposition: reference.decomposition, valueAt }, reference).energyNorm,
    atoms: rows.length,
    forceCalls: Number(/force evaluations = \d+ (\d+)/.exec(measured.stdout)?.[1]),
  };
}
