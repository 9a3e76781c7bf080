import { readFileSync } from "node:fs";
import { join } from "node:path";
import { material } from "../validate/dislocations-lammps.js";
import { lmp, OPTATC, ROOT, type Cost, type Row } from "./measure.js";
import { experiment } from "./release.js";

const TOLERANCE = 1e-2;
/** The cells that LAMMPS runs, in conventional cells along each side. The loop is 6 across. */
const SIDES = [14, 20];
/** Each atom of a dumbbell starts this far from its site along each axis, in lattice constants. */
const HALF = 0.18;

/** Relaxes the dumbbells at `sites` in a periodic cube. */
function relaxCell(sites: readonly number[][], side: number): Cost & { energy: number; count: number } {
  const { crystal, pair } = material("W_zhou.eam.alloy");
  const vacate = sites.map(
    (site, k) => `region site${k} sphere ${site.join(" ")} 0.05\ndelete_atoms region site${k}`,
  );
  const fill = sites.flatMap((site) =>
    [HALF, -HALF].map((shift) => `create_atoms 1 single ${site.map((x) => x + shift).join(" ")}`),
  );
  const measured = lmp(
    `units metal
    lattice bcc ${crystal.lattice.a}
    region box block ${[0, 1, 2].map(() => `${-side / 2} ${side / 2}`).join(" ")}
    create_box 1 box
    create_atoms 1 box
    ${pair}
    neighbor 0.3 bin
    neigh_modify every 1 delay 0 check yes
    run 0 post no
    variable perfect equal $(pe/atoms:%.17g)
    ${[...vacate, ...fill].join("\n")}
    minimize 0 1e-2 10000 100000
    print "formation $(pe-atoms*v_perfect:%.12g)"`,
    1,
    {},
    false,
  );
  const energy = Number(/^formation (\S+)$/m.exec(measured.stdout)?.[1]);
  return { ...measured, energy, count: 2 * side ** 3 };
}

/**
 * A loop of 37 dumbbells in tungsten. The cell that reaches the tolerance would run for many minutes, so its size follows from
 * the 1/N error of two small ones, and its cost is taken to grow only like N. That favours LAMMPS, whose steps also grow in number.
 */
export function loop(): Row[] {
  const text = readFileSync(join(ROOT, "reference", "loop-37.toml"), "utf8");
  const sites = [...text.matchAll(/^at ?= ?(.*)$/gm)].map((match) => JSON.parse(match[1]) as number[]);
  const [small, large] = SIDES.map((side) => relaxCell(sites, side));
  const needed = Math.abs(small.energy - large.energy) / (1 / small.count - 1 / large.count) / TOLERANCE;
  return [
    {
      work: "Tungsten loop of 37 dumbbells to 1e-2 eV, one core",
      peer: `A cell of ${Number(needed.toPrecision(2)).toLocaleString("en")} sites, extrapolated from ${large.count.toLocaleString("en")}`,
      ours: experiment(OPTATC, `${text}\n[method]\nkind = "optimization"\ntolerance = ${TOLERANCE}`, false),
      theirs: { seconds: (large.seconds * needed) / large.count, error: TOLERANCE },
    },
  ];
}
