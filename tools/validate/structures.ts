// Usage: node tools/run.mjs tools/validate/structures.ts
// Checks builders and structures against LAMMPS: its converged void, and defects that it has shaken or relaxed itself.
import assert from "node:assert/strict";
import { createCrystal, parseStructure, study, type PointDefect, type Solution } from "optatc";
import { potentialFile, referenceText } from "../testing/crystals.js";
import { lammps, POTENTIALS } from "../testing/programs.js";

const iron = createCrystal({ potential: potentialFile("Fe_mm.eam.fs") });
const copper = createCrystal({ potential: potentialFile("Cu_mishin1.eam.alloy") });

async function relax(defect: PointDefect, tolerance: number, crystal = iron): Promise<Solution> {
  const { runs, toleranceMet } = await study({ crystal, defects: [defect] }, { tolerance, threads: 1 });
  const { solution } = runs[runs.length - 1];
  assert(toleranceMet && solution.stable);
  return solution;
}

function check(name: string, value = NaN, expected: number, tolerance: number): void {
  console.log(`${name}: ${value.toFixed(6)}, against ${expected.toFixed(6)}`);
  assert(Math.abs(value - expected) <= tolerance, `${name} is off by more than ${tolerance}`);
}

const POTENTIAL = `pair_style eam/fs\npair_coeff * * ${POTENTIALS}/Fe_mm.eam.fs Fe`;
const HEAT = "velocity all create 600 1\nfix heat all nvt temp 300 300 0.1\nrun 300\nunfix heat";
const DUMP = "write_dump all atom output";

// The void lies on the box's corner, in a crystal that is turned and at its lattice constant for 300 K.
const shaken = lammps(`units metal
lattice bcc 2.865 orient x 1 1 0 orient y -1 1 2 orient z 1 -1 1
region box block 0 $(7*sqrt(2)*2.865) 0 $(4*sqrt(6)*2.865) 0 $(6*sqrt(3)*2.865) units box
create_box 1 box\ncreate_atoms 1 box\n${POTENTIAL}
variable hollow atom (x-lx*round(x/lx))^2+(y-ly*round(y/ly))^2+(z-lz*round(z/lz))^2<9
group hollow variable hollow\ndelete_atoms group hollow\n${HEAT}\n${DUMP}\n`);
const { defects } = JSON.parse(referenceText("cells.json")) as {
  defects: { kind: string; excess_energy: number }[];
};
const reference = defects.find(({ kind }) => kind === "void")?.excess_energy ?? NaN;
const built = await relax({ kind: "void", count: 15 }, 1e-5);
const dumped = await relax({ kind: "structure", atoms: parseStructure(shaken.output, "dump") }, 1e-5);
check("Void, built", built.excessEnergy, reference, 2e-5);
check("Void, from a dump", dumped.excessEnergy, reference, 2e-5);

// Three interstitials have many minima. LAMMPS finds one in two cells, and the second is shaken before it is embedded.
const cluster = (cells: number, after: string): { energy: number; dump: string } => {
  const { log, output } = lammps(`units metal\nlattice bcc ${iron.lattice.a}
region box block 0 ${cells} 0 ${cells} 0 ${cells}\ncreate_box 1 box\ncreate_atoms 1 box\n${POTENTIAL}
run 0\nvariable site equal $(pe/atoms)
create_atoms 1 single 0.31 0.33 0.04\ncreate_atoms 1 single 0.79 0.23 0.56\ncreate_atoms 1 single 0.35 0.28 1.02
min_modify dmax 0.02\nminimize 0 1e-5 5000 50000\nprint "Formation $(pe-atoms*v_site)"\n${after}\n`);
  return { energy: Number(/^Formation (\S+)/m.exec(log)?.[1]), dump: output };
};
const cool = "velocity all create 200 1\nfix heat all nve\nrun 100";
const [small, large] = [cluster(10, `${cool}\n${DUMP}`), cluster(16, "")];
const limit = large.energy + (large.energy - small.energy) / (1.6 ** 3 - 1);
const embedded = await relax({ kind: "structure", atoms: parseStructure(small.dump, "dump") }, 1e-3);
check("Three interstitials, from a dump", embedded.formationEnergy, limit, 3e-3);

// A closed loop changes the volume by about b · A, which is one atomic volume for each atom.
for (const [type, sign] of [
  ["interstitial", 1],
  ["vacancy", -1],
] as const) {
  const { relaxationVolume = NaN } = await relax(
    { kind: "loop", type, burgers: [1 / 3, 1 / 3, 1 / 3], count: 37 },
    0.1,
    copper,
  );
  check(
    `Frank ${type} loop, volumes an atom`,
    relaxationVolume / (37 * (copper.lattice.a ** 3 / 4)),
    sign,
    0.35,
  );
}
