// Shows: readExperiment, runExperiment, writeOutput
import { readExperiment, runExperiment, writeOutput } from "optatc";

const { experiment, folder } = readExperiment("paper", ["method.r_core=[10, 20, 40]"]);
const outcome = await runExperiment(experiment, { folder });
const { report } = await writeOutput("paper", outcome);
console.log(outcome.result.slopes, report);
