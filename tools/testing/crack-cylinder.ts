// A crack as people load it in LAMMPS: a cylinder of free atoms in a shell that is held at the elastic field.
import type { Vector3 } from "@optatc/core";
import { crackField, type Slit } from "@optatc/defects";
import { deformedCell, isEmptied, motifOf } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { GPA } from "@optatc/material";

/** An atom counts as slipped once it lies this many spacings from the elastic field, and this many from the tip and the faces. */
const [SLIPPED, CLEAR] = [0.25, 3.5];

/** How a cylinder is loaded. Loads are in MPa√m. */
export interface CrackCylinder {
  /** The lines that define the potential. */
  readonly pair: string;
  /** The radius of the free atoms. */
  readonly radius: number;
  readonly first: number;
  readonly step: number;
  /** The most steps. */
  readonly count: number;
}

/** The script that raises K in steps until the tip emits, and the files that it reads. */
export function loadingScript(
  slit: Slit,
  { pair, radius, first, step, count }: CrackCylinder,
): { script: string; files: Record<string, string>; atoms: number } {
  const { crystal, tip } = slit;
  const { spacing } = crystal.lattice;
  const cell = deformedCell(crystal.lattice);
  const unit = crackField({ slit, defects: [] }, 100 / GPA);
  const outer = radius + 2 * crystal.potential.cutoff;
  const [across, up] = mat.inverse(cell).map((row) => Math.ceil(outer * vec.norm(row)) + 2);
  const sites: Vector3[] = [];
  for (let i = -across; i <= across; i++)
    for (let j = -up; j <= up; j++)
      for (const { position } of motifOf(crystal)) sites.push(vec.add(mat.apply(cell, [i, j, 0]), position));
  const kept = sites.filter(
    (x) => Math.hypot(x[0] - tip[0], x[1] - tip[1]) < outer && !isEmptied(unit.seam, x),
  );
  const rows = (of: (x: Vector3) => string): string => kept.map((x, k) => `${k + 1} ${of(x)}`).join("\n");
  const box = ["x", "y"].map((axis) => `${-2 * outer} ${2 * outer} ${axis}lo ${axis}hi`).join("\n");
  // The velocities hold the field of K = 1, which a minimisation leaves alone.
  const data = `crack\n\n${kept.length} atoms\n1 atom types\n${box}\n0 ${cell[2][2]} zlo zhi\n
Atoms\n\n${rows((x) => `1 ${x.join(" ")}`)}\n\nVelocities\n\n${rows((x) => unit.displacement(x).join(" "))}\n`;
  const [x, y] = tip;
  const clear = CLEAR * spacing;
  const script = `units metal
    boundary f f p
    read_data data
    ${pair}
    neighbor 0.5 bin
    neigh_modify delay 0
    region outside cylinder z ${x} ${y} ${radius} INF INF side out
    region near cylinder z ${x} ${y} ${clear} INF INF
    region faces block INF ${x} ${y - clear} ${y + clear} INF INF
    region skin union 2 near faces
    group held region outside
    group skin region skin
    group watched subtract all held skin
    fix hold held setforce 0 0 0
    compute moved all displace/atom
    variable k equal 0
    variable rise equal ${first}
    ${["x", "y", "z"].map((axis) => `variable d${axis} atom v_rise*v${axis}`).join("\n")}
    variable off atom sqrt((c_moved[1]-v_k*vx)^2+(c_moved[2]-v_k*vy)^2+(c_moved[3]-v_k*vz)^2)
    compute slip watched reduce max v_off
    thermo_style custom step pe c_slip
    min_modify line quadratic
    variable n loop ${count}
    label load
    variable k equal $(v_k+v_rise)
    displace_atoms all move v_dx v_dy v_dz units box
    minimize 0 1e-4 20000 100000
    print "load $(v_k) $(c_slip)"
    if "$(c_slip) > ${SLIPPED * spacing}" then "print 'emits at $(v_k)'" quit
    variable rise equal ${step}
    next n
    jump SELF load`;
  return { script, files: { data }, atoms: kept.length };
}

/** The first load at which the tip had emitted, from what LAMMPS printed. */
export function emissionIn(log: string): number {
  return Number(/^emits at (\S+)/m.exec(log)?.[1]);
}
