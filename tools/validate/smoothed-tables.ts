// Usage: node tools/run.mjs tools/validate/smoothed-tables.ts [FILE...]
// For each element of lammps-data whose tables are smoothed, checks that the estimate of a defect's energy covers the
// gap to LAMMPS on the file as given. It needs lmp.
import { readdirSync, readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { solveDense } from "@optatc/linalg";
import { createCrystal, InputError, loadPotential, study, type Crystal, type PointDefect } from "optatc";
import { lammps, POTENTIALS } from "../testing/programs.js";

/** LAMMPS's cells have about this many sites. */
const SITES = [500, 1400, 4000];
const RELAX = "min_style cg\nminimize 0 1e-8 5000 50000";

interface Defect {
  readonly ours: PointDefect;
  /** Makes it at the origin of a crystal with this lattice constant. */
  script(a: number): string;
}

const REMOVE = "region site sphere 0 0 0 0.1 units box\ndelete_atoms region site";
const VACANCY: Defect = { ours: { kind: "vacancy" }, script: () => REMOVE };
const dumbbell = (direction: number[]): Defect => ({
  ours: { kind: "dumbbell", direction },
  script: (a) =>
    [1, -1].reduce((script, side) => {
      const at = direction.map((x) => (0.32 * a * side * x) / Math.hypot(...direction));
      return `${script}\ncreate_atoms 1 single ${at.join(" ")} units box remap yes`;
    }, REMOVE),
});
const DEFECTS: Record<string, Defect[]> = {
  fcc: [VACANCY, dumbbell([1, 0, 0])],
  bcc: [VACANCY, dumbbell([1, 1, 1])],
  hcp: [VACANCY],
};

/** The number of sites and the formation energy in one LAMMPS cell, at the lattice constants that LAMMPS finds. */
function inCell(path: string, { lattice, element }: Crystal, defect: Defect, sites: number): number[] {
  const shape = lattice.name === "hcp" ? [1.41, 0.82, 0.87] : [1, 1, 1];
  const counts = shape.map((x) => Math.round(x * Math.cbrt(sites / (lattice.name === "bcc" ? 2 : 4))));
  const style = path.endsWith(".adp") ? "adp" : path.endsWith(".fs") ? "eam/fs" : "eam/alloy";
  const { log } = lammps(
    `units metal\nlattice ${lattice.name} ${lattice.a}\nregion box block 0 1 0 1 0 1\ncreate_box 1 box\ncreate_atoms 1 box
pair_style ${style}\npair_coeff * * table ${element}
fix free all box/relax ${lattice.name === "hcp" ? "x 0 y 0 z 0 couple xy" : "iso 0"} fixedpoint 0 0 0 nreset 1\n${RELAX}\n${RELAX}\nunfix free
replicate ${counts.join(" ")}\nrun 0\nvariable sites equal $(atoms)\nvariable each equal $(pe/atoms:%.15g)
${defect.script(lattice.a)}\n${RELAX}\nprint "Found \${sites} $(pe-atoms*v_each:%.10f)"`,
    { table: readFileSync(path, "latin1") },
  );
  return (/^Found (.*)/m.exec(log)?.[1] ?? "").split(" ").map(Number);
}

/** The crystals of a file's elements whose tables are smoothed. */
async function smoothedHosts(path: string): Promise<Crystal[]> {
  const potential = await loadPotential(path);
  return (potential.species ?? []).flatMap((element) => {
    try {
      const crystal = createCrystal({ potential, element });
      return crystal.potential.roughness?.some(({ kind, repaired }) => repaired && kind === "noise")
        ? [crystal]
        : [];
    } catch (error) {
      // An element may have no stable crystal.
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

const asked = process.argv.slice(2);
const paths =
  asked.length > 0
    ? asked.map((file) => resolve(file))
    : readdirSync(POTENTIALS)
        .filter((file) => /\.(eam(\.alloy|\.fs)?|adp)$/.test(file))
        .map((file) => resolve(POTENTIALS, file));
console.log(
  "| File | Host | Defect | LAMMPS (eV) | `optimization` | `corrected-cell` |\n|---|---|---|---|---|---|",
);
for (const path of paths) {
  for (const crystal of await smoothedHosts(path)) {
    for (const defect of DEFECTS[crystal.lattice.name]) {
      const cells = SITES.map((sites) => inCell(path, crystal, defect, sites));
      const [limit] = solveDense(
        cells.map(([sites]) => [1, 1000 / sites, (1000 / sites) ** 2]),
        cells.map(([, energy]) => energy),
      );
      const errors: string[] = [];
      for (const method of ["optimization", "corrected-cell"]) {
        const { runs } = await study(
          { crystal, defects: [defect.ours] },
          { methods: [method], tolerance: 1e-4 },
        );
        const { solution, energyErrorEstimate = NaN } = runs[runs.length - 1];
        const gap = Math.abs((solution.formationEnergy ?? NaN) - limit);
        errors.push(`${gap.toExponential(1)} ≤ ${energyErrorEstimate.toExponential(1)}`);
        if (!(gap <= energyErrorEstimate)) process.exitCode = 1;
      }
      const names = [basename(path), `${crystal.lattice.name} ${crystal.element}`, defect.ours.kind];
      console.log(`| ${[...names, limit.toFixed(6), ...errors].join(" | ")} |`);
    }
  }
}
