// Shows: checkDescription, requirePositive, tabulate, potentialFromTables, potentialFromCurves
import { createCrystal, type SitePotential } from "optatc";
import {
  checkDescription,
  potentialFromCurves,
  potentialFromTables,
  requirePositive,
  tabulate,
  type Curve,
} from "optatc/plugin";

// One bond, φ(r) = (r − 1)² − 1, as a curve with its two derivatives. It acts between nearest neighbours.
const spring: Curve = (r, out) => out.set([(r - 1) ** 2 - 1, 2 * (r - 1), 2]);
const springs = potentialFromCurves({ name: "springs", shells: 1 }, { pair: [[spring]] });

// A function that falls smoothly to zero at a cutoff can be tabulated, and then runs in the fast kernels.
function well(depth: number, cutoff: number): SitePotential {
  requirePositive("well", { depth });
  checkDescription("well", { cutoff });
  const x = (r: number): number => (r - 1) / (cutoff - 1);
  // A pair table holds r φ(r), as in an EAM file.
  const table = tabulate((r) => -r * depth * (1 - x(r)) ** 4 * (1 + 4 * x(r)), cutoff);
  return potentialFromTables({ name: "well", cutoff }, { pair: [[table]] });
}

for (const potential of [springs, well(0.5, 1.3)])
  console.log(createCrystal({ potential, lattice: "fcc" }).lattice.a, "is", Math.SQRT2);
