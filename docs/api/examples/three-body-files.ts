// Shows: parseStillingerWeber, parseTersoff
import { readFileSync } from "node:fs";
import { createCrystal, parseStillingerWeber, parseTersoff } from "optatc";

// Debian's lammps-data installs these files.
const text = (name: string): string => readFileSync(`/usr/share/lammps/potentials/${name}`, "utf8");
for (const potential of [
  parseStillingerWeber(text("Si.sw"), "Si.sw"),
  parseTersoff(text("Si.tersoff"), "Si.tersoff"),
])
  console.log(potential.name, createCrystal({ potential, lattice: "diamond" }).lattice.a);
