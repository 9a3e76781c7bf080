/**
 * Defects in crystals by optimization-based atomistic-to-continuum coupling.
 * @module
 */

// Potentials and solvers, and the contracts for new ones
export { eamPotential, multiply, pairPotential } from "@optatc/core";
export type {
  CrystalHint,
  CubicTable,
  EamPotentialOptions,
  EmbeddedAtomForm,
  Factorization,
  LinearMap,
  LinearSolver,
  MatrixKind,
  PairPotentialOptions,
  PlainPotentialOptions,
  Site,
  SitePotential,
  SparseMatrix,
  SymmetricOperator,
} from "@optatc/core";
export { parseAdp } from "@optatc/potential-adp";
export { gupta, morseEam, parseEam, type GuptaOptions, type MorseEamOptions } from "@optatc/potential-eam";
export { lennardJones, type LennardJonesOptions } from "@optatc/potential-lj";
export { loadPotential } from "./load/potential.js";
export { solvers } from "./load/solver.js";

// Errors
export { ConvergenceError, InputError, MatrixError, type IterationRecord } from "@optatc/core";

// Crystals and defects
export type { Matrix3, Vector3 } from "@optatc/core";
export {
  bulkProperties,
  createDislocation,
  GPA,
  type BulkProperties,
  type CrystalOptions,
  type DislocationOptions,
} from "@optatc/elasticity";
export { createLattice } from "@optatc/lattice";
export type { Crystal, Dislocation, Lattice, LatticeOptions, PointDefect } from "@optatc/lattice";
export { createCrystal } from "./library.js";

// Solving
export { METHOD_NAMES } from "@optatc/coupling";
export type {
  AtomFields,
  Body,
  Coupling,
  DislocationCore,
  Errors,
  Load,
  MeshFields,
  PeierlsStep,
  PeierlsStress,
  Problem,
  Progress,
  Resolution,
  Run,
  Slopes,
  Solution,
  Study,
  VectorField,
} from "@optatc/coupling";
export {
  peierlsStress,
  solve,
  study,
  type PeierlsOptions,
  type SolveOptions,
  type StudyOptions,
} from "./library.js";

// The stages, for use alone or in a coupling method of your own
export { computeForces, type Configuration } from "@optatc/atomistic";
export { CauchyBorn, type Mesh } from "@optatc/cauchy-born";
export { discretise, equilibrate, Objective } from "@optatc/coupling";
export type { CoupledState, CouplingContext, State, Subproblem, System, Tuning } from "@optatc/coupling";
export { parseExtxyz } from "@optatc/formats";

// Experiments, as the command runs them
export { parseExperiment } from "./experiment/parse.js";
export type * from "./experiment/types.js";
export { readExperiment, writeOutput } from "./library.js";
export type * from "./result.js";
export { runExperiment, type RunOptions } from "./run.js";
export { sweep } from "./sweep/index.js";
export type * from "./sweep/types.js";
