// The declarations of release 0.1.0, member by member. A public name stands for today's type, as in a user's program.
// Methods are written as properties, which makes the compiler compare their parameters strictly. Never edit a line to
// make the check pass: each is a promise to programs that exist.
import type fc from "fast-check";
import type * as optatc from "../../../src/index.js";
import type * as testing from "../../../src/testing.js";

/** The values of `optatc`. */
export interface Library {
  eamPotential: (options: optatc.EamPotentialOptions) => optatc.SitePotential;
  multiply: (matrix: optatc.SparseMatrix, vector: Float64Array, out: Float64Array, width?: number) => void;
  pairPotential: (options: optatc.PairPotentialOptions) => optatc.SitePotential;
  parseAdp: (text: string, name: string) => optatc.SitePotential;
  gupta: (options?: optatc.GuptaOptions) => optatc.SitePotential;
  morseEam: (options?: optatc.MorseEamOptions) => optatc.SitePotential;
  parseEam: (text: string, name: string) => optatc.SitePotential;
  lennardJones: (options?: optatc.LennardJonesOptions) => optatc.SitePotential;
  loadPotential: (name: string, folder?: string) => Promise<optatc.SitePotential>;
  solvers: Readonly<Record<NonNullable<optatc.SolverTable["backend"]>, optatc.LinearSolver>>;
  ConvergenceError: new (
    message: string,
    history?: readonly optatc.IterationRecord[],
  ) => optatc.ConvergenceError;
  InputError: new (message?: string) => optatc.InputError;
  MatrixError: new (message?: string) => optatc.MatrixError;
  bulkProperties: (crystal: optatc.Crystal) => optatc.BulkProperties;
  createDislocation: (crystal: optatc.Crystal, options: optatc.DislocationOptions) => optatc.Dislocation;
  GPA: number;
  createLattice: (options: optatc.LatticeOptions) => optatc.Lattice;
  createCrystal: (options: optatc.CrystalOptions) => optatc.Crystal;
  METHOD_NAMES: readonly string[];
  peierlsStress: (
    crystal: optatc.Crystal,
    dislocation: Omit<optatc.DislocationOptions, "stress">,
    options: optatc.PeierlsOptions,
  ) => Promise<optatc.PeierlsStress>;
  solve: (problem: optatc.Problem, options: optatc.SolveOptions) => Promise<optatc.Solution>;
  study: (problem: optatc.Problem, options: optatc.StudyOptions) => Promise<optatc.Study>;
  computeForces: (
    potential: optatc.SitePotential,
    configuration: optatc.Configuration,
  ) => { energy: number; forces: Float64Array; warnings: string[] };
  CauchyBorn: new (crystal: optatc.Crystal) => optatc.CauchyBorn;
  discretise: (
    problem: optatc.Problem,
    resolution: optatc.Resolution & { readonly method?: string | optatc.Coupling },
  ) => optatc.System;
  equilibrate: (
    problem: optatc.Subproblem,
    u: Float64Array,
    settings: Pick<optatc.CouplingContext, "solver" | "maxIterations" | "monitor">,
  ) => Promise<number>;
  Objective: new (system: optatc.System) => optatc.Objective;
  parseExtxyz: (text: string, name: string) => XyzFrame;
  parseExperiment: (value: unknown, source?: string) => optatc.Experiment;
  readExperiment: (
    path: string,
    sets?: readonly string[],
  ) => { experiment: optatc.Experiment; folder: string };
  writeOutput: (folder: string, outcome: optatc.Outcome) => Promise<{ report: string }>;
  runExperiment: (experiment: optatc.Experiment, options?: optatc.RunOptions) => Promise<optatc.Outcome>;
  sweep: (source: optatc.SweepSource, options: optatc.SweepOptions) => Promise<optatc.SweepResult>;
}

/** The values of `optatc/testing`. */
export interface Testing {
  checkPotential: (
    plugin: optatc.SitePotential,
    options?: testing.CheckOptions,
  ) => Promise<testing.ConformanceReport>;
  checkSolver: (
    plugin: optatc.LinearSolver,
    options?: testing.CheckOptions,
  ) => Promise<testing.ConformanceReport>;
  assertConforms: (report: testing.ConformanceReport) => void;
  rotations: () => fc.Arbitrary<optatc.Matrix3>;
  sites: (potential: optatc.SitePotential) => fc.Arbitrary<optatc.Site>;
  linearSystems: (kind: optatc.MatrixKind, maxSize?: number) => fc.Arbitrary<testing.LinearSystem>;
  singularSystems: (kind: optatc.MatrixKind, maxSize?: number) => fc.Arbitrary<testing.LinearSystem>;
}

