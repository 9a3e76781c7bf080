// Shows: crack
import { crack, createCrystal, lennardJones } from "optatc";

const crystal = createCrystal({ potential: lennardJones(), lattice: "triangular" });
const found = await crack(crystal, { plane: [0, 1] }, { tolerance: 1e-2 });
console.log(found.event, found.kMinus, found.griffith, found.kPlus, found.kPlusErrorEstimate);
