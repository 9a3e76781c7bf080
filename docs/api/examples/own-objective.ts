// Shows: weightedH1, checkObjective
import { createCrystal, morseEam, solve, weightedH1 } from "optatc";
import { assertConforms, checkObjective } from "optatc/testing";

const objective = weightedH1((radius) => 1 / radius, "inner-weighted");
assertConforms(await checkObjective(objective));

const crystal = createCrystal({ potential: morseEam() });
const solution = await solve({ crystal, defects: [{ kind: "vacancy" }] }, { coreRadius: 4, objective });
console.log(solution.mismatch);
