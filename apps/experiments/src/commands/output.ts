export { checkOutput, writeOutput } from "@optatc/experiment";
