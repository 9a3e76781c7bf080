// Shows: parseExperiment, sweep
import { parseExperiment, sweep } from "optatc";

const experiment = parseExperiment({
  potential: { kind: "morse-eam" },
  crystal: { lattice: "triangular" },
  defect: [{ kind: "vacancy" }],
  method: { r_core: 6 },
  sweep: { "crystal.a": [0.98, 0.99] },
});
const { points } = await sweep(experiment, { out: "strained" });
for (const { parameters, runs } of points) console.log(parameters, runs.at(-1)?.formation_energy);
