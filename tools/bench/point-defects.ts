import { join } from "node:path";
import { mat, vec } from "@optatc/linalg";
import { REFERENCE } from "../testing/crystals.js";
import { POTENTIALS } from "../testing/programs.js";
import { lmp, onCores, optatc, type Cost, type Row } from "./measure.js";

const FILE = "Cu_mishin1.eam.alloy";
const { bulk, defects } = REFERENCE;
const TRUTH = {
  vacancy: defects.Cu_mishin1_vacancy.formation_energy,
  dumbbell: defects.Cu_mishin1_dumbbell100.formation_energy,
};

/** The commands that fill a periodic cube of `side`³ conventional cells with copper.
 They define `c_formation` atom by atom, because the total of a large cell has too few digits. */
export function copperCell(side: number): string {
  return `clear
    variable perfect delete
    variable excess delete
    units metal
    lattice fcc ${bulk[FILE].a}
    region box block 0 ${side} 0 ${side} 0 ${side}
    create_box 1 box
    create_atoms 1 box
    pair_style eam/alloy
    pair_coeff * * ${join(POTENTIALS, FILE)} Cu
    neighbor 0.2 bin
    neigh_modify every 1 delay 0 check yes
    region origin sphere 0 0 0 0.1
    group origin region origin
    compute energy all pe/atom
    compute top all reduce max c_energy
    thermo_style custom step c_top
    run 0 post no
    variable perfect equal $(c_top:%.17g)
    variable excess atom c_energy-v_perfect
    compute formation all reduce sum v_excess
    thermo_style custom step c_formation
  `;
}

/** In a larger cell, LAMMPS's line searches stall on the rounding of the total energy. */
const LARGEST_PLAIN = 50;
/** So after a few steps they are shown a constant energy, and go by the forces alone. That is far faster than FIRE. */
const BY_FORCES = `minimize 0 0 6 100
  variable nothing atom 0
  variable level atom 1e6
  fix level origin addforce v_nothing 0 0 energy v_level
  fix_modify level energy yes
  uncompute thermo_pe
  compute thermo_pe all pe fix
  min_modify line forcezero`;

/** Relaxes the defect in cells of each size within one process, and returns their formation energies. */
function relaxCells(
  kind: keyof typeof TRUTH,
  sides: number[],
  forceTolerance: number,
  cores: number,
): Cost & { energies: number[] } {
  const script = sides.map((side) => {
    const make =
      kind === "vacancy"
        ? "delete_atoms group origin"
        : `displace_atoms origin move 0.3 0 0\ncreate_atoms 1 single ${side - 0.3} 0 0`;
    return `${copperCell(side)}
      ${make}
      ${side > LARGEST_PLAIN ? BY_FORCES : ""}
      minimize 0 ${forceTolerance} 10000 100000
      print "formation $(c_formation:%.12g)"`;
  });
  const measured = lmp(script.join("\n"), cores);
  const energies = [...measured.stdout.matchAll(/^formation (\S+)$/gm)].map((match) => Number(match[1]));
  return { ...measured, energies, error: Math.abs(energies[0] - TRUTH[kind]) };
}

function ours(kind: keyof typeof TRUTH, setting: string, cores: number, more: string[] = []): Cost {
  const measured = optatc(`copper-${kind}.toml`, [setting, ...more], cores);
  return { ...measured, error: Math.abs((measured.run.formation_energy ?? NaN) - TRUTH[kind]) };
}

/** The copper vacancy at a fixed radius. */
export function vacancy(): Row[] {
  const theirs = relaxCells("vacancy", [18], 1e-4, 1);
  return [
    {
      work: "Copper vacancy, `r_core = 12`, one core",
      peer: "23,328-site cell",
      ours: ours("vacancy", "method.r_core=12", 1),
      theirs,
    },
  ];
}

/** For each accuracy, the cell and force tolerance with which LAMMPS reached it soonest. The error of a cell is 12.4 eV / sites. */
const CELLS = new Map([
  [1e-3, { side: 15, forceTolerance: 6e-3 }],
  [1e-4, { side: 32, forceTolerance: 3e-3 }],
  [1e-5, { side: 70, forceTolerance: 6.5e-4 }],
]);

/** The copper dumbbell to a tolerance, against one periodic cell. `settings` are given to `--set`. */
export function dumbbell(tolerance: number, cores: number, settings: string[] = []): Row[] {
  const { side, forceTolerance } = CELLS.get(tolerance) ?? { side: NaN, forceTolerance: NaN };
  const work = `Copper dumbbell to ${tolerance.toExponential()} eV, ${onCores(cores)}`;
  const peer = `${(4 * side ** 3).toLocaleString("en")}-site cell`;
  return [
    {
      work,
      peer,
      ours: ours("dumbbell", `method.tolerance=${tolerance}`, cores, settings),
      theirs: relaxCells("dumbbell", [side], forceTolerance, cores),
    },
  ];
}

/** The expert's route: three small cells, fitted to E + A/N + B/N^(5/3). `settings` are given to `--set`. */
export function extrapolation(settings: string[] = []): Row[] {
  const sides = [6, 8, 10];
  const cells = relaxCells("dumbbell", sides, 2e-4, 1);
  const design = mat.from(sides.map((side) => [1, side ** -3, side ** -5]));
  const [limit] = mat.apply(mat.inverse(design), vec.from(cells.energies));
  const theirs = { ...cells, error: Math.abs(limit - TRUTH.dumbbell) };
  return [
    {
      work: "Copper dumbbell to 1e-5 eV, one core",
      peer: "Three small cells, extrapolated",
      ours: ours("dumbbell", "method.tolerance=1e-5", 1, settings),
      theirs,
    },
  ];
}
