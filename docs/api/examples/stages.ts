// Shows: discretise, Objective
import { createCrystal, discretise, morseEam, Objective, solvers } from "optatc";

const crystal = createCrystal({ potential: morseEam(), lattice: "triangular" });
const system = discretise({ crystal, defects: [{ kind: "vacancy" }] }, { coreRadius: 6 });

// One Newton step for the atoms, and how far it takes them from a continuum at rest
const zero = new Float64Array(system.atomistic.size);
const force = system.atomistic.residual(zero).map((value) => -value);
const atoms = (await system.atomistic.linearize(zero, solvers.cg)).solve(force, 1e-8);
console.log(new Objective(system).mismatch({ atoms, continuum: new Float64Array(system.continuum.size) }));
system.resources.dispose();