/** The exported types. */
export interface Types {
  CrystalHint: { readonly lattice?: string; readonly a?: number; readonly mass?: number };
  CubicTable: { readonly step: number; readonly coefficients: Float64Array };
  EamPotentialOptions: optatc.PlainPotentialOptions & {
    readonly pair: (r: number, first: string, second: string) => number;
    readonly density: (r: number, source: string, host: string) => number;
    readonly embedding: (density: number, element: string) => number;
  };
  EmbeddedAtomForm: {
    readonly pair: readonly (readonly optatc.CubicTable[])[];
    readonly embedding?: {
      readonly density: readonly (readonly optatc.CubicTable[])[];
      energy: (species: number, density: number, out: Float64Array) => void;
      readonly lastDensity?: readonly number[];
    };
  };
  Factorization: {
    solve: (rhs: Float64Array, tolerance?: number, out?: Float64Array) => Float64Array;
    dispose?: () => void;
  };
  LinearMap: (vector: Float64Array, out: Float64Array) => void;
  LinearSolver: {
    readonly name: string;
    readonly kinds: readonly optatc.MatrixKind[];
    readonly maxSize?: number;
    factorize: (
      matrix: optatc.SparseMatrix,
      kind: optatc.MatrixKind,
    ) => optatc.Factorization | Promise<optatc.Factorization>;
    iterate?: (operator: optatc.SymmetricOperator) => optatc.Factorization | undefined;
  };
  MatrixKind: "positive-definite" | "symmetric-indefinite" | "general";
  PairPotentialOptions: optatc.PlainPotentialOptions & {
    readonly energy: (r: number, first: string, second: string) => number;
  };
  PlainPotentialOptions: optatc.CrystalHint & {
    readonly cutoff?: number;
    readonly shells?: number;
    readonly name?: string;
    readonly units?: "metal" | "reduced";
    readonly species?: readonly string[];
    readonly crystals?: readonly optatc.CrystalHint[];
  };
  Site: {
    readonly species: number;
    readonly count: number;
    readonly bonds: Float64Array;
    readonly neighbourSpecies: Int32Array;
  };
  SitePotential: {
    readonly name: string;
    readonly cutoff: number;
    readonly shells?: number;
    readonly species?: readonly string[];
    readonly units?: "metal" | "reduced";
    readonly crystals?: readonly optatc.CrystalHint[];
    evaluate: (site: optatc.Site, gradient: Float64Array) => number;
    hessian?: (site: optatc.Site, out: Float64Array) => void;
    readonly tables?: optatc.EmbeddedAtomForm;
  };
  SparseMatrix: {
    readonly size: number;
    readonly rowStart: Int32Array;
    readonly columns: Int32Array;
    readonly values: Float64Array;
  };
  SymmetricOperator: {
    readonly size: number;
    readonly apply: optatc.LinearMap;
    readonly precondition: optatc.LinearMap;
  };
  GuptaOptions: Partial<GuptaParameters> & {
    readonly element?: string;
    readonly elements?: readonly string[];
    readonly cutoff?: number;
    readonly taper?: number;
  };
  MorseEamOptions: {
    readonly alpha?: number;
    readonly beta?: number;
    readonly c?: number;
    readonly rho0?: number;
    readonly shells?: number;
    readonly cutoff?: number;
    readonly units?: "metal" | "reduced";
  };
  LennardJonesOptions: {
    readonly epsilon?: number;
    readonly sigma?: number;
    readonly rMin?: number;
    readonly cutoff?: number;
    readonly shells?: number;
    readonly units?: "metal" | "reduced";
  };
  ConvergenceError: Error & { readonly name: string; readonly history: readonly optatc.IterationRecord[] };
  InputError: Error & { readonly name: string };
  MatrixError: Error & { readonly name: string };
  IterationRecord: { readonly stage: string; readonly residual: number };
  Matrix3: readonly [optatc.Vector3, optatc.Vector3, optatc.Vector3];
  Vector3: readonly [number, number, number];
  BulkProperties: {
    readonly energyPerAtom: number;
    readonly volumePerAtom: number;
    readonly stress: optatc.Matrix3;
    readonly voigt: number[][];
    readonly cubic: { readonly c11: number; readonly c12?: number; readonly c44?: number };
    readonly warnings: string[];
  };
  CrystalOptions: optatc.LatticeOptions & {
    readonly potential: optatc.SitePotential;
    readonly element?: string;
    readonly a?: number;
  };
  DislocationOptions: SlipOptions & {
    readonly at?: readonly number[];
    readonly split?: number;
    readonly stress?: number | optatc.Matrix3;
  };
  Crystal: {
    readonly lattice: optatc.Lattice;
    readonly potential: optatc.SitePotential;
    readonly species: number;
    readonly element?: string;
  };
  Dislocation: {
    readonly crystal: optatc.Crystal;
    readonly frame: optatc.Matrix3;
    readonly slip: optatc.Vector3;
    readonly burgers: optatc.Vector3;
    readonly centre: optatc.Vector3;
    readonly cores: readonly optatc.Vector3[];
    displacement: (position: optatc.Vector3) => optatc.Vector3;
    farField: (position: optatc.Vector3) => { gradient: optatc.Matrix3; stress: optatc.Matrix3 };
  };
  Lattice: {
    readonly name: string;
    readonly dimension: number;
    readonly a: number;
    readonly basis: readonly optatc.Vector3[];
    readonly axes: readonly optatc.Vector3[];
    readonly deformation: optatc.Matrix3;
    readonly spacing: number;
  };
  LatticeOptions: {
    readonly lattice?: string;
    readonly basis?: readonly (readonly number[])[];
    readonly a?: number;
    readonly deformation?: readonly (readonly number[])[];
  };
  PointDefect: {
    readonly kind: "vacancy" | "substitution" | "interstitial" | "dumbbell";
    readonly at?: readonly number[];
    readonly element?: string;
    readonly direction?: readonly number[];
  };
  AtomFields: {
    readonly positions: Float64Array;
    readonly displacements: Float64Array;
    readonly species: Int32Array;
    readonly free: Uint8Array;
    readonly period?: optatc.Vector3;
  };
  Body: {
    readonly faces: readonly { readonly normal: readonly number[]; readonly offset: number }[];
    readonly displacement?: optatc.VectorField;
  };
  Coupling: {
    readonly name: string;
    tuning?: (dimension: number) => optatc.Tuning;
    rates?: (dimension: number, gamma: number) => optatc.Slopes;
    solve: (context: optatc.CouplingContext) => Promise<optatc.CoupledState>;
  };
  DislocationCore: {
    readonly position: optatc.Vector3;
    readonly partials?: readonly optatc.Vector3[];
    readonly differentialDisplacements: readonly {
      from: optatc.Vector3;
      to: optatc.Vector3;
      value: number;
    }[];
  };
  Errors: {
    readonly energyNorm: number;
    readonly maxNorm: number;
    readonly relative: number;
    readonly energy?: number;
    readonly truncation: number;
    readonly coarsening: number;
    readonly boundRatio: number;
  };
  Load: {
    readonly manufactured?: { readonly amplitude: number; readonly gamma: number };
    readonly force?: optatc.VectorField;
    readonly points?: readonly { readonly at: readonly number[]; readonly force: readonly number[] }[];
  };
  MeshFields: {
    readonly dimension: number;
    readonly positions: Float64Array;
    readonly displacements: Float64Array;
    readonly elements: Int32Array;
    readonly zones: Uint8Array;
    readonly mismatch: Float64Array;
  };
  PeierlsStep: { readonly stress: number; readonly corePosition?: optatc.Vector3; readonly moved: boolean };
  PeierlsStress: {
    readonly lower: number;
    readonly upper: number;
    readonly stress: number;
    readonly steps: readonly optatc.PeierlsStep[];
    readonly solution: optatc.Solution;
    readonly warnings: readonly string[];
  };
  Problem: {
    readonly crystal: optatc.Crystal;
    readonly defects?: readonly optatc.PointDefect[];
    readonly dislocation?: optatc.Dislocation;
    readonly load?: optatc.Load;
    readonly body?: optatc.Body;
  };
  Progress: optatc.IterationRecord & {
    readonly method: string;
    readonly coreRadius: number;
    readonly iteration: number;
  };
  Resolution: {
    readonly coreRadius: number;
    readonly atomisticRadius?: number;
    readonly overlapRatio?: number;
    readonly continuumRadius?: number;
    readonly gamma?: number;
    readonly norm?: "energy" | "max";
    readonly meshFactor?: number;
    readonly form?: "corrector" | "total";
  };
  Run: {
    readonly solution: optatc.Solution;
    readonly errors?: optatc.Errors;
    readonly energyErrorEstimate?: number;
    readonly strainErrorEstimate?: number;
  };
  Slopes: { readonly energyNorm?: number; readonly maxNorm?: number; readonly energy?: number };
  Solution: {
    readonly method: string;
    readonly coreRadius: number;
    readonly atomisticRadius: number;
    readonly continuumRadius: number;
    readonly atomCount: number;
    readonly dof: number;
    readonly regions: number;
    readonly iterations: number;
    readonly history: readonly optatc.IterationRecord[];
    readonly mismatch?: number;
    readonly seconds: number;
    readonly stable: boolean;
    readonly relaxationEnergy?: number;
    readonly formationEnergy?: number;
    readonly latticeCorrection?: number;
    readonly interactionEnergy?: number;
    readonly dipoleTensor?: optatc.Matrix3;
    readonly relaxationVolume?: number;
    readonly core?: optatc.DislocationCore;
    readonly warnings: readonly string[];
    atoms: () => optatc.AtomFields;
    mesh: () => optatc.MeshFields;
  };
  Study: {
    readonly runs: readonly optatc.Run[];
    readonly slopes: Readonly<Record<string, optatc.Slopes>>;
    readonly predictedSlopes: Readonly<Record<string, optatc.Slopes>>;
    readonly toleranceMet?: boolean;
  };
  VectorField: (position: optatc.Vector3) => readonly number[];
  PeierlsOptions: Omit<InnerPeierlsOptions, "solver" | "threads"> &
    Pick<optatc.SolveOptions, "solver" | "threads">;
  SolveOptions: Omit<InnerSolveOptions, "solver" | "threads"> & {
    readonly solver?: optatc.LinearSolver;
    readonly threads?: number;
  };
  StudyOptions: Omit<InnerStudyOptions, "solver" | "threads"> &
    Pick<optatc.SolveOptions, "solver" | "threads">;
  Configuration: {
    readonly positions: Float64Array;
    readonly species: Int32Array;
    readonly cell?: readonly optatc.Vector3[];
    readonly periodic?: readonly boolean[];
  };
  CauchyBorn: {
    readonly crystal: optatc.Crystal;
    readonly volume: number;
    evaluate: (g: Float64Array, stress: Float64Array) => number;
    tangent: (g: Float64Array, out: Float64Array, step?: number, columns?: number) => void;
  };
  Mesh: {
    readonly lattice: optatc.Lattice;
    readonly tiling: Tiling;
    readonly vertices: SiteIndex;
    readonly hanging: Int32Array;
    readonly fixed: Uint8Array;
    readonly elementCount: number;
    readonly elements: Int32Array;
    readonly shapeOf: Int32Array;
    readonly shapes: Float64Array;
    readonly shapeKinds: { size: number; slipped: boolean }[];
    volume: (element: number) => number;
    gradient: (element: number, field: Float64Array, out: Float64Array) => void;
    addDivergence: (element: number, stress: ArrayLike<number>, weight: number, out: Float64Array) => void;
    interpolate: (field: Float64Array) => Float64Array;
    condense: (forces: Float64Array) => Float64Array;
    weightsAt: (i: number, j: number, k: number, vertices: Int32Array, weights: Float64Array) => number;
  };
  Objective: {
    readonly vertices: Int32Array;
    readonly atoms: Int32Array;
    readonly matrix: optatc.SparseMatrix;
    readonly apply: optatc.LinearMap;
    readonly constraints: readonly MeanConstraint[];
    difference: (state: optatc.State) => Float64Array;
    mismatch: (state: optatc.State) => number;
    largestMismatch: (state: optatc.State) => number;
    mean: (state: MeanConstraint, difference: Float64Array, component: number) => number;
  };
  CoupledState: optatc.State & {
    readonly iterations: number;
    readonly mismatch?: number;
    readonly energy?: number;
    readonly dof?: number;
    readonly exactWithin?: number;
    readonly minimised?: { readonly problem: optatc.Subproblem; readonly field: Float64Array };
  };
  CouplingContext: NewtonSettings & {
    readonly system: optatc.System;
    readonly start: Float64Array;
    readonly strategy: "auto" | "one-shot" | "reduced";
    readonly accuracy: number;
  };
  State: { readonly atoms: Float64Array; readonly continuum: Float64Array };
  Subproblem: {
    readonly parts: SubproblemParts;
    readonly size: number;
    readonly unknowns: Int32Array;
    mask: (field: Float64Array) => Float64Array;
    evaluate: (displacement: Float64Array, residual: Float64Array) => number;
    residual: (displacement: Float64Array) => Float64Array;
    linearize: (displacement: Float64Array, solver: optatc.LinearSolver) => Promise<Linearization>;
  };
  System: {
    readonly resources: Resources;
    readonly atomistic: optatc.Subproblem;
    readonly continuum: optatc.Subproblem;
    readonly nodeOf: Int32Array;
    readonly blended: optatc.Subproblem;
    readonly uncorrected: () => optatc.Subproblem;
    readonly mesh: optatc.Mesh;
    readonly blend: Float64Array;
    prescribed: () => Float64Array;
    split: (field: Float64Array) => optatc.State;
    merge: (state: optatc.State) => Float64Array;
  };
  Tuning: {
    readonly meshFactor?: number;
    readonly blend?: (t: number) => number;
    readonly blendWidth?: number;
    outerRadius?: (atomisticRadius: number, gamma: number) => number;
  };
  RunOptions: {
    readonly folder?: string;
    readonly threads?: number;
    readonly onProgress?: (progress: optatc.Progress) => void;
    readonly signal?: AbortSignal;
  };
  Rows: readonly (readonly number[])[];
  CrystalTable: {
    readonly lattice?: string;
    readonly basis?: optatc.Rows;
    readonly element?: string;
    readonly a?: number;
    readonly deformation?: optatc.Rows;
  };
  PotentialTable: {
    readonly kind?: "lj" | "eam" | "adp" | "gupta" | "morse-eam";
    readonly plugin?: string;
    readonly file?: string;
    readonly element?: string;
    readonly shells?: number;
    readonly units?: "metal" | "reduced";
    readonly [parameter: string]: unknown;
  };
  DefectTable: {
    readonly kind: "vacancy" | "substitution" | "interstitial" | "dumbbell" | "dislocation";
    readonly at?: readonly number[];
    readonly element?: string;
    readonly direction?: readonly number[];
    readonly burgers?: readonly number[];
    readonly line?: readonly number[];
    readonly plane?: readonly number[];
    readonly split?: number;
  };
  LoadTable:
    | { readonly kind: "manufactured"; readonly amplitude?: number; readonly gamma?: number }
    | { readonly kind: "uniform"; readonly force: readonly number[] }
    | {
        readonly kind: "gaussian";
        readonly force: readonly number[];
        readonly width: number;
        readonly at?: readonly number[];
      }
    | {
        readonly kind: "points";
        readonly points: readonly { readonly at: readonly number[]; readonly force: readonly number[] }[];
      }
    | { readonly kind: "stress"; readonly stress: number; readonly steps?: number }
    | {
        readonly kind: "peierls";
        readonly step?: number;
        readonly precision?: number;
        readonly max_stress?: number;
      };
  BodyTable: {
    readonly box?: readonly number[];
    readonly faces?: readonly { readonly normal: readonly number[]; readonly offset: number }[];
    readonly strain?: optatc.Rows;
    readonly gradient?: optatc.Rows;
  };
  MethodTable: {
    readonly kind?: string | readonly string[];
    readonly plugin?: string;
    readonly r_core?: number | readonly number[];
    readonly tolerance?: number;
    readonly overlap_ratio?: number;
    readonly r_atomistic?: number;
    readonly r_continuum?: number;
    readonly gamma?: number;
    readonly norm?: "energy" | "max";
    readonly reference_r_core?: number;
    readonly mesh_factor?: number;
    readonly form?: "corrector" | "total";
    readonly follow_soft_mode?: boolean;
  };
  SolverTable: {
    readonly backend?: "auto" | "dense" | "csparse" | "supernodal" | "cg" | "cholmod";
    readonly plugin?: string;
    readonly strategy?: "auto" | "one-shot" | "reduced";
    readonly threads?: number;
    readonly max_iterations?: number;
  };
  Experiment: {
    readonly title?: string;
    readonly crystal?: optatc.CrystalTable;
    readonly potential: optatc.PotentialTable;
    readonly defect?: readonly optatc.DefectTable[];
    readonly load?: optatc.LoadTable;
    readonly body?: optatc.BodyTable;
    readonly method?: optatc.MethodTable;
    readonly solver?: optatc.SolverTable;
    readonly sweep?: Readonly<Record<string, readonly unknown[]>>;
  };
  Units: { readonly length: string; readonly energy: string; readonly stress: string };
  CrystalResult: {
    readonly lattice: string;
    readonly element?: string;
    readonly a: number;
    readonly energy_per_atom: number;
    readonly elastic_constants: Readonly<Record<string, number>>;
  };
  CoreResult: {
    readonly position: optatc.Vector3;
    readonly partials?: readonly optatc.Vector3[];
    readonly differential_displacements: readonly {
      from: optatc.Vector3;
      to: optatc.Vector3;
      value: number;
    }[];
  };
  RunResult: {
    readonly method: string;
    readonly r_core: number;
    readonly r_atomistic: number;
    readonly r_continuum: number;
    readonly atoms: number;
    readonly dof: number;
    readonly regions: number;
    readonly converged: boolean;
    readonly stable: boolean;
    readonly iterations: number;
    readonly mismatch?: number;
    readonly seconds: number;
    readonly relaxation_energy?: number;
    readonly formation_energy?: number;
    readonly interaction_energy?: number;
    readonly lattice_correction?: number;
    readonly energy_error_estimate?: number;
    readonly strain_error_estimate?: number;
    readonly dipole_tensor?: optatc.Rows;
    readonly relaxation_volume?: number;
    readonly error_energy_norm?: number;
    readonly error_max_norm?: number;
    readonly error_relative?: number;
    readonly error_energy?: number;
    readonly bound_truncation?: number;
    readonly bound_coarsening?: number;
    readonly bound_ratio?: number;
    readonly core?: optatc.CoreResult;
    readonly history: readonly optatc.IterationRecord[];
  };
  SlopeResult: {
    readonly error_energy_norm?: number;
    readonly error_max_norm?: number;
    readonly error_energy?: number;
  };
  PeierlsResult: {
    readonly stress: number;
    readonly lower: number;
    readonly upper: number;
    readonly steps: readonly { stress: number; core_position?: optatc.Vector3; moved: boolean }[];
  };
  Result: {
    readonly format: 1;
    readonly title: string;
    readonly units: optatc.Units;
    readonly crystal: optatc.CrystalResult;
    readonly dislocation?: { readonly frame: optatc.Rows; readonly burgers: optatc.Vector3 };
    readonly runs: readonly optatc.RunResult[];
    readonly slopes?: Readonly<Record<string, optatc.SlopeResult>>;
    readonly predicted_slopes?: Readonly<Record<string, optatc.SlopeResult>>;
    readonly tolerance?: number;
    readonly tolerance_met?: boolean;
    readonly peierls?: optatc.PeierlsResult;
    readonly warnings: readonly string[];
  };
  Outcome: {
    readonly result: optatc.Result;
    readonly input: optatc.Experiment;
    readonly version: string;
    readonly potentialSha256?: string;
    readonly title: string;
    readonly crystal: optatc.Crystal;
    readonly speciesNames: readonly string[];
    readonly masses: readonly number[];
    readonly solution: optatc.Solution;
  };
  SweepStatus: "done" | "failed" | "interrupted" | "running" | "queued" | "missing";
  SweepPoint: Partial<Omit<optatc.Result, "format" | "title" | "runs">> & {
    readonly parameters: Readonly<Record<string, unknown>>;
    readonly id?: string;
    readonly status: optatc.SweepStatus;
    readonly error?: string;
    readonly task?: string;
    readonly reason?: string;
    readonly potential_sha256?: string;
    readonly runs: readonly optatc.RunResult[];
  };
  SweepResult: {
    readonly format: 1;
    readonly title: string;
    readonly version: string;
    readonly input: Readonly<Record<string, unknown>>;
    readonly keys: readonly string[];
    readonly counts: Readonly<Record<optatc.SweepStatus, number>>;
    readonly points: readonly optatc.SweepPoint[];
    readonly reused: number;
    readonly jobs?: readonly string[];
    readonly scripts?: readonly string[];
  };
  SweepProgress: { readonly finished: number; readonly failed: number; readonly total: number };
  SweepOptions: {
    readonly out: string;
    readonly action?: "run" | "status" | "collect" | "cancel";
    readonly set?: readonly string[];
    readonly folder?: string;
    readonly executor?: "local" | "slurm";
    readonly jobs?: number;
    readonly memory?: number | string;
    readonly dryRun?: boolean;
    readonly partition?: string;
    readonly account?: string;
    readonly time?: string;
    readonly pointsPerTask?: number;
    readonly sbatch?: readonly string[];
    readonly detach?: boolean;
    readonly onProgress?: (progress: optatc.SweepProgress) => void;
    readonly onNotice?: (message: string) => void;
    readonly signal?: AbortSignal;
  };
  SweepSource: string | optatc.Experiment | undefined;
  CheckOptions: { readonly seed?: number; readonly runs?: number };
  ConformanceReport: {
    readonly name: string;
    readonly passed: boolean;
    readonly seed: number;
    readonly properties: readonly testing.PropertyResult[];
  };
  PropertyResult: {
    readonly name: string;
    readonly passed: boolean;
    readonly message?: string;
    readonly counterexample?: string;
  };
  LinearSystem: { readonly matrix: optatc.SparseMatrix; readonly rhs: Float64Array };
}

