// Shows: bindingMap
import { bindingMap } from "optatc";

const { binding_map: sites } = await bindingMap({
  potential: { kind: "lj" },
  crystal: { lattice: "triangular" },
  defect: [{ kind: "dislocation", burgers: [1, 0] }, { kind: "vacancy" }],
  binding_map: { radius: 1.2 },
  method: { r_core: 8 },
});
for (const { at, binding_energy: energy, error } of sites) console.log(at, energy ?? error);
