import { readFileSync } from "node:fs";
import { join } from "node:path";
import { engineOf } from "@optatc/atomistic";
import { parseStillingerWeber, parseTersoff } from "@optatc/potential-three-body";
import { POTENTIALS } from "../testing/programs.js";
import { lmp, type Row } from "./measure.js";

const A = 5.431;
const CALLS = 40;
/** Atoms move by up to this many Å along each axis, which brings some second neighbours within `Si.sw`'s cutoff. */
const RATTLE = 0.05;

const STYLES = [
  { style: "sw", file: "Si.sw", title: "Stillinger-Weber", parse: parseStillingerWeber },
  { style: "tersoff", file: "Si.tersoff", title: "Tersoff", parse: parseTersoff },
  { style: "tersoff/mod", file: "Si.tersoff.mod", title: "Modified Tersoff", parse: parseTersoff },
];

function rattledSilicon(cells: number): Float64Array {
  const positions: number[] = [];
  for (let site = 0; site < (2 * cells) ** 3; site++) {
    const halves = [1, 2 * cells, 4 * cells ** 2].map((stride) => Math.floor(site / stride) % (2 * cells));
    if ((halves[0] + halves[1] + halves[2]) % 2 === 0)
      for (const shift of [0.125, 0.375]) positions.push(...halves.map((half) => A * (half / 2 + shift)));
  }
  return Float64Array.from(positions, (x, k) => x + RATTLE * Math.sin(k * k));
}

/** One force call on the same rattled silicon, with the neighbour lists built, against LAMMPS's pair time alone. */
export function threeBodyForceCalls(cells = 16): Row[] {
  const positions = rattledSilicon(cells);
  const count = positions.length / 3;
  const side = cells * A;
  const atoms = Array.from(
    { length: count },
    (_, k) => `${k + 1} 1 ${positions.subarray(3 * k, 3 * k + 3).join(" ")}`,
  );
  const box = ["x", "y", "z"].map((axis) => `0 ${side} ${axis}lo ${axis}hi`).join("\n");
  const data = `Silicon\n\n${count} atoms\n1 atom types\n${box}\n\nAtoms\n\n${atoms.join("\n")}\n`;
  return STYLES.map(({ style, file, title, parse }) => {
    const path = join(POTENTIALS, file);
    const session = engineOf(parse(readFileSync(path, "utf8"), file)).open({
      positions,
      species: new Int32Array(count),
      cell: [
        [side, 0, 0],
        [0, side, 0],
        [0, 0, side],
      ],
    });
    const times = Array.from({ length: CALLS }, () => {
      const began = performance.now();
      session.evaluate(positions);
      return (performance.now() - began) / 1000;
    });
    session.dispose();
    const script = `units metal\nread_data data\nmass 1 28\npair_style ${style}\npair_coeff * * ${path} Si\nneighbor 0.4 bin\nrun ${CALLS}\n`;
    const pairTime = Number(/^Pair\s+\|\s*(\S+)/m.exec(lmp(script, 1, { data }).stdout)?.[1]);
    return {
      work: `${title} force call on ${count.toLocaleString("en")} atoms`,
      peer: `\`${style}\``,
      ours: { seconds: times.sort((a, b) => a - b)[CALLS >> 1] },
      theirs: { seconds: pairTime / CALLS },
    };
  });
}
