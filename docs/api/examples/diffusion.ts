// Shows: diffusion
import { diffusion } from "optatc";

const { diffusion: found } = await diffusion({
  potential: { kind: "lj" },
  crystal: { lattice: "triangular" },
  defect: [{ kind: "vacancy" }],
  diffusion: { self: true },
});
console.log(found?.activation_energy, found?.prefactor, found?.correlation_factor);
