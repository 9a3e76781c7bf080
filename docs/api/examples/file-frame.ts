// Shows: fromFileFrame, editsOf
import { createCrystal, editsOf, fromFileFrame, gupta, parseStructure } from "optatc";

// A primitive cell of copper whose atom is not at the origin.
const poscar = ["Cu", "1.8", "0 1 1", "1 0 1", "1 1 0", "Cu", "1", "Direct", "0.25 0.25 0.25"];
const crystal = createCrystal({ potential: gupta(), cell: parseStructure(poscar.join("\n"), "POSCAR") });
const defects = [fromFileFrame(crystal, { kind: "vacancy", at: [1.25, 0.25, 0.25] })];
console.log(defects, editsOf({ crystal, defects }, "file").removed);
