export {
  checkOutput,
  checkSystemFolder,
  writeSystem,
  claimFolder,
  writeNumbers,
  writeOutput,
} from "@optatc/experiment";
