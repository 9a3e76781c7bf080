// Shows: parseEam, parseAdp
import { readFileSync } from "node:fs";
import { parseAdp, parseEam } from "optatc";

// Debian's lammps-data installs these files.
const text = (name: string): string => readFileSync(`/usr/share/lammps/potentials/${name}`, "utf8");
const alloy = parseEam(text("CuNi.eam.alloy"), "CuNi.eam.alloy");
const angular = parseAdp(text("Ni.adp"), "Ni.adp");
console.log(alloy.species, angular.cutoff);
