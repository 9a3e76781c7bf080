import { EngineError } from "@optatc/core";
import type { Box, BoxAnswer, Child } from "@optatc/engine-child";

/** LAMMPS's keywords for the energy and the pressure of the whole box. */
export const TOTALS = ["pe", "pxx", "pyy", "pzz", "pxy", "pxz", "pyz"];
/** The columns of an answer: an atom's own, then the totals, which every row repeats. */
export const COLUMNS = `id fx fy fz c_optatc_each ${TOTALS.map((keyword) => `v_optatc_${keyword}`).join(" ")}`;
const WIDTH = COLUMNS.split(" ").length;
const [ENERGY, PRESSURE] = [5, 6];
/** Where each entry of a tensor stands in LAMMPS's order xx, yy, zz, xy, xz, yz. */
const VOIGT = [0, 3, 4, 3, 1, 5, 4, 5, 2];
/** LAMMPS's own value of 1 eV/Å³ in bar. */
const BAR = 1.6021765e6;
/** Frames are sent in pieces of about this many characters, so that LAMMPS parses one while the next is formatted. */
const PIECE = 2 ** 15;

/** Sends a box as one frame of a text dump. */
export function writeFrame(child: Child, step: number, { edges, positions, species }: Box): void {
  const [[lx], [xy, ly], [xz, yz, lz]] = edges;
  let text =
    `ITEM: TIMESTEP\n${step}\nITEM: NUMBER OF ATOMS\n${species.length}\nITEM: BOX BOUNDS xy xz yz pp pp pp\n` +
    `${Math.min(0, xy, xz, xy + xz)} ${lx + Math.max(0, xy, xz, xy + xz)} ${xy}\n` +
    `${Math.min(0, yz)} ${ly + Math.max(0, yz)} ${xz}\n0 ${lz} ${yz}\nITEM: ATOMS id type x y z\n`;
  for (let atom = 0, k = 0; atom < species.length; atom++, k += 3) {
    text += `${atom + 1} ${species[atom] + 1} ${positions[k]} ${positions[k + 1]} ${positions[k + 2]}\n`;
    if (text.length < PIECE) continue;
    child.write(Buffer.from(text, "latin1"));
    text = "";
  }
  child.write(Buffer.from(text, "latin1"));
}

/** Reads the header of a binary dump's frame, and returns the number of pieces that follow: one for each MPI rank. */
function readHeader(child: Child, count: number): number {
  const integer = (): number => child.read(4).readInt32LE();
  const magic = -Number(child.read(8).readBigInt64LE());
  if (!(magic > 0 && magic < 64))
    throw new EngineError("This LAMMPS writes a binary dump of before 2020. Use a newer one.");
  // After the magic word: byte order, revision, step, atoms, shape, boundaries, box and the number of columns.
  const fixed = child.read(magic + 4 + 4 + 8 + 8 + 4 + 24 + 72 + 4).subarray(magic);
  const atoms = Number(fixed.readBigInt64LE(16));
  if (atoms !== count) throw new EngineError(`LAMMPS was sent ${count} atoms, and answered for ${atoms}.`);
  if (fixed.readInt32LE(4) > 1) {
    child.read(integer());
    if (child.read(1)[0]) child.read(8);
    child.read(integer());
  }
  return integer();
}

/** Receives the answer for `count` atoms, as one frame of a binary dump. */
export function readFrame(child: Child, count: number): BoxAnswer {
  const [forces, energies] = [new Float64Array(3 * count), new Float64Array(count)];
  let totals: Float64Array = new Float64Array(WIDTH);
  for (let pieces = readHeader(child, count); pieces > 0; pieces--) {
    const rows = new Float64Array(child.read(8 * child.read(4).readInt32LE()).buffer);
    if (rows.length > 0) totals = rows;
    for (let k = 0; k < rows.length; k += WIDTH) {
      const atom = rows[k] - 1;
      for (let axis = 0; axis < 3; axis++) forces[3 * atom + axis] = rows[k + 1 + axis];
      energies[atom] = rows[k + 4];
    }
  }
  const stress = Float64Array.from(VOIGT, (k) => -totals[PRESSURE + k] / BAR);
  return { energy: totals[ENERGY], forces, energies, stress };
}
