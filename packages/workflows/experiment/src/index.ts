export { spanningHops } from "./diffusion/interstitials.js";
export { planDiffusion } from "./diffusion/run.js";
export type { Ask } from "./diffusion/exploration.js";
export { readBytes, readText } from "./files.js";
export { parseVector } from "./input/directions.js";
export { notAmong } from "./input/issues.js";
export { isTable, setKey, type Table } from "./input/keys.js";
export { inputFiles, searchPlugin } from "./input/locate.js";
export { parseExperiment } from "./input/parse.js";
export { readExperimentFile } from "./input/read.js";
export { parseAssignment } from "./input/toml.js";
export { LIMITS } from "./limits.js";
export { buildCrystal, describeCrystal, unitsOf } from "./load/crystal.js";
export { describeExperiment, isOnPolarElements } from "./load/defaults.js";
export { frameWarnings, inAskedFrame, inCrystalFrame } from "./load/frame.js";
export { buildProblem } from "./load/problem.js";
export { keepEngines, releaseEngine } from "./load/kept-engines.js";
export { loadPlugin } from "./load/plugin.js";
export { buildPotential, loadPotential, potentialTable } from "./load/potential.js";
export { defaultThreads, solvers } from "./load/solver.js";
export { argumentName, camelCase, rulesOf } from "./options/arguments.js";
export * as rules from "./options/rules.js";
export { DEFECT_KEYS, keysOfKind, optionsOf, type Option, type TableName } from "./options/table.js";
export { unusedOptions, unusedWarning, type UnusedOption } from "./options/unused.js";
export { readNumber, readVector } from "./options/values.js";
export { writeAtomically, writing } from "./output/atomic.js";
export { checkKind, claimFolder, kindOfPlan, PLAN } from "./output/claim.js";
export { lockFolder, LOCKS, type Lock } from "./output/lock.js";
export { checkOwnership, writeOwnedFiles } from "./output/ownership.js";
export { packageFolder, version } from "./package.js";
export { runExperiment, type RunOptions } from "./run.js";
export { provideToPlugins } from "./load/plugin.js";
export type * from "./input/types.js";
export type * from "./result.js";
export type { StructureResult } from "./structure-result.js";
export { checkOutput, writeNumbers, writeOutput } from "./output/index.js";
export type { UnfinishedExperiment } from "./run.js";
export type {
  BarrierResult,
  BarrierRunResult,
  BarrierStepResult,
  CoreResult,
  AlongJump,
  Diffusion,
  DiffusionEvent,
  DiffusionForm,
  DiffusionJump,
  DiffusionRow,
  DiffusionState,
  MarkResult,
  CrackResult,
  CrackStepResult,
  GammaPointResult,
  GammaResult,
  HarmonicResult,
  MovedAtomResult,
  PathPointResult,
  PeierlsResult,
  Rows,
  RunResult,
  SlopeResult,
  StationaryPointResult,
  Units,
} from "@optatc/results";
export { checkedObjective } from "./load/objective.js";
export { checkSystemFolder, writeSystem } from "./output/system.js";
