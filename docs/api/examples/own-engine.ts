// Shows: checkEngine
import { computeForces, gupta, type ForceEngine } from "optatc";
import { assertConforms, checkEngine } from "optatc/testing";

// An engine gives the energy and forces of whole configurations. This one asks a built-in potential.
const copper = gupta({ element: "Cu" });
const engine: ForceEngine = {
  name: "copper",
  species: ["Cu"],
  range: 2 * copper.cutoff,
  crystals: copper.crystals,
  open: (atoms) => ({
    evaluate: (positions, cell = atoms.cell) => computeForces(copper, { ...atoms, positions, cell }),
    dispose() {},
  }),
};
assertConforms(await checkEngine(engine, { runs: 3 }));
