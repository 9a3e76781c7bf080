// Shows: parseStructure
import { parseStructure } from "optatc";

const poscar = ["NiAl", "2.87", "1 0 0", "0 1 0", "0 0 1", "Ni Al", "1 1", "Direct", "0 0 0", "0.5 0.5 0.5"];
const { format, species, positions } = parseStructure(poscar.join("\n"), "POSCAR");
console.log(format, species, positions);