// What the exported types mention without exporting it.
type GuptaParameters = {
  readonly A: number;
  readonly xi: number;
  readonly p: number;
  readonly q: number;
  readonly r0: number;
};
type SlipOptions = {
  readonly burgers: readonly number[];
  readonly line?: readonly number[];
  readonly plane?: readonly number[];
};
type InnerPeierlsOptions = InnerSolveOptions & {
  readonly step?: number;
  readonly precision?: number;
  readonly maxStress?: number;
};
type InnerSolveOptions = optatc.Resolution &
  SolverOptions & { readonly method?: string | optatc.Coupling; readonly start?: optatc.Solution };
type InnerStudyOptions = Omit<optatc.Resolution, "coreRadius"> &
  SolverOptions & {
    readonly methods?: readonly (string | optatc.Coupling)[];
    readonly coreRadius?: number | readonly number[];
    readonly tolerance?: number;
    readonly referenceCoreRadius?: number;
  };
type Tiling = {
  readonly cubes: Int32Array;
  locate: (i: number, j: number, k: number) => number;
  hangsBy: (i: number, j: number, k: number) => optatc.Vector3 | undefined;
};
type SiteIndex = {
  count: number;
  coordinates: Int32Array;
  find: (i: number, j: number, k: number) => number;
  add: (i: number, j: number, k: number) => number;
};
type NewtonSettings = {
  readonly solver: optatc.LinearSolver;
  readonly maxIterations: number;
  readonly monitor: Monitor;
};
type MeanConstraint = { readonly nodes: Int32Array; readonly weights: Float64Array; readonly region: number };
type SubproblemParts = {
  readonly model: EnergyModel;
  readonly load: Float64Array;
  readonly roles: Uint8Array;
  readonly components: number;
  readonly precondition: optatc.LinearMap;
  readonly stiffness: number;
  readonly strain: StrainMeter;
  readonly symmetrise?: (field: Float64Array) => void;
};
type Linearization = optatc.Factorization & { readonly apply: optatc.LinearMap };
type Resources = { own: <T extends { dispose?(): void }>(resource: T) => T; dispose: () => void };
type XyzFrame = {
  readonly species: string[];
  readonly positions: Float64Array;
  readonly cell?: optatc.Vector3[];
  readonly periodic?: boolean[];
  readonly frames: number;
};
type SolverOptions = {
  readonly solver: optatc.LinearSolver;
  readonly strategy?: "auto" | "one-shot" | "reduced";
  readonly threads?: number;
  readonly maxIterations?: number;
  readonly followSoftMode?: boolean;
  readonly onProgress?: (progress: optatc.Progress) => void;
  readonly signal?: AbortSignal;
};
type Monitor = {
  readonly history: optatc.IterationRecord[];
  step: (stage: string, residual: number) => Promise<void>;
  breathe: () => Promise<void>;
  fail: (what: string, cure?: string) => never;
};
type EnergyModel = {
  readonly nodeCount: number;
  evaluate: (displacement: Float64Array, gradient: Float64Array) => number;
  linearize: (displacement: Float64Array) => optatc.LinearMap;
  hessian: (displacement: Float64Array) => optatc.SparseMatrix;
  dispose: () => void;
};
type StrainMeter = (field: Float64Array) => number;
