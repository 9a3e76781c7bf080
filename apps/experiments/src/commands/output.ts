export { checkOutput, writeNumbers, writeOutput } from "@optatc/experiment";
