// Shows: createDislocation
import { createCrystal, createDislocation, GPA, loadPotential, solve } from "optatc";

const crystal = createCrystal({ potential: await loadPotential("Fe_mm.eam.fs") });
const screw = { burgers: [0.5, 0.5, 0.5], plane: [1, -1, 0] };
const dislocation = createDislocation(crystal, { ...screw, stress: 0.5 / GPA });
const { core } = await solve({ crystal, dislocation }, { coreRadius: 14 });
console.log("Under 0.5 GPa the core is at", core?.position);
