/** The numbers of each atom in a LAMMPS dump of one frame. */
export const rowsOf = (dump: string) =>
  dump
    .trim()
    .split("\n")
    .slice(9)
    .map((row) => row.trim().split(/\s+/).map(Number));

/** Dumps the forces at full precision. */
export const FORCES =
  "dump forces all custom 1 output fx fy fz\ndump_modify forces sort id format float %.17g";
