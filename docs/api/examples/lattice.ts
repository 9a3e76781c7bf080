// Shows: createLattice
import { createLattice } from "optatc";

const { basis, spacing } = createLattice({ lattice: "bcc", a: 2.855 });
console.log(basis, `nearest neighbours at ${spacing} Å`);
