import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Vector3 } from "@optatc/core";
import { createDislocation, type Problem } from "@optatc/defects";
import { deformedCell, type Crystal, type Dislocation } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { auto as solver } from "@optatc/solvers";
import { barrier, type BarrierOptions } from "@optatc/studies";
import type { Result } from "optatc";
import { asEngine, nativePotential } from "../testing/hosts.js";
import { material } from "../validate/dislocations-lammps.js";
import { lmp, measure, OPTATC, ROOT, type Measured, type Row } from "./measure.js";

/** The error that both sides must reach, in eV. */
const TOLERANCE = 1e-4;
/** Copper's smallest cubic cell whose barrier is within it (five cells miss by 1.2e-4 eV), the fewest replicas, and a loose force. */
const COPPER = { cells: 6, replicas: 3, forceTolerance: 1e-2 };
/**
 * The same for the screw. With four or five replicas the band misses its humps. Its error is 9e-5 eV here, and
 * 3.1e-4 eV at 32 Å. A force of 3e-3 eV/Å needs a radius of 75 Å, and takes about as long.
 */
const SCREW = { radius: 62, replicas: 7, forceTolerance: 1e-3 };
/** The screw's barrier by the coupling at r_core = 94 Å, where its estimate is under 1e-6 eV. */
const PEIERLS = 0.0108906;

const reference = (): { barriers: { host: string; barrier: number }[] } =>
  JSON.parse(readFileSync(join(ROOT, "reference", "cells.json"), "utf8"));

const screwIn = (crystal: Crystal): Dislocation =>
  createDislocation(crystal, { burgers: [0.5, 0.5, 0.5], line: [1, 1, 1] });

/** What a run of LAMMPS's climbing-image band cost, and the barrier that it gave. */
export interface Band extends Measured {
  readonly barrier: number;
  readonly forceCalls: number;
}

/** Runs `neb` on one core. Its replicas are MPI ranks, which are told to yield while they wait. */
function neb(setUp: string, replicas: number, forceTolerance: number, files: Record<string, string>): Band {
  const script = `${setUp}
    fix band free neb 1.0
    min_style fire
    timestep 0.005
    min_modify tmax 4
    neb 0 ${forceTolerance} 200 2000 10 final final`;
  const launcher = [
    "mpirun",
    ...(process.getuid?.() === 0 ? ["--allow-run-as-root"] : []),
    "--oversubscribe",
    "--bind-to",
    "none",
  ];
  const flags = [
    "-sf",
    "opt",
    "-partition",
    `${replicas}x1`,
    "-log",
    "none",
    "-plog",
    "none",
    "-pscreen",
    "none",
    "-in",
    "script",
  ];
  const measured = measure(
    [...launcher, "--mca", "mpi_yield_when_idle", "1", "-np", String(replicas), "lmp", ...flags],
    1,
    { ...files, script },
  );
  // A line of progress has the step first and the forward barrier seventh.
  const last = measured.stdout.trim().split("\n").at(-1)?.trim().split(/\s+/).map(Number) ?? [];
  return {
    ...measured,
    megabytes: replicas * (measured.megabytes ?? 0),
    barrier: last[6],
    forceCalls: replicas * last[0],
  };
}

/** The atoms' list as `neb` takes a final state, and as a data file. */
function filesOf(box: string, first: readonly Vector3[], second: readonly Vector3[]): Record<string, string> {
  return {
    data: `atoms\n\n${first.length} atoms\n1 atom types\n${box}\n\nAtoms\n\n${first.map((x, k) => `${k + 1} 1 ${x.join(" ")}`).join("\n")}\n`,
    final: `${second.length}\n${second.map((x, k) => `${k + 1} ${x.join(" ")}`).join("\n")}\n`,
  };
}

/** Relaxes both states, and runs the band between them. The time is that of all three runs. */
function band(setUp: string, box: string, ends: Vector3[][], replicas: number, forceTolerance: number): Band {
  const relax = `${setUp}
    min_style cg
    minimize 0 ${forceTolerance / 10} 10000 100000
    write_dump all custom output xu yu zu modify sort id format float %.12g`;
  const runs = ends.map((atoms) => lmp(relax, 1, filesOf(box, atoms, [])));
  const [first, second] = runs.map(({ output }) =>
    output
      .trim()
      .split("\n")
      .slice(9)
      .map((line) => vec.from(line.trim().split(/\s+/).map(Number))),
  );
  const found = neb(setUp, replicas, forceTolerance, filesOf(box, first, second));
  const calls = runs.map(({ stdout }) => Number(/force evaluations = \d+ (\d+)/.exec(stdout)?.[1]));
  return {
    ...found,
    seconds: found.seconds + runs[0].seconds + runs[1].seconds,
    forceCalls: found.forceCalls + calls[0] + calls[1],
  };
}

/** The band of copper's vacancy hop in a cubic cell. */
export function copperBand({ cells, replicas, forceTolerance } = COPPER): Band {
  const { crystal, pair } = material("Cu_mishin1.eam.alloy");
  const { a } = crystal.lattice;
  const halves = [...Array(2 * cells).keys()];
  const sites = halves
    .flatMap((i) => halves.flatMap((j) => halves.map((k): Vector3 => [i, j, k])))
    .filter(([i, j, k]) => (i + j + k) % 2 === 0 && i + j + k > 0);
  const hopped = sites.map((site) => (site.join() === "1,1,0" ? vec.zero : site));
  const box = ["x", "y", "z"].map((axis) => `${-a / 4} ${(cells - 0.25) * a} ${axis}lo ${axis}hi`).join("\n");
  const setUp = `units metal\natom_modify map array\nread_data data\n${pair}\nneighbor 0.5 bin\ngroup free type 1`;
  const ends = [sites, hopped].map((list) => list.map((site) => vec.scale(site, a / 2)));
  return band(setUp, box, ends, replicas, forceTolerance);
}

