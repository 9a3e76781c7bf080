// Shows: newtonSystem, reducedHessian, stabilityConstant, writeSystem
import * as optatc from "optatc";

const crystal = optatc.createCrystal({ potential: optatc.morseEam() });
const system = optatc.discretise({ crystal, defects: [{ kind: "vacancy" }] }, { coreRadius: 4 });
optatc.writeSystem("at-rest", optatc.newtonSystem(system));
console.log((await optatc.reducedHessian(system)).size, "controls");
console.log(await optatc.stabilityConstant(system));
system.resources.dispose();
