/* What `optatc` exports. Each line comment is the heading under which the API reference lists what follows it. */

// Choose a potential
export { loadPotential } from "@optatc/experiment";
export { gupta, type GuptaOptions, morseEam, type MorseEamOptions, parseEam } from "@optatc/potential-eam";
export { lennardJones, type LennardJonesOptions } from "@optatc/potential-lj";
export { parseAdp } from "@optatc/potential-adp";
export { parseStillingerWeber, parseTersoff } from "@optatc/potential-three-body";

// Build a crystal
export { createCrystal, type EngineCrystalOptions } from "./library.js";
export { type CrystalOptions, bulkProperties, type BulkProperties, GPA } from "@optatc/material";
export type { CrystalCell } from "@optatc/structures";
export {
  type Crystal,
  type FileFrame,
  createLattice,
  type Lattice,
  type LatticeOptions,
} from "@optatc/lattice";
export type { Matrix3, Vector3 } from "@optatc/core";

// State a problem
export type { Problem, PointDefect, DislocationOptions, Body, Load, VectorField } from "@optatc/defects";
export type { PlanarDefect } from "@optatc/defects";
export type { CrackRequest, GammaPlane } from "@optatc/studies";
export type { StructureAtoms, StructureFinding } from "@optatc/structures";
export { parseStructure, type Structure } from "@optatc/formats";
export { createDislocation, editsOf, fromFileFrame } from "./library.js";
export type { EditedAtom, Edits } from "@optatc/core";
export type { Placement } from "@optatc/defects";
export type { Dislocation } from "@optatc/lattice";

// Solve it
export {
  solve,
  type SolveOptions,
  study,
  type StudyOptions,
  barrier,
  type BarrierOptions,
  crack,
  type CrackOptions,
  gamma,
  type GammaOptions,
  peierlsStress,
  type PeierlsOptions,
} from "./library.js";
export { METHOD_NAMES, type CellSolveOptions } from "@optatc/studies";
export { solvers } from "@optatc/experiment";
export type { Resolution } from "@optatc/coupling";
export type { Progress } from "@optatc/core";

// Read the answer
export type {
  Solution,
  Study,
  Run,
  Errors,
  Slopes,
  AtomFields,
  MeshFields,
  DislocationCore,
  PlanarStructure,
  PlanarLayer,
  Termination,
  StageTools,
  Vibrated,
} from "@optatc/core";
export type {
  Barrier,
  BarrierRun,
  BarrierStep,
  PathPoint,
  PeierlsStep,
  PeierlsStress,
  StationaryPoint,
} from "@optatc/studies";
export type { Gamma, GammaPoint } from "@optatc/studies";
export type { Crack, CrackRun, CrackStep, Rearrangement, SlipSystem, UnfinishedCrack } from "@optatc/studies";

// Handle errors
export { ConvergenceError, EngineError, InputError, MatrixError, type IterationRecord } from "@optatc/core";
export type { UnfinishedExperiment } from "@optatc/experiment";
export type { UnfinishedStudy } from "@optatc/studies";

// Run an experiment file
export {
  parseExperiment,
  runExperiment,
  type RunOptions,
  type Rows,
  type CrystalTable,
  type PotentialTable,
  type DefectTable,
  type LoadTable,
  type BodyTable,
  type MethodTable,
  type SolverTable,
  type Experiment,
} from "@optatc/experiment";
export { readExperiment, writeOutput } from "./library.js";

// Read an experiment's result
export type {
  Units,
  CrystalResult,
  CoreResult,
  RunResult,
  SlopeResult,
  PeierlsResult,
  BarrierResult,
  BarrierRunResult,
  BarrierStepResult,
  CrackResult,
  CrackStepResult,
  GammaResult,
  GammaPointResult,
  HarmonicResult,
  StationaryPointResult,
  PathPointResult,
  MovedAtomResult,
  StructureResult,
  UnusedOption,
  Result,
  Outcome,
} from "@optatc/experiment";

// Run a sweep
export {
  sweep,
  type SweepStatus,
  type SweepPoint,
  type SweepResult,
  type SweepProgress,
  type SweepOptions,
  type SweepSource,
} from "@optatc/sweep";

// Survey a potential
export { survey } from "./survey.js";
export type {
  SurveyPotential,
  SurveyOptions,
  SurveyResult,
  SurveyRow,
  SurveyFlag,
  SurveyHost,
  ComparedValue,
} from "@optatc/survey";

// Compute a diffusion coefficient
export { diffusion } from "./survey.js";
export type { DiffusionCalculation, DiffusionOptions, DiffusionResult } from "@optatc/survey";
export type {
  AlongJump,
  Diffusion,
  DiffusionEvent,
  DiffusionForm,
  DiffusionJump,
  DiffusionRow,
  DiffusionState,
  MarkResult,
} from "@optatc/experiment";

// Map the binding of a point defect to a dislocation or a plane
export { bindingMap } from "./survey.js";
export type {
  BindingMapOptions,
  BindingMapResult,
  BindingSite,
  PlaneMapResult,
  PlaneBindingSite,
} from "@optatc/survey";

// Compute forces on any atoms
export { computeForces } from "./library.js";
export type { Configuration } from "@optatc/core";
export { parseExtxyz } from "@optatc/formats";

// Write a potential or a force engine
export {
  pairPotential,
  eamPotential,
  type EamPotentialOptions,
  type PairPotentialOptions,
  type PlainPotentialOptions,
} from "@optatc/tables";
export { manyBodyPotential, type ManyBodyPotentialOptions } from "@optatc/formula";
export type {
  CrystalHint,
  CubicTable,
  EmbeddedAtomForm,
  Site,
  SitePotential,
  ForceEngine,
  EngineSession,
  Evaluation,
} from "@optatc/core";

// Write a solver or a preconditioner
export { multiply, submatrix, Triplets } from "@optatc/linalg";
export { multigrid } from "@optatc/multigrid";
export type {
  ApproximateInverse,
  Preconditioner,
  Factorization,
  LinearMap,
  LinearSolver,
  MatrixKind,
  Roughness,
  SparseMatrix,
  SymmetricOperator,
} from "@optatc/core";

// Write an objective
export { objectives, weightedH1 } from "@optatc/objective";
export type { CouplingObjective, Overlap, OverlapElement } from "@optatc/core";

// Measure and plot errors
export { displacementAt, errorBetween } from "./analysis.js";
export type { Difference } from "@optatc/studies";
export { renderLogLogPlot, type LogLogPlot } from "@optatc/report";

// Adapt the mesh
export { errorIndicators, refine } from "./analysis.js";
export type { Ball, Marks } from "@optatc/coupling";
export type { Indicators, LocalErrors } from "@optatc/core";

// Study the saddle-point system
export { newtonSystem, reducedHessian, stabilityConstant } from "./analysis.js";
export { writeSystem } from "@optatc/experiment";
export type { LinearisationOptions, ReducedHessian } from "@optatc/coupling";
export type { NewtonSystem, SystemBlock } from "@optatc/core";

// Write a coupling method, or use one stage alone
export {
  type Coupling,
  equilibrate,
  Objective,
  type CoupledState,
  type CouplingContext,
  type State,
  type Subproblem,
  type System,
  type Tuning,
} from "@optatc/coupling";
export { discretise } from "./library.js";
export { CauchyBorn } from "@optatc/cauchy-born";
export type { Mesh } from "@optatc/mesh";
