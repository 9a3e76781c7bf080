// Shows: barrier
import { barrier, createCrystal, gupta } from "optatc";

const crystal = createCrystal({ potential: gupta({ element: "Cu" }) });
const hop = await barrier(
  { crystal, defects: [{ kind: "vacancy" }] },
  { final: [{ kind: "vacancy", at: [0.5, 0.5, 0] }], method: "corrected-cell", tolerance: 1e-3 },
);
console.log(hop.energy, hop.errorEstimate, hop.dipoleTensor);
for (const { coordinate, energy } of hop.path) console.log(coordinate, energy);
