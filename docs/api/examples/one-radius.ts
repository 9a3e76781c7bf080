// Shows: solve, morseEam
import { createCrystal, morseEam, solve } from "optatc";

const crystal = createCrystal({ potential: morseEam(), lattice: "triangular" });
const solution = await solve({ crystal, defects: [{ kind: "vacancy" }] }, { coreRadius: 6 });
console.log(solution.formationEnergy, solution.stable, solution.dipoleTensor);
