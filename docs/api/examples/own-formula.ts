// Shows: manyBodyPotential
import { bulkProperties, createCrystal, manyBodyPotential } from "optatc";

const potential = manyBodyPotential({
  cutoff: 5,
  lattice: "fcc",
  a: 3.6,
  parameters: { r0: 2.556 },
  energy: `
    bond(j, rate) = exp(-rate * (r[j] / r0 - 1)) * (1 - (r[j] / cutoff)^10)^3
    0.0855 * sum(j, bond(j, 10.96)) - 1.224 * sqrt(sum(j, bond(j, 4.556)))`,
});
console.log(bulkProperties(createCrystal({ potential })));
