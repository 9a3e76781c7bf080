// Potentials and solvers, and the contracts for new ones
export { eamPotential, pairPotential } from "@optatc/tables";
export { multiply } from "@optatc/linalg";
export type {
  ApproximateInverse,
  CrystalHint,
  Preconditioner,
  StageTools,
  CubicTable,
  EmbeddedAtomForm,
  Factorization,
  LinearMap,
  LinearSolver,
  MatrixKind,
  Site,
  SitePotential,
  SparseMatrix,
  SymmetricOperator,
} from "@optatc/core";
export type { EamPotentialOptions, PairPotentialOptions, PlainPotentialOptions } from "@optatc/tables";
export { parseAdp } from "@optatc/potential-adp";
export { gupta, morseEam, parseEam, type GuptaOptions, type MorseEamOptions } from "@optatc/potential-eam";
export { lennardJones, type LennardJonesOptions } from "@optatc/potential-lj";
export { parseStillingerWeber, parseTersoff } from "@optatc/potential-three-body";
export { loadPotential } from "@optatc/experiment";
export { solvers } from "@optatc/experiment";

// Errors
export { ConvergenceError, EngineError, InputError, MatrixError, type IterationRecord } from "@optatc/core";

// Crystals and defects
export type { Matrix3, Vector3 } from "@optatc/core";
export { bulkProperties, GPA, type BulkProperties, type CrystalOptions } from "@optatc/material";
export { type DislocationOptions } from "@optatc/defects";
export { createLattice } from "@optatc/lattice";
export type { Crystal, Dislocation, Lattice, LatticeOptions } from "@optatc/lattice";
export type { PointDefect } from "@optatc/defects";
export { createCrystal, type EngineCrystalOptions } from "./library.js";

// Solving
export { METHOD_NAMES } from "@optatc/studies";
export type {
  AtomFields,
  DislocationCore,
  Errors,
  MeshFields,
  Progress,
  Run,
  Slopes,
  Solution,
  Study,
} from "@optatc/core";
export type { Body, Load, Problem, VectorField } from "@optatc/defects";
export type { Coupling, Resolution } from "@optatc/coupling";
export type { PeierlsStep, PeierlsStress } from "@optatc/studies";
export {
  createDislocation,
  discretise,
  peierlsStress,
  solve,
  study,
  type PeierlsOptions,
  type SolveOptions,
  type StudyOptions,
} from "./library.js";

// The stages, for use alone or in a coupling method of your own
export { computeForces } from "./library.js";
export type { Configuration, EngineSession, Evaluation, ForceEngine } from "@optatc/core";
export { CauchyBorn } from "@optatc/cauchy-born";
export type { Mesh } from "@optatc/mesh";
export { equilibrate, Objective } from "@optatc/coupling";
export type { CoupledState, CouplingContext, State, Subproblem, System, Tuning } from "@optatc/coupling";
export { parseExtxyz } from "@optatc/formats";

// Experiments, as the command runs them
export { parseExperiment } from "@optatc/experiment";
export type {
  Rows,
  CrystalTable,
  PotentialTable,
  DefectTable,
  LoadTable,
  BodyTable,
  MethodTable,
  SolverTable,
  Experiment,
} from "@optatc/experiment";
export { readExperiment, writeOutput } from "./library.js";
export type {
  Units,
  CrystalResult,
  CoreResult,
  RunResult,
  SlopeResult,
  PeierlsResult,
  Result,
  Outcome,
} from "@optatc/experiment";
export { runExperiment, type RunOptions } from "@optatc/experiment";
export { sweep } from "@optatc/sweep";
export type {
  SweepStatus,
  SweepPoint,
  SweepResult,
  SweepProgress,
  SweepOptions,
  SweepSource,
} from "@optatc/sweep";
