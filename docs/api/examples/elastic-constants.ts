// Shows: bulkProperties, gupta
import { bulkProperties, createCrystal, GPA, gupta } from "optatc";

const silver = createCrystal({ potential: gupta({ element: "Ag" }) });
const { energyPerAtom, cubic } = bulkProperties(silver);
console.log(`a = ${silver.lattice.a} Å, ${energyPerAtom} eV, C11 = ${cubic.c11 * GPA} GPa`);
