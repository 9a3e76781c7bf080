// Shows: gamma
import { createCrystal, gamma, gupta, study } from "optatc";

const crystal = createCrystal({ potential: gupta({ element: "Cu" }) });
const line = await gamma(crystal, { plane: [1, 1, 1], along: [1 / 6, 1 / 6, -1 / 3] }, { tolerance: 1e-4 });
console.log(line.unstable, line.unstableErrorEstimate);
for (const { fractions, energy } of line.points) console.log(fractions[0], energy);

const { runs } = await study({ crystal, planar: { kind: "surface", plane: [1, 1, 1] } }, { tolerance: 1e-4 });
console.log(runs.at(-1)?.solution.planarEnergy);
