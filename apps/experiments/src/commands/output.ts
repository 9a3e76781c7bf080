export { checkOutput, claimFolder, writeNumbers, writeOutput } from "@optatc/experiment";
