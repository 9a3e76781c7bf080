// Shows: pairPotential, checkPotential, assertConforms
import { pairPotential } from "optatc";
import { assertConforms, checkPotential } from "optatc/testing";

// The last factor takes the energy and the force to zero at the cutoff.
const potential = pairPotential({
  cutoff: 2.5,
  units: "reduced",
  energy: (r) => (r ** -12 - 2 * r ** -6) * (1 - (r / 2.5) ** 2) ** 3,
});
assertConforms(await checkPotential(potential, { runs: 20 }));