/** The band of iron's screw in a clamped cylinder. Each replica holds its own rim, between those of the two ends. */
export function screwBand({ radius, replicas, forceTolerance } = SCREW): Band {
  const { crystal, pair } = material("Fe_mm.eam.fs");
  const dislocation = screwIn(crystal);
  const cell = deformedCell(dislocation.crystal.lattice);
  const middle = vec.add(dislocation.centre, [cell[0][0] / 2, 0, 0]);
  const outer = radius + 2 * crystal.potential.cutoff;
  const [across, up] = mat.inverse(cell).map((row) => Math.ceil(outer * vec.norm(row)) + 2);
  const span = (most: number): number[] => Array.from({ length: 2 * most + 1 }, (_, k) => k - most);
  const distance = ([x, y]: Vector3): number => Math.hypot(x - middle[0], y - middle[1]);
  const sites = span(across)
    .flatMap((i) => span(up).map((j) => mat.apply(cell, [i, j, 0])))
    .filter((site) => distance(site) < outer)
    .map(([x, y, z]): Vector3 => [x, y, z - cell[2][2] * Math.floor(z / cell[2][2])])
    .sort((p, q) => distance(p) - distance(q));
  const ends = [0, cell[0][0]].map((shift) =>
    sites.map((site) => vec.add(site, dislocation.displacement(vec.sub(site, [shift, 0, 0])))),
  );
  const box = `${["x", "y"].map((axis) => `${-outer - 9} ${outer + 9} ${axis}lo ${axis}hi`).join("\n")}\n0 ${cell[2][2]} zlo zhi`;
  const setUp = `units metal
    boundary f f p
    atom_modify map array
    read_data data
    ${pair}
    neighbor 0.3 bin
    group held id > ${sites.filter((site) => distance(site) < radius).length}
    group free subtract all held
    fix hold held setforce 0 0 0`;
  return band(setUp, box, ends, replicas, forceTolerance);
}

/** How many force calls on over 100 atoms a barrier takes, set-up included, if the potential is behind an engine's contract. */
async function forceCalls(
  file: string,
  problemOf: (crystal: Crystal) => Problem,
  options: Partial<BarrierOptions>,
): Promise<number> {
  let calls = 0;
  const potential = asEngine(nativePotential(file), (answer) => {
    calls += Number(answer.forces.length > 300);
    return answer;
  });
  const { lattice, element } = createCrystal({ potential: nativePotential(file) });
  await barrier(problemOf(createCrystal({ potential, lattice: lattice.name, element })), {
    ...options,
    tolerance: TOLERANCE,
    solver,
  });
  return calls;
}

/** Runs `optatc barrier`, and measures its error. */
function ours(args: string[], exact: number): Row["ours"] {
  const measured = measure([
    ...OPTATC,
    "barrier",
    ...args,
    "--tolerance",
    String(TOLERANCE),
    "--threads",
    "1",
    "--json",
  ]);
  return {
    ...measured,
    error: Math.abs(((JSON.parse(measured.stdout) as Result).barrier?.energy ?? NaN) - exact),
  };
}

/** Copper's vacancy barrier by both methods, against `neb` in the smallest cell that reaches the tolerance. */
export async function vacancyBarrier(): Promise<Row[]> {
  const exact = reference().barriers.find(({ host }) => host === "Cu")?.barrier ?? NaN;
  const theirs = copperBand();
  const rows: Row[] = [];
  for (const method of ["corrected-cell", "optimization"]) {
    const final = [{ kind: "vacancy" as const, at: [0.5, 0.5, 0] }];
    const calls = await forceCalls(
      "Cu_mishin1.eam.alloy",
      (crystal) => ({ crystal, defects: [{ kind: "vacancy" }] }),
      { method, final },
    );
    rows.push({
      work: `Copper vacancy's barrier to 1e-4 eV by ${method}, one core (${calls} force calls with an engine)`,
      peer: `neb in ${(4 * COPPER.cells ** 3).toLocaleString("en")} sites, ${theirs.forceCalls} force calls`,
      ours: ours(["vacancy", "-p", "Cu_mishin1.eam.alloy", "--to", "1/2,1/2,0", "--method", method], exact),
      theirs: { ...theirs, error: Math.abs(theirs.barrier - exact) },
    });
  }
  return rows;
}

/** The Peierls barrier of iron's screw, against `neb` in the smallest cylinder that reaches the tolerance. */
export async function peierlsBarrier(): Promise<Row[]> {
  const calls = await forceCalls("Fe_mm.eam.fs", (crystal) => ({ crystal, dislocation: screwIn(crystal) }), {
    method: "optimization",
  });
  const theirs = screwBand();
  return [
    {
      work: `Iron screw's Peierls barrier to 1e-4 eV, one core (${calls} force calls with an engine)`,
      peer: `neb in a cylinder of radius ${SCREW.radius} Å, ${theirs.forceCalls} force calls`,
      ours: ours(
        ["dislocation", "-p", "Fe_mm.eam.fs", "--burgers", "1/2,1/2,1/2", "--line", "1,1,1"],
        PEIERLS,
      ),
      theirs: { ...theirs, error: Math.abs(theirs.barrier - PEIERLS) },
    },
  ];
}
