// Shows: loadPotential, createCrystal, study
import { createCrystal, loadPotential, study } from "optatc";

const crystal = createCrystal({ potential: await loadPotential("Cu_mishin1.eam.alloy") });
const { runs, toleranceMet } = await study({ crystal, defects: [{ kind: "vacancy" }] }, { tolerance: 1e-3 });
const { solution, energyErrorEstimate } = runs[runs.length - 1];
console.log(`${solution.formationEnergy} ± ${energyErrorEstimate} eV`, toleranceMet);
