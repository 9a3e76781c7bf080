// Shows: peierlsStress
import { createCrystal, GPA, loadPotential, peierlsStress } from "optatc";

const crystal = createCrystal({ potential: await loadPotential("Fe_mm.eam.fs") });
const screw = { burgers: [0.5, 0.5, 0.5], plane: [1, -1, 0] };
const { lower, upper } = await peierlsStress(crystal, screw, { coreRadius: 14, precision: 0.05 });
console.log(`It glides between ${lower * GPA} and ${upper * GPA} GPa`);
