// Usage: node tools/run.mjs tools/validate/adaptivity.ts [vacancy|micro-crack|dumbbell|savings]...
// Sets the error indicators against the true errors, and adaptive meshes against the a priori ones.
// `savings` writes its plot to out/adaptivity.svg.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { createCrystal, renderLogLogPlot, study, type Problem, type Run, type StudyOptions } from "optatc";
import { distantDefects, efficiencies, gentlyStrained, microCrack, nodesFor } from "../testing/adaptive.js";
import { nativePotential } from "../testing/hosts.js";
import { triangularVacancy } from "../testing/problems.js";
import { runChecks } from "./run-checks.js";

/** The indicators' total must be within this factor of the true error. */
const FACTOR = 3;
/** The relative strain error at which the two meshes are compared. */
const GOAL = 1e-2;

const errorOf = ({ errors }: Run): number => errors?.energyNorm ?? NaN;

/** Adapts up to `maxDof`, and checks the indicators, the estimates and the slope against a finer run. */
async function judge(name: string, problem: Problem, maxDof: number, finest: StudyOptions): Promise<void> {
  const reference = (await study(problem, finest)).runs.at(-1)?.solution;
  const began = performance.now();
  const bare = await study(problem, { adapt: true, maxDof });
  const cost = (performance.now() - began) / 1000 / (bare.runs.at(-1)?.solution.seconds ?? NaN);
  const { runs, slopes, predictedSlopes } = await study(problem, { adapt: true, maxDof, reference });
  const ratios = efficiencies(runs);
  const [slope = NaN, optimal = NaN] = [slopes, predictedSlopes].map(
    ({ optimization }) => optimization.energyNorm,
  );
  console.log(
    `${name}: slope ${slope.toFixed(2)} (optimal ${optimal.toFixed(2)}), the series costs ${cost.toFixed(1)} last solves`,
  );
  for (const [k, run] of runs.entries())
    console.log(
      `  ${run.solution.dof} nodes: error ${errorOf(run).toExponential(1)}, indicators over error ${ratios[k].toFixed(2)}`,
    );
  assert(
    ratios.every((ratio) => ratio > 1 / FACTOR && ratio < FACTOR),
    "The indicators miss the error.",
  );
  assert(errorOf(runs[0]) > 10 * errorOf(runs[runs.length - 1]), "The errors span less than a decade.");
  assert(
    runs.every((run) => errorOf(run) <= (run.strainErrorEstimate ?? 0)),
    "An error exceeds its estimate.",
  );
  assert(slope < optimal + 0.1, "The slope is not the optimal one.");
}

await runChecks({
  vacancy: () => judge("Triangular vacancy", triangularVacancy, 12_000, { adapt: true, maxDof: 80_000 }),
  "micro-crack": () => judge("Micro-crack of 3", microCrack(3), 16_000, { adapt: true, maxDof: 100_000 }),
  dumbbell() {
    const crystal = createCrystal({ potential: nativePotential("Cu_mishin1.eam.alloy") });
    return judge("Copper dumbbell", { crystal, defects: [{ kind: "dumbbell" }] }, 100_000, {
      adapt: true,
      maxDof: 400_000,
    });
  },

  async savings() {
    const series = [];
    for (const [name, problem, coreRadius] of [
      ["41 vacancies", microCrack(41, gentlyStrained), [4, 8, 16, 28, 44]],
      ["Two defects", distantDefects, [4, 6, 9, 14, 20]],
    ] as const) {
      const reference = (await study(problem, { adapt: true, maxDof: 100_000 })).runs.at(-1)?.solution;
      const [adaptive, graded] = [
        await study(problem, { adapt: true, maxDof: 25_000, reference }),
        await study(problem, { coreRadius, reference }),
      ].map(({ runs }) => runs);
      const [few, many] = [adaptive, graded].map((runs) => Math.round(nodesFor(runs, GOAL)));
      console.log(`${name}: a relative error of ${GOAL} takes ${few} nodes adapted, and ${many} a priori`);
      assert(few < many, "Adapting saves no nodes.");
      for (const [kind, runs] of Object.entries({ adapted: adaptive, "a priori": graded }))
        series.push({
          name: `${name}, ${kind}`,
          points: runs.map(({ solution, errors }) => [solution.dof, errors?.relative ?? NaN] as const),
        });
    }
    mkdirSync("out", { recursive: true });
    const labels = { xLabel: "Degrees of freedom (free nodes)", yLabel: "Relative strain error" };
    writeFileSync("out/adaptivity.svg", await renderLogLogPlot({ series, ...labels }));
  },
});
