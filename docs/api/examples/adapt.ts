// Shows: errorIndicators, refine
import { createCrystal, errorIndicators, morseEam, refine, solve, type Problem } from "optatc";

const problem: Problem = {
  crystal: createCrystal({ potential: morseEam() }),
  defects: [{ kind: "vacancy" }],
};
const coarse = await solve(problem, { coreRadius: 4 });
const { total, elements } = errorIndicators(coarse);
const marked = [...elements.keys()].filter((element) => elements[element] > 0.05 * total);
const fine = await solve(problem, refine(coarse, { elements: marked }));
console.log(total, errorIndicators(fine).total);
