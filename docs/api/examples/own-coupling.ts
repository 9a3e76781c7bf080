// Shows: equilibrate
import { createCrystal, equilibrate, morseEam, solve, type Coupling } from "optatc";

const method: Coupling = {
  name: "linear-blend",
  tuning: () => ({ blend: (t) => t }),
  async solve(context) {
    const { system, start } = context;
    const iterations = await equilibrate(system.blended, start, context);
    return { ...system.split(start), iterations };
  },
};
const crystal = createCrystal({ potential: morseEam(), lattice: "triangular" });
const solution = await solve({ crystal, defects: [{ kind: "vacancy" }] }, { coreRadius: 6, method });
console.log(solution.relaxationEnergy);
