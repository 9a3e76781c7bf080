// Shows: computeForces, parseExtxyz, lennardJones
import { computeForces, lennardJones, parseExtxyz } from "optatc";

const { positions } = parseExtxyz("2\nA dimer\nAr 0 0 0\nAr 3.9 0 0\n", "dimer.xyz");
const argon = lennardJones({ epsilon: 0.0104, sigma: 3.4, units: "metal" });
const { energy, forces } = computeForces(argon, { positions, species: Int32Array.of(0, 0) });
console.log(`${energy} eV, ${forces[0]} eV/Å`);
