// Shows: eamPotential
import { createCrystal, eamPotential } from "optatc";

// Finnis and Sinclair's form, with round numbers
const potential = eamPotential({
  cutoff: 4.4,
  pair: (r) => (r < 3.2 ? 4 * (3.2 - r) ** 3 : 0),
  density: (r) => (4.4 - r) ** 3,
  embedding: (density) => -Math.sqrt(density),
});
console.log(createCrystal({ potential, lattice: "fcc" }).lattice.a);
