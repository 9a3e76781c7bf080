import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { EngineError, type ForceEngine } from "@optatc/core";
import { PIPES, Program, type Box } from "@optatc/engine-child";
import { mat } from "@optatc/linalg";
import type { Commands } from "./commands.js";
import { COLUMNS, readFrame, TOTALS, writeFrame } from "./frames.js";
import { CHOOSE, findLammps, INSTALL, launchLammps } from "./launch.js";
import { plainMeam } from "./meam-files.js";

/** What LAMMPS is to evaluate, and how to run it. */
export interface LammpsOptions {
  /** The name shown in results and messages. */
  readonly name: string;
  /** The commands that define the potential. */
  readonly commands: Commands;
  /** Stands in for the files that the commands name: the content of each, a byte to a character. */
  readonly contents?: ReadonlyMap<string, string>;
  /** The names of the atom types, in order. */
  readonly species: readonly string[];
  /** The program. Default: `$OPTATC_LAMMPS`, else the first of `lmp`, `lmp_serial` and `lmp_mpi` on the PATH. */
  readonly executable?: string;
  /** The seconds after which a call counts as hung. */
  readonly timeout?: number;
}

/** Lists are built for every frame, but MEAM looks in them for screening atoms beyond its cutoff. In Å. */
const SKIN = 0.5;
/** With the usual Cmax = 2.8, an atom screens a bond from up to Cmax / 2√(Cmax − 1) times its length away. */
const SCREENING_REACH = 1.044;

/** A lone atom, whose answer shows that LAMMPS is ready. */
const PROBE: Box = {
  edges: mat.of((i, j) => (i === j ? 40 : 0)),
  periods: 0,
  positions: Float64Array.of(20, 20, 20),
  species: Int32Array.of(0),
};

/** The input that makes LAMMPS a server: `rerun` replaces the box and all atoms by each frame, and the dump answers. */
function script({ setup, lines }: Commands, types: number): string {
  return [
    "units metal",
    "atom_modify map array sort 0 0",
    ...setup,
    "box tilt large",
    "region optatc_box prism 0 40 0 40 0 40 0 0 0 units box",
    `create_box ${types} optatc_box`,
    "create_atoms 1 single 20 20 20 units box",
    "mass * 1",
    ...lines,
    `neighbor ${SKIN} bin`,
    "neigh_modify one 20000 page 200000",
    "thermo_style custom step pe press",
    "compute optatc_each all pe/atom",
    ...TOTALS.map((keyword) => `variable optatc_${keyword} atom ${keyword}`),
    "run 0 post no",
    "info communication out overwrite .info",
    `dump optatc all custom 1 ${PIPES.answers} ${COLUMNS}`,
    `rerun ${PIPES.requests} dump x y z box yes purge yes add keep replace no`,
    "",
  ].join("\n");
}

function advise(output: string): string {
  if (/Unrecognized pair style|Unknown command: kim/.test(output))
    return `If the style is spelt right, this LAMMPS was built without it. Most styles are in conda-forge's build (${INSTALL}): ${CHOOSE}.`;
  if (/cannot open|No such file/i.test(output))
    return "Files are looked for beside the commands, in the current folder, in $LAMMPS_POTENTIALS and in LAMMPS's own folder.";
  if (/pair coeffs are not set|Incorrect args for pair coeff|out of bounds|element to type/i.test(output))
    return "Check that the lines cover each atom type, and that potential.elements names them all, in order.";
  if (/atom attribute q|requires.* charge/i.test(output)) return "Potentials with charges are not supported.";
  return "";
}

/** Starts the user's LAMMPS on a potential. One process serves every session. */
export function lammpsEngine({
  name,
  commands,
  contents,
  species,
  executable,
  timeout,
}: LammpsOptions): ForceEngine {
  const path = findLammps(executable);
  const isMeam = commands.styles.some((style) => /^meam(\/(c|ms))?$/.test(style));
  let step = 0;
  const program = new Program<number>({
    title: `LAMMPS (${path}) with ${name}`,
    timeout,
    advise,
    prepare(folder) {
      for (const [link, target] of commands.files) {
        const given = contents && Buffer.from(contents.get(target) ?? "", "latin1");
        const content = isMeam ? plainMeam(given ?? readFileSync(target)) : given;
        if (content) writeFileSync(join(folder, link), content);
        else symlinkSync(target, join(folder, link));
      }
      writeFileSync(join(folder, ".input"), script(commands, species.length));
      return launchLammps(path, ".input", folder);
    },
    greet(child) {
      writeFrame(child, (step = 1), PROBE);
      readFrame(child, 1);
      const info = readFileSync(join(child.folder, ".info"), "utf8");
      return Number(/Communication cutoff = (\S+)/.exec(info)?.[1]);
    },
    ask(child, box) {
      writeFrame(child, ++step, box);
      return readFrame(child, box.species.length);
    },
  });
  const reach = program.start();
  if (!(reach > SKIN)) {
    program.dispose();
    throw new EngineError(`LAMMPS finds no cutoff in ${name}. Check its pair_style and pair_coeff lines.`);
  }
  return {
    name,
    range: Number(((reach - SKIN) * (isMeam ? SCREENING_REACH : 1)).toPrecision(12)),
    species,
    open: (configuration) => program.open(configuration, reach),
    dispose: () => program.dispose(),
  };
}
