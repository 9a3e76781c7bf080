// The declarations of release 0.2.0, member by member. A public name stands for today's type, as in a user's program.
// Methods are written as properties, which makes the compiler compare their parameters strictly. Never edit a line to
// make the check pass: each is a promise to programs that exist.
import type fc from "fast-check";
import type * as optatc from "../../../src/index.js";
import type * as testing from "../../../src/testing.js";

/** The values of `optatc`. */
export interface Library {
  loadPotential: (
    name: string,
    folder?: string,
    elements?: readonly string[],
  ) => Promise<optatc.SitePotential>;
  gupta: (options?: optatc.GuptaOptions) => optatc.SitePotential;
  morseEam: (options?: optatc.MorseEamOptions) => optatc.SitePotential;
  parseEam: (text: string, name: string) => optatc.SitePotential;
  lennardJones: (options?: optatc.LennardJonesOptions) => optatc.SitePotential;
  parseAdp: (text: string, name: string) => optatc.SitePotential;
  parseStillingerWeber: (text: string, name: string) => optatc.SitePotential;
  parseTersoff: (text: string, name: string) => optatc.SitePotential;
  createCrystal: (options: optatc.EngineCrystalOptions | optatc.CrystalOptions) => optatc.Crystal;
  bulkProperties: (crystal: optatc.Crystal) => optatc.BulkProperties;
  GPA: 160.2176634;
  createLattice: (options: optatc.LatticeOptions) => optatc.Lattice;
  parseStructure: (content: string, name: string) => optatc.Structure;
  createDislocation: (crystal: optatc.Crystal, options: optatc.DislocationOptions) => optatc.Dislocation;
  solve: (
    problem: optatc.Problem,
    options: optatc.SolveOptions | optatc.CellSolveOptions,
  ) => Promise<optatc.Solution>;
  study: (problem: optatc.Problem, options: optatc.StudyOptions) => Promise<optatc.Study>;
  barrier: (problem: optatc.Problem, options: optatc.BarrierOptions) => Promise<optatc.Barrier>;
  peierlsStress: (
    crystal: optatc.Crystal,
    dislocation: {
      at?: readonly number[];
      cut?: InnerCut;
      split?: number;
      periods?: number;
      burgers: readonly number[];
      line?: readonly number[];
      plane?: readonly number[];
    },
    options: optatc.PeierlsOptions,
  ) => Promise<optatc.PeierlsStress>;
  METHOD_NAMES: readonly string[];
  solvers: {
    auto: optatc.LinearSolver;
    dense: optatc.LinearSolver;
    csparse: optatc.LinearSolver;
    supernodal: optatc.LinearSolver;
    cg: optatc.LinearSolver;
    cholmod: optatc.LinearSolver;
  };
  ConvergenceError: new (
    message: string,
    history?: readonly optatc.IterationRecord[],
  ) => optatc.ConvergenceError;
  EngineError: (new (message?: string) => optatc.EngineError) &
    (new (message?: string, options?: ErrorOptions) => optatc.EngineError);
  InputError: (new (message?: string) => optatc.InputError) &
    (new (message?: string, options?: ErrorOptions) => optatc.InputError);
  MatrixError: (new (message?: string) => optatc.MatrixError) &
    (new (message?: string, options?: ErrorOptions) => optatc.MatrixError);
  parseExperiment: (value: unknown, source?: string) => optatc.Experiment;
  runExperiment: (experiment: optatc.Experiment, options?: optatc.RunOptions) => Promise<optatc.Outcome>;
  readExperiment: (
    path: string,
    sets?: readonly string[],
  ) => { experiment: optatc.Experiment; folder: string };
  writeOutput: (folder: string, outcome: optatc.Outcome) => Promise<{ report: string }>;
  sweep: (source: optatc.SweepSource, options: optatc.SweepOptions) => Promise<optatc.SweepResult>;
  survey: (
    potentials: optatc.SurveyPotential | readonly optatc.SurveyPotential[],
    options?: optatc.SurveyOptions,
  ) => Promise<optatc.SurveyResult>;
  bindingMap: (
    source: string | optatc.Experiment,
    options?: optatc.BindingMapOptions,
  ) => Promise<optatc.BindingMapResult>;
  computeForces: (
    potential: optatc.SitePotential | optatc.ForceEngine,
    configuration: optatc.Configuration,
  ) => { energy: number; forces: Float64Array<ArrayBuffer | SharedArrayBuffer>; warnings: string[] };
  parseExtxyz: (text: string, name: string) => InnerConfiguration;
  pairPotential: (options: optatc.PairPotentialOptions) => optatc.SitePotential;
  eamPotential: (options: optatc.EamPotentialOptions) => optatc.SitePotential;
  multiply: (
    matrix: optatc.SparseMatrix,
    vector: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    out: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    width?: number,
  ) => void;
  equilibrate: (
    problem: optatc.Subproblem,
    u: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    options: InnerNewtonSettings,
  ) => Promise<number>;
  Objective: new (system: optatc.System) => optatc.Objective;
  discretise: (
    problem: optatc.Problem,
    resolution: {
      coreRadius: number;
      atomisticRadius?: number;
      overlapRatio?: number;
      continuumRadius?: number;
      gamma?: number;
      norm?: "energy" | "max";
      meshFactor?: number;
      order?: 1 | 2;
      form?: "corrector" | "total";
      method?: string | optatc.Coupling;
    },
  ) => optatc.System;
  CauchyBorn: new (crystal: optatc.Crystal) => optatc.CauchyBorn;
}

/** The values of `testing`. */
export interface Testing {
  checkEngine: (
    candidate: optatc.ForceEngine,
    options?: testing.EngineCheckOptions,
  ) => Promise<testing.ConformanceReport>;
  checkPotential: (
    plugin: optatc.SitePotential,
    options?: testing.CheckOptions,
  ) => Promise<testing.ConformanceReport>;
  checkPreconditioner: (
    plugin: optatc.Preconditioner,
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
  GuptaOptions: {
    element?: string;
    elements?: readonly string[];
    cutoff?: number;
    taper?: number;
    A?: number;
    xi?: number;
    p?: number;
    q?: number;
    r0?: number;
  };
  MorseEamOptions: {
    alpha?: number;
    beta?: number;
    c?: number;
    rho0?: number;
    shells?: number;
    cutoff?: number;
    units?: "metal" | "reduced";
  };
  LennardJonesOptions: {
    epsilon?: number;
    sigma?: number;
    rMin?: number;
    cutoff?: number;
    shells?: number;
    units?: "metal" | "reduced";
  };
  EngineCrystalOptions: {
    potential: optatc.ForceEngine;
    element?: string;
    elements?: readonly string[];
    a?: number;
    c?: number;
    chemicalPotentials?: { [key: string]: number | "bulk" };
    cell?: optatc.CrystalCell;
    reduce?: boolean;
    lattice?: string;
    basis?: readonly (readonly number[])[];
    deformation?: readonly (readonly number[])[];
  };
  CrystalCell: {
    species: readonly string[];
    positions: ArrayLike<number>;
    cell?: readonly optatc.Vector3[];
    periodic?: readonly boolean[];
    charges?: ArrayLike<number>;
    name?: string;
  };
  CrystalOptions: {
    potential: optatc.SitePotential;
    element?: string;
    elements?: readonly string[];
    a?: number;
    c?: number;
    chemicalPotentials?: { [key: string]: number | "bulk" };
    cell?: optatc.CrystalCell;
    reduce?: boolean;
    lattice?: string;
    basis?: readonly (readonly number[])[];
    deformation?: readonly (readonly number[])[];
  };
  BulkProperties: {
    energyPerAtom: number;
    volumePerAtom: number;
    stress: optatc.Matrix3;
    voigt: number[][];
    cubic: { c11: number; c12?: number; c44?: number };
    hexagonal?: { c13: number; c33: number };
    warnings: string[];
  };
  Crystal: {
    lattice: optatc.Lattice;
    potential: optatc.SitePotential;
    species: number;
    element?: string;
    elements?: readonly string[];
    motifSpecies?: readonly number[];
    chemicalPotentials?: readonly (undefined | number)[];
  };
  Lattice: {
    name: string;
    dimension: number;
    a: number;
    c?: number;
    basis: readonly optatc.Vector3[];
    axes: readonly optatc.Vector3[];
    deformation: optatc.Matrix3;
    spacing: number;
    motif?: readonly optatc.Vector3[];
  };
  LatticeOptions: {
    lattice?: string;
    basis?: readonly (readonly number[])[];
    a?: number;
    c?: number;
    deformation?: readonly (readonly number[])[];
  };
  Matrix3: readonly [optatc.Vector3, optatc.Vector3, optatc.Vector3];
  Vector3: readonly [number, number, number];
  Problem: {
    crystal: optatc.Crystal;
    defects?: readonly optatc.PointDefect[];
    dislocation?: optatc.Dislocation;
    load?: optatc.Load;
    body?: optatc.Body;
  };
  PointDefect: {
    kind:
      "vacancy" | "substitution" | "interstitial" | "dumbbell" | "crowdion" | "void" | "loop" | "structure";
    at?: readonly number[];
    element?: string;
    direction?: readonly number[];
    site?: "octahedral" | "tetrahedral";
    inward?: number;
    radius?: number;
    count?: number;
    burgers?: readonly number[];
    plane?: readonly number[];
    type?: "vacancy" | "interstitial";
    atoms?: optatc.StructureAtoms;
    onFound?: (found: optatc.StructureFinding) => void;
  };
  DislocationOptions: {
    at?: readonly number[];
    cut?: InnerCut;
    split?: number;
    stress?: number | optatc.Matrix3;
    periods?: number;
    burgers: readonly number[];
    line?: readonly number[];
    plane?: readonly number[];
  };
  Body: {
    faces: readonly { normal: readonly number[]; offset: number }[];
    displacement?: optatc.VectorField;
  };
  Load: {
    manufactured?: { amplitude: number; gamma: number };
    force?: optatc.VectorField;
    points?: readonly { at: readonly number[]; force: readonly number[] }[];
  };
  VectorField: (position: optatc.Vector3) => readonly number[];
  StructureAtoms: {
    positions: ArrayLike<number>;
    species?: readonly string[];
    cell?: readonly (readonly number[])[];
    periodic?: readonly boolean[];
  };
  StructureFinding: {
    atoms: number;
    periodic: boolean;
    a: number;
    orientation: optatc.Matrix3;
    strain: number;
    shaking: number;
    vacancies: number;
    interstitials: number;
    substitutions: number;
    kept: number;
    clusters: number;
    ignored: number;
  };
  Structure: {
    format: "extended XYZ" | "POSCAR" | "LAMMPS data" | "LAMMPS dump";
    types?: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    charges?: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    species: string[];
    positions: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    cell?: optatc.Vector3[];
    periodic?: boolean[];
    frames: number;
  };
  Dislocation: {
    crystal: optatc.Crystal;
    host?: optatc.Crystal;
    frame: optatc.Matrix3;
    slip: optatc.Vector3;
    burgers: optatc.Vector3;
    centre: optatc.Vector3;
    origin?: optatc.Vector3;
    periods?: number;
    cores: readonly optatc.Vector3[];
    displacement: (position: optatc.Vector3, site?: number) => optatc.Vector3;
    farField: (position: optatc.Vector3) => { gradient: optatc.Matrix3; stress: optatc.Matrix3 };
  };
  SolveOptions: {
    solver?: optatc.LinearSolver;
    threads?: number;
    onProgress?: (progress: optatc.Progress) => void;
    signal?: AbortSignal;
    method?: string | optatc.Coupling;
    start?: optatc.Solution;
    coreRadius: number;
    atomisticRadius?: number;
    overlapRatio?: number;
    continuumRadius?: number;
    gamma?: number;
    norm?: "energy" | "max";
    meshFactor?: number;
    order?: 1 | 2;
    form?: "corrector" | "total";
    preconditioner?: optatc.Preconditioner;
    strategy?: "auto" | "reduced" | "one-shot";
    maxIterations?: number;
    followSoftMode?: boolean;
  };
  StudyOptions: {
    onProgress?: (progress: optatc.Progress) => void;
    signal?: AbortSignal;
    coreRadius?: number | readonly number[];
    atomisticRadius?: number;
    overlapRatio?: number;
    continuumRadius?: number;
    gamma?: number;
    norm?: "energy" | "max";
    meshFactor?: number;
    order?: 1 | 2;
    form?: "corrector" | "total";
    preconditioner?: optatc.Preconditioner;
    strategy?: "auto" | "reduced" | "one-shot";
    maxIterations?: number;
    followSoftMode?: boolean;
    methods?: readonly (string | optatc.Coupling)[];
    cells?: number | readonly number[];
    tolerance?: number;
    target?: "energy" | "strain";
    referenceCoreRadius?: number;
    onRuns?: (runs: readonly optatc.Run[]) => void | Promise<void>;
    solver?: optatc.LinearSolver;
    threads?: number;
  };
  BarrierOptions: {
    onProgress?: (progress: optatc.Progress) => void;
    signal?: AbortSignal;
    method?: string | optatc.Coupling;
    coreRadius?: number | readonly number[];
    atomisticRadius?: number;
    overlapRatio?: number;
    continuumRadius?: number;
    gamma?: number;
    norm?: "energy" | "max";
    meshFactor?: number;
    order?: 1 | 2;
    form?: "corrector" | "total";
    preconditioner?: optatc.Preconditioner;
    strategy?: "auto" | "reduced" | "one-shot";
    maxIterations?: number;
    followSoftMode?: boolean;
    cells?: number | readonly number[];
    tolerance?: number;
    target?: "energy" | "strain";
    final?: readonly optatc.PointDefect[];
    backward?: boolean;
    solver?: optatc.LinearSolver;
    threads?: number;
  };
  PeierlsOptions: {
    onProgress?: (progress: optatc.Progress) => void;
    signal?: AbortSignal;
    method?: string | optatc.Coupling;
    start?: optatc.Solution;
    coreRadius: number;
    atomisticRadius?: number;
    overlapRatio?: number;
    continuumRadius?: number;
    gamma?: number;
    norm?: "energy" | "max";
    meshFactor?: number;
    order?: 1 | 2;
    form?: "corrector" | "total";
    preconditioner?: optatc.Preconditioner;
    strategy?: "auto" | "reduced" | "one-shot";
    maxIterations?: number;
    followSoftMode?: boolean;
    step?: number;
    precision?: number;
    maxStress?: number;
    solver?: optatc.LinearSolver;
    threads?: number;
  };
  CellSolveOptions: {
    method?: "auto" | "corrected-cell";
    cells: number;
    onProgress?: (progress: optatc.Progress) => void;
    signal?: AbortSignal;
    threads?: number;
    start?: optatc.Solution;
    followSoftMode?: boolean;
  };
  Resolution: {
    coreRadius: number;
    atomisticRadius?: number;
    overlapRatio?: number;
    continuumRadius?: number;
    gamma?: number;
    norm?: "energy" | "max";
    meshFactor?: number;
    order?: 1 | 2;
    form?: "corrector" | "total";
  };
  Progress: { method: string; coreRadius: number; iteration: number; stage: string; residual: number };
  Solution: {
    method: string;
    cells?: number;
    coreRadius: number;
    atomisticRadius: number;
    continuumRadius: number;
    order?: 2;
    atomCount: number;
    dof: number;
    regions: number;
    iterations: number;
    history: readonly optatc.IterationRecord[];
    mismatch?: number;
    seconds: number;
    tools?: { [key: string]: optatc.StageTools };
    stable: boolean;
    stabilityUnknown?: string;
    relaxationEnergy?: number;
    formationEnergy?: number;
    excessEnergy?: number;
    missingChemicalPotentials?: readonly string[];
    latticeCorrection?: number;
    interactionEnergy?: number;
    bindingEnergy?: number;
    dipoleTensor?: optatc.Matrix3;
    relaxationVolume?: number;
    coreEnergy?: number;
    prelogarithmicFactor?: number;
    core?: optatc.DislocationCore;
    warnings: readonly string[];
    atoms: () => optatc.AtomFields;
    mesh: () => optatc.MeshFields;
  };
  Study: {
    runs: readonly optatc.Run[];
    slopes: { [key: string]: optatc.Slopes };
    predictedSlopes: { [key: string]: optatc.Slopes };
    toleranceMet?: boolean;
  };
  Run: {
    solution: optatc.Solution;
    errors?: optatc.Errors;
    energyErrorEstimate?: number;
    strainErrorEstimate?: number;
    dipoleTensorErrorEstimate?: number;
    relaxationVolumeErrorEstimate?: number;
    interactionEnergyErrorEstimate?: number;
    bindingEnergyErrorEstimate?: number;
    coreEnergyErrorEstimate?: number;
    prelogarithmicFactorErrorEstimate?: number;
    atomEvaluations?: number;
  };
  Errors: {
    energyNorm: number;
    maxNorm: number;
    relative: number;
    energy?: number;
    truncation: number;
    coarsening: number;
    boundRatio: number;
  };
  Slopes: { energyNorm?: number; maxNorm?: number; energy?: number };
  AtomFields: {
    positions: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    displacements: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    species: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    free: Uint8Array<ArrayBuffer | SharedArrayBuffer>;
    period?: optatc.Vector3;
    cell?: readonly optatc.Vector3[];
  };
  MeshFields: {
    dimension: number;
    positions: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    displacements: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    elements: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    zones: Uint8Array<ArrayBuffer | SharedArrayBuffer>;
    mismatch: Float64Array<ArrayBuffer | SharedArrayBuffer>;
  };
  DislocationCore: {
    position: optatc.Vector3;
    partials?: readonly optatc.Vector3[];
    differentialDisplacements: readonly { from: optatc.Vector3; to: optatc.Vector3; value: number }[];
  };
  StageTools: { solver?: string; preconditioner?: string };
  Barrier: {
    saddle: optatc.Solution;
    dipoleTensor?: optatc.Matrix3;
    dipoleTensorErrorEstimate?: number;
    path: readonly optatc.PathPoint[];
    pathErrorEstimate?: number;
    runs: readonly optatc.BarrierRun[];
    toleranceMet?: boolean;
    warnings: readonly string[];
    energy: number;
    errorEstimate?: number;
    reverse: number;
    reverseErrorEstimate?: number;
  };
  BarrierRun: {
    initial: optatc.Run;
    saddle: optatc.Run;
    final?: optatc.Run;
    energy: number;
    errorEstimate?: number;
    reverse: number;
    reverseErrorEstimate?: number;
  };
  PathPoint: {
    coordinate: number;
    energy: number;
    slope: number;
    kind?: "saddle" | "minimum";
    atoms: () => optatc.AtomFields;
  };
  PeierlsStep: { stress: number; corePosition?: optatc.Vector3; moved: boolean };
  PeierlsStress: {
    lower: number;
    upper: number;
    stress: number;
    steps: readonly optatc.PeierlsStep[];
    solution: optatc.Solution;
    warnings: readonly string[];
  };
  ConvergenceError: {
    name: string;
    history: readonly optatc.IterationRecord[];
    message: string;
    stack?: string;
    cause?: unknown;
  };
  EngineError: { name: string; message: string; stack?: string; cause?: unknown };
  InputError: { name: string; message: string; stack?: string; cause?: unknown };
  MatrixError: { name: string; message: string; stack?: string; cause?: unknown };
  IterationRecord: { stage: string; residual: number };
  UnfinishedExperiment: { outcome?: optatc.Outcome };
  UnfinishedStudy: { runs?: readonly optatc.Run[] };
  RunOptions: {
    folder?: string;
    threads?: number;
    onProgress?: (progress: optatc.Progress) => void;
    onRuns?: (unfinished: optatc.Outcome) => void | Promise<void>;
    signal?: AbortSignal;
  };
  Rows: readonly (readonly number[])[];
  CrystalTable: {
    lattice?: string;
    basis?: optatc.Rows;
    file?: string;
    reduce?: boolean;
    chemical_potentials?: { [key: string]: number | "bulk" };
    element?: string;
    elements?: readonly string[];
    a?: number;
    c?: number;
    deformation?: optatc.Rows;
  };
  PotentialTable: {
    kind?: "lj" | "eam" | "adp" | "gupta" | "morse-eam" | "lammps" | "kim" | "ase";
    plugin?: string;
    file?: string;
    element?: string;
    shells?: number;
    units?: "metal" | "reduced";
    [key: string]: unknown;
  };
  DefectTable: {
    kind:
      | "vacancy"
      | "substitution"
      | "interstitial"
      | "dumbbell"
      | "crowdion"
      | "void"
      | "loop"
      | "structure"
      | "dislocation";
    at?: readonly number[];
    element?: string;
    direction?: readonly number[];
    site?: "octahedral" | "tetrahedral";
    inward?: number;
    radius?: number;
    count?: number;
    type?: "vacancy" | "interstitial";
    file?: string;
    elements?: readonly string[];
    burgers?: readonly number[];
    line?: readonly number[];
    plane?: readonly number[];
    cut?: number | "shuffle" | "glide";
    split?: number;
    periods?: number;
  };
  LoadTable:
    | { kind: "manufactured"; amplitude?: number; gamma?: number }
    | { kind: "uniform"; force: readonly number[] }
    | { kind: "gaussian"; force: readonly number[]; width: number; at?: readonly number[] }
    | { kind: "points"; points: readonly { at: readonly number[]; force: readonly number[] }[] }
    | { kind: "stress"; stress: number; steps?: number }
    | { kind: "peierls"; step?: number; precision?: number; max_stress?: number };
  BodyTable: {
    box?: readonly number[];
    faces?: readonly { normal: readonly number[]; offset: number }[];
    strain?: optatc.Rows;
    gradient?: optatc.Rows;
  };
  MethodTable: {
    kind?: string | readonly string[];
    plugin?: string;
    r_core?: number | readonly number[];
    cells?: number | readonly number[];
    tolerance?: number;
    overlap_ratio?: number;
    r_atomistic?: number;
    r_continuum?: number;
    gamma?: number;
    norm?: "energy" | "max";
    reference_r_core?: number;
    mesh_factor?: number;
    order?: 1 | 2;
    form?: "corrector" | "total";
    target?: "energy" | "strain";
    follow_soft_mode?: boolean;
  };
  SolverTable: {
    backend?: "auto" | "dense" | "csparse" | "supernodal" | "cg" | "cholmod";
    plugin?: string;
    preconditioner?: string;
    strategy?: "auto" | "reduced" | "one-shot";
    threads?: number;
    max_iterations?: number;
  };
  Experiment: {
    title?: string;
    crystal?: optatc.CrystalTable;
    potential: optatc.PotentialTable;
    defect?: readonly optatc.DefectTable[];
    final?: readonly optatc.DefectTable[];
    load?: optatc.LoadTable;
    body?: optatc.BodyTable;
    method?: optatc.MethodTable;
    solver?: optatc.SolverTable;
    binding_map?: { radius: number };
    sweep?: { [key: string]: readonly unknown[] };
  };
  Units: { length: string; energy: string; stress: string };
  CrystalResult: {
    lattice: string;
    element?: string;
    elements?: readonly string[];
    a: number;
    c?: number;
    axes?: optatc.Rows;
    motif_atoms?: number;
    energy_per_atom: number;
    chemical_potentials?: { [key: string]: number };
    elastic_constants: { [key: string]: number };
    rough_tables?: readonly {
      kind: "jump" | "noise";
      size: number;
      repaired: boolean;
      energy_error: number;
    }[];
  };
  CoreResult: {
    position: optatc.Vector3;
    partials?: readonly optatc.Vector3[];
    differential_displacements: readonly { from: optatc.Vector3; to: optatc.Vector3; value: number }[];
  };
  RunResult: {
    method: string;
    cells?: number;
    r_core: number;
    r_atomistic: number;
    r_continuum: number;
    order?: 2;
    atoms: number;
    dof: number;
    regions: number;
    converged: boolean;
    stable: boolean;
    stability_unknown?: string;
    iterations: number;
    mismatch?: number;
    seconds: number;
    atom_evaluations?: number;
    relaxation_energy?: number;
    formation_energy?: number;
    excess_energy?: number;
    missing_chemical_potentials?: readonly string[];
    interaction_energy?: number;
    interaction_energy_error_estimate?: number;
    binding_energy?: number;
    binding_energy_error_estimate?: number;
    core_energy?: number;
    core_energy_error_estimate?: number;
    prelogarithmic_factor?: number;
    prelogarithmic_factor_error_estimate?: number;
    lattice_correction?: number;
    energy_error_estimate?: number;
    strain_error_estimate?: number;
    dipole_tensor?: optatc.Rows;
    dipole_tensor_error_estimate?: number;
    relaxation_volume?: number;
    relaxation_volume_error_estimate?: number;
    error_energy_norm?: number;
    error_max_norm?: number;
    error_relative?: number;
    error_energy?: number;
    bound_truncation?: number;
    bound_coarsening?: number;
    bound_ratio?: number;
    core?: optatc.CoreResult;
    stages?: { [key: string]: optatc.StageTools };
    history: readonly optatc.IterationRecord[];
  };
  SlopeResult: { error_energy_norm?: number; error_max_norm?: number; error_energy?: number };
  PeierlsResult: {
    stress: number;
    lower: number;
    upper: number;
    steps: readonly { stress: number; core_position?: optatc.Vector3; moved: boolean }[];
  };
  BarrierResult: {
    dipole_tensor?: optatc.Rows;
    dipole_tensor_error_estimate?: number;
    path: readonly optatc.PathPointResult[];
    path_error_estimate?: number;
    moved: readonly optatc.MovedAtomResult[];
    runs: readonly optatc.BarrierRunResult[];
    energy: number;
    error_estimate?: number;
    reverse: number;
    reverse_error_estimate?: number;
  };
  BarrierRunResult: {
    energy: number;
    error_estimate?: number;
    reverse: number;
    reverse_error_estimate?: number;
  };
  PathPointResult: { coordinate: number; energy: number; slope: number; kind?: "saddle" | "minimum" };
  MovedAtomResult: { element: string; from: optatc.Vector3; saddle: optatc.Vector3; to: optatc.Vector3 };
  StructureResult: {
    file: string;
    format: string;
    sha256: string;
    atoms: number;
    periodic: boolean;
    a: number;
    orientation: optatc.Matrix3;
    strain: number;
    shaking: number;
    vacancies: number;
    interstitials: number;
    substitutions: number;
    kept: number;
    clusters: number;
    ignored: number;
  };
  Result: {
    format: 1;
    title: string;
    units: optatc.Units;
    crystal: optatc.CrystalResult;
    structures?: readonly optatc.StructureResult[];
    dislocation?: { frame: optatc.Rows; burgers: optatc.Vector3; at?: readonly number[]; periods?: number };
    runs: readonly optatc.RunResult[];
    slopes?: { [key: string]: optatc.SlopeResult };
    predicted_slopes?: { [key: string]: optatc.SlopeResult };
    unfinished?: true;
    tolerance?: number;
    target?: "energy" | "strain";
    tolerance_met?: boolean;
    peierls?: optatc.PeierlsResult;
    barrier?: optatc.BarrierResult;
    warnings: readonly string[];
  };
  Outcome: {
    result: optatc.Result;
    input: optatc.Experiment;
    version: string;
    potentialSha256?: string;
    title: string;
    crystal: optatc.Crystal;
    speciesNames: readonly string[];
    masses: readonly number[];
    solution: optatc.Solution;
    barrier?: optatc.Barrier;
  };
  SweepStatus: "done" | "failed" | "interrupted" | "running" | "queued" | "missing";
  SweepPoint: {
    parameters: { [key: string]: unknown };
    id?: string;
    status: optatc.SweepStatus;
    version?: string;
    error?: string;
    task?: string;
    reason?: string;
    potential_sha256?: string;
    runs: readonly optatc.RunResult[];
    tolerance?: number;
    target?: "energy" | "strain";
    dislocation?: { frame: optatc.Rows; burgers: optatc.Vector3; at?: readonly number[]; periods?: number };
    peierls?: optatc.PeierlsResult;
    units?: optatc.Units;
    crystal?: optatc.CrystalResult;
    structures?: readonly optatc.StructureResult[];
    slopes?: { [key: string]: optatc.SlopeResult };
    predicted_slopes?: { [key: string]: optatc.SlopeResult };
    unfinished?: true;
    tolerance_met?: boolean;
    barrier?: optatc.BarrierResult;
    warnings?: readonly string[];
  };
  SweepResult: {
    format: 1;
    title: string;
    version: string;
    input: { [key: string]: unknown };
    keys: readonly string[];
    counts: {
      done: number;
      failed: number;
      interrupted: number;
      running: number;
      queued: number;
      missing: number;
    };
    points: readonly optatc.SweepPoint[];
    reused: number;
    jobs?: readonly string[];
    scripts?: readonly string[];
  };
  SweepProgress: { finished: number; failed: number; total: number };
  SweepOptions: {
    out: string;
    action?: "run" | "status" | "collect" | "cancel";
    set?: readonly string[];
    folder?: string;
    executor?: "local" | "slurm";
    jobs?: number;
    memory?: string | number;
    dryRun?: boolean;
    partition?: string;
    account?: string;
    time?: string;
    pointsPerTask?: number;
    sbatch?: readonly string[];
    detach?: boolean;
    onProgress?: (progress: optatc.SweepProgress) => void;
    onNotice?: (message: string) => void;
    signal?: AbortSignal;
  };
  SweepSource: undefined | string | optatc.Experiment;
  SurveyPotential: string | optatc.PotentialTable;
  SurveyOptions: {
    out?: string;
    action?: "run" | "status" | "collect";
    crystal?: optatc.CrystalTable;
    solutes?: readonly string[];
    rows?: readonly string[];
    tolerance?: number;
    method?: string;
    set?: readonly string[];
    folder?: string;
    executor?: "local" | "slurm";
    jobs?: number;
    memory?: string | number;
    dryRun?: boolean;
    partition?: string;
    account?: string;
    time?: string;
    pointsPerTask?: number;
    sbatch?: readonly string[];
    detach?: boolean;
    onProgress?: (progress: optatc.SweepProgress) => void;
    onNotice?: (message: string) => void;
    signal?: AbortSignal;
  };
  SurveyResult: {
    format: 1;
    title: string;
    version: string;
    potentials: readonly optatc.SurveyHost[];
    survey: readonly optatc.SurveyRow[];
    flags: readonly optatc.SurveyFlag[];
    warnings: readonly string[];
    reused?: number;
    jobs?: readonly string[];
    scripts?: readonly string[];
  };
  SurveyRow: {
    potential: string;
    name: string;
    group: string;
    description: string;
    value?: number;
    error_estimate?: number;
    unit: string;
    stable?: boolean;
    becomes?: string;
    note?: string;
    error?: string;
    status: optatc.SweepStatus;
  };
  SurveyFlag: {
    potential: string;
    kind:
      | "lower_crystal"
      | "rough_table"
      | "ground_state_interstitial"
      | "negative_formation_energy"
      | "split_core";
    row?: string;
    message: string;
  };
  SurveyHost: { potential: string; crystal?: optatc.CrystalResult; units?: optatc.Units; tolerance?: number };
  BindingMapOptions: {
    out?: string;
    action?: "run" | "status" | "collect";
    set?: readonly string[];
    folder?: string;
    executor?: "local" | "slurm";
    jobs?: number;
    memory?: string | number;
    dryRun?: boolean;
    partition?: string;
    account?: string;
    time?: string;
    pointsPerTask?: number;
    sbatch?: readonly string[];
    detach?: boolean;
    onProgress?: (progress: optatc.SweepProgress) => void;
    onNotice?: (message: string) => void;
    signal?: AbortSignal;
  };
  BindingMapResult: {
    format: 1;
    title: string;
    version: string;
    input: optatc.Experiment;
    units: optatc.Units;
    crystal: optatc.CrystalResult;
    dislocation: { frame: optatc.Rows; burgers: optatc.Vector3; at?: readonly number[]; periods?: number };
    core: optatc.CoreResult;
    binding_map: readonly optatc.BindingSite[];
    warnings: readonly string[];
    reused?: number;
    scripts?: readonly string[];
  };
  BindingSite: {
    at: readonly number[];
    position: readonly [number, number];
    distance: number;
    shell: number;
    status: optatc.SweepStatus;
    stable?: boolean;
    binding_energy?: number;
    binding_energy_error_estimate?: number;
    excess_energy?: number;
    formation_energy?: number;
    error?: string;
    warnings: readonly string[];
  };
  Configuration: {
    positions: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    species: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    cell?: readonly optatc.Vector3[];
    periodic?: readonly boolean[];
  };
  EamPotentialOptions: {
    pair: (r: number, first: string, second: string) => number;
    density: (r: number, source: string, host: string) => number;
    embedding: (density: number, element: string) => number;
    cutoff?: number;
    shells?: number;
    name?: string;
    units?: "metal" | "reduced";
    species?: readonly string[];
    crystals?: readonly optatc.CrystalHint[];
    lattice?: string;
    a?: number;
    mass?: number;
  };
  PairPotentialOptions: {
    energy: (r: number, first: string, second: string) => number;
    cutoff?: number;
    shells?: number;
    name?: string;
    units?: "metal" | "reduced";
    species?: readonly string[];
    crystals?: readonly optatc.CrystalHint[];
    lattice?: string;
    a?: number;
    mass?: number;
  };
  PlainPotentialOptions: {
    cutoff?: number;
    shells?: number;
    name?: string;
    units?: "metal" | "reduced";
    species?: readonly string[];
    crystals?: readonly optatc.CrystalHint[];
    lattice?: string;
    a?: number;
    mass?: number;
  };
  CrystalHint: { lattice?: string; a?: number; mass?: number };
  CubicTable: { step: number; coefficients: Float64Array<ArrayBuffer | SharedArrayBuffer> };
  EmbeddedAtomForm: {
    pair: readonly (readonly optatc.CubicTable[])[];
    embedding?: {
      density: readonly (readonly optatc.CubicTable[])[];
      energy: (species: number, density: number, out: Float64Array<ArrayBuffer | SharedArrayBuffer>) => void;
      lastDensity?: readonly number[];
    };
  };
  Site: {
    species: number;
    count: number;
    bonds: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    neighbourSpecies: Int32Array<ArrayBuffer | SharedArrayBuffer>;
  };
  SitePotential: {
    name: string;
    cutoff: number;
    shells?: number;
    species?: readonly string[];
    units?: "metal" | "reduced";
    crystals?: readonly optatc.CrystalHint[];
    evaluate: (site: optatc.Site, gradient: Float64Array<ArrayBuffer | SharedArrayBuffer>) => number;
    hessian?: (site: optatc.Site, out: Float64Array<ArrayBuffer | SharedArrayBuffer>) => void;
    tables?: optatc.EmbeddedAtomForm;
    smoothed?: (sites: readonly optatc.Site[]) => undefined | optatc.SitePotential;
    roughness?: readonly optatc.Roughness[];
    engine?: optatc.ForceEngine;
  };
  ForceEngine: {
    name: string;
    range: number;
    species: readonly string[];
    noise?: number;
    crystals?: readonly optatc.CrystalHint[];
    atomEvaluations?: number;
    open: (configuration: optatc.Configuration) => optatc.EngineSession;
    dispose?: () => void;
  };
  EngineSession: {
    evaluate: (
      positions: Float64Array<ArrayBuffer | SharedArrayBuffer>,
      cell?: readonly optatc.Vector3[],
    ) => optatc.Evaluation;
    linearize?: (positions: Float64Array<ArrayBuffer | SharedArrayBuffer>) => optatc.LinearMap;
    dispose: () => void;
  };
  Evaluation: {
    energy: number;
    forces: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    energies?: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    stress?: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    warnings?: readonly string[];
  };
  ApproximateInverse: {
    apply: (
      rhs: Float64Array<ArrayBuffer | SharedArrayBuffer>,
      out: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => void;
    dispose?: () => void;
  };
  Preconditioner: {
    name: string;
    prepare: (matrix: optatc.SparseMatrix) => optatc.ApproximateInverse | Promise<optatc.ApproximateInverse>;
  };
  Factorization: {
    solve: (
      rhs: Float64Array<ArrayBuffer | SharedArrayBuffer>,
      tolerance?: number,
      out?: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => Float64Array<ArrayBuffer | SharedArrayBuffer>;
    dispose?: () => void;
  };
  LinearMap: (
    vector: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    out: Float64Array<ArrayBuffer | SharedArrayBuffer>,
  ) => void;
  LinearSolver: {
    name: string;
    kinds: readonly optatc.MatrixKind[];
    maxSize?: number;
    factorize: (
      matrix: optatc.SparseMatrix,
      kind: optatc.MatrixKind,
    ) => optatc.Factorization | Promise<optatc.Factorization>;
    iterate?: (operator: optatc.SymmetricOperator) => undefined | optatc.Factorization;
  };
  MatrixKind: "positive-definite" | "symmetric-indefinite" | "general";
  Roughness: {
    kind: "jump" | "noise";
    size: number;
    repaired: boolean;
    energyError: number;
    message: string;
  };
  SparseMatrix: {
    size: number;
    rowStart: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    columns: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    values: Float64Array<ArrayBuffer | SharedArrayBuffer>;
  };
  SymmetricOperator: { size: number; apply: optatc.LinearMap; precondition: optatc.LinearMap };
  Coupling: {
    name: string;
    tuning?: (dimension: number) => optatc.Tuning;
    rates?: (dimension: number, gamma: number) => optatc.Slopes;
    solve: (context: optatc.CouplingContext) => Promise<optatc.CoupledState>;
  };
  Objective: {
    vertices: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    atoms: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    matrix: optatc.SparseMatrix;
    apply: optatc.LinearMap;
    constraints: readonly InnerMeanConstraint[];
    difference: (options: optatc.State) => Float64Array<ArrayBuffer | SharedArrayBuffer>;
    mismatch: (state: optatc.State) => number;
    largestMismatch: (state: optatc.State) => number;
    mean: (
      options: InnerMeanConstraint,
      difference: Float64Array<ArrayBuffer | SharedArrayBuffer>,
      component: number,
    ) => number;
  };
  CoupledState: {
    iterations: number;
    mismatch?: number;
    energy?: number;
    dof?: number;
    atomsAlone?: boolean;
    exactWithin?: number;
    minimised?: { problem: optatc.Subproblem; field: Float64Array<ArrayBuffer | SharedArrayBuffer> };
    atoms: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    continuum: Float64Array<ArrayBuffer | SharedArrayBuffer>;
  };
  CouplingContext: {
    system: optatc.System;
    start: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    strategy: "auto" | "reduced" | "one-shot";
    accuracy: number;
    solver: optatc.LinearSolver;
    maxIterations: number;
    monitor: InnerMonitor;
    search?: InnerSearch;
  };
  State: {
    atoms: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    continuum: Float64Array<ArrayBuffer | SharedArrayBuffer>;
  };
  Subproblem: {
    parts: InnerSubproblemParts;
    size: number;
    unknowns: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    equilibrium: InnerEquilibrium;
    mask: (
      field: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => Float64Array<ArrayBuffer | SharedArrayBuffer>;
    evaluate: (
      displacement: Float64Array<ArrayBuffer | SharedArrayBuffer>,
      residual: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => number;
    residual: (
      displacement: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => Float64Array<ArrayBuffer | SharedArrayBuffer>;
    linearize: (
      displacement: Float64Array<ArrayBuffer | SharedArrayBuffer>,
      solver: optatc.LinearSolver,
      precondition?: InnerInverse,
    ) => Promise<InnerLinearization>;
  };
  System: {
    resources: InnerScope;
    atomistic: optatc.Subproblem;
    continuum: optatc.Subproblem;
    blended: optatc.Subproblem;
    uncorrected: () => optatc.Subproblem;
    nodeOf: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    mesh: optatc.Mesh;
    blend: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    canBlend: boolean;
    prescribed: () => Float64Array<ArrayBuffer | SharedArrayBuffer>;
    split: (field: Float64Array<ArrayBuffer | SharedArrayBuffer>) => optatc.State;
    merge: (state: optatc.State) => Float64Array<ArrayBuffer | SharedArrayBuffer>;
  };
  Tuning: {
    meshFactor?: number;
    blend?: (t: number) => number;
    blendWidth?: number;
    outerRadius?: (atomisticRadius: number, gamma: number) => number;
  };
  CauchyBorn: {
    crystal: optatc.Crystal;
    volume: number;
    evaluate: (
      g: Float64Array<ArrayBuffer | SharedArrayBuffer>,
      stress: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => number;
    shifts: (
      g: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => Float64Array<ArrayBuffer | SharedArrayBuffer>;
    linearShifts: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    tangent: (
      g: Float64Array<ArrayBuffer | SharedArrayBuffer>,
      out: Float64Array<ArrayBuffer | SharedArrayBuffer>,
      step?: number,
      columns?: number,
    ) => void;
  };
  Mesh: {
    lattice: optatc.Lattice;
    tiling: InnerTiling;
    vertices: InnerSiteIndex;
    hanging: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    fixed: Uint8Array<ArrayBuffer | SharedArrayBuffer>;
    elementCount: number;
    elements: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    shapeOf: Int32Array<ArrayBuffer | SharedArrayBuffer>;
    shapes: Float64Array<ArrayBuffer | SharedArrayBuffer>;
    shapeKinds: { size: number; slipped: boolean }[];
    volume: (element: number) => number;
    gradient: (
      element: number,
      field: Float64Array<ArrayBuffer | SharedArrayBuffer>,
      out: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => void;
    addDivergence: (
      element: number,
      stress: ArrayLike<number>,
      weight: number,
      out: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => void;
    interpolate: (
      field: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => Float64Array<ArrayBuffer | SharedArrayBuffer>;
    condense: (
      forces: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => Float64Array<ArrayBuffer | SharedArrayBuffer>;
    weightsAt: (
      i: number,
      j: number,
      k: number,
      vertices: Int32Array<ArrayBuffer | SharedArrayBuffer>,
      weights: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    ) => number;
  };
  EngineCheckOptions: { elements?: readonly string[]; seed?: number; runs?: number };
  CheckOptions: { seed?: number; runs?: number };
  ConformanceReport: {
    name: string;
    passed: boolean;
    seed: number;
    properties: readonly testing.PropertyResult[];
  };
  PropertyResult: { name: string; passed: boolean; message?: string; counterexample?: string };
  LinearSystem: { matrix: optatc.SparseMatrix; rhs: Float64Array<ArrayBuffer | SharedArrayBuffer> };
}

// What the exported types mention without exporting it.
type InnerCut = number | "shuffle" | "glide";
type InnerConfiguration = {
  species: string[];
  positions: Float64Array<ArrayBuffer | SharedArrayBuffer>;
  cell?: optatc.Vector3[];
  periodic?: boolean[];
  frames: number;
};
type InnerNewtonSettings = {
  solver: optatc.LinearSolver;
  maxIterations: number;
  monitor: InnerMonitor;
  search?: InnerSearch;
};
type InnerMonitor = {
  history: optatc.IterationRecord[];
  tools: { [key: string]: optatc.StageTools };
  step: (stage: string, residual: number) => Promise<void>;
  use: (stage: string, tools: optatc.StageTools) => void;
  breathe: () => Promise<void>;
  fail: (what: string, cure?: string) => never;
};
type InnerSearch = (
  equilibrium: InnerEquilibrium,
  field: Float64Array<ArrayBuffer | SharedArrayBuffer>,
  tolerance: number,
  monitor: InnerMonitor,
  stage: string,
) => Promise<number>;
type InnerEquilibrium = {
  size: number;
  evaluate: (
    field: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    residual: Float64Array<ArrayBuffer | SharedArrayBuffer>,
  ) => number;
  linearize: (field: Float64Array<ArrayBuffer | SharedArrayBuffer>) => optatc.LinearMap;
  precondition: InnerInverse;
  stiffness: number;
  strain: (step: Float64Array<ArrayBuffer | SharedArrayBuffer>) => number;
  symmetrise?: (field: Float64Array<ArrayBuffer | SharedArrayBuffer>) => void;
  atoms?: () => InnerFieldAtoms;
};
type InnerInverse = (
  vector: Float64Array<ArrayBuffer | SharedArrayBuffer>,
  out: Float64Array<ArrayBuffer | SharedArrayBuffer>,
) => void;
type InnerFieldAtoms = {
  positions: Float64Array<ArrayBuffer | SharedArrayBuffer>;
  displacements?: Float64Array<ArrayBuffer | SharedArrayBuffer>;
  species: Int32Array<ArrayBuffer | SharedArrayBuffer>;
  nodes: Int32Array<ArrayBuffer | SharedArrayBuffer>;
  free: Uint8Array<ArrayBuffer | SharedArrayBuffer>;
  period?: optatc.Vector3;
};
type InnerMeanConstraint = {
  nodes: Int32Array<ArrayBuffer | SharedArrayBuffer>;
  weights: Float64Array<ArrayBuffer | SharedArrayBuffer>;
  region: number;
};
type InnerSubproblemParts = {
  model: InnerEnergyModel;
  standIn?: InnerStandIn;
  load: Float64Array<ArrayBuffer | SharedArrayBuffer>;
  roles: Uint8Array<ArrayBuffer | SharedArrayBuffer>;
  components: number;
  precondition: InnerInverse;
  stiffness: number;
  strain: InnerStrainMeter;
  symmetrise?: (field: Float64Array<ArrayBuffer | SharedArrayBuffer>) => void;
  atoms?: () => InnerFieldAtoms;
};
type InnerEnergyModel = {
  nodeCount: number;
  evaluate: (
    displacement: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    gradient: Float64Array<ArrayBuffer | SharedArrayBuffer>,
  ) => number;
  linearize: (displacement: Float64Array<ArrayBuffer | SharedArrayBuffer>) => optatc.LinearMap;
  hessian: (displacement: Float64Array<ArrayBuffer | SharedArrayBuffer>) => optatc.SparseMatrix;
  dispose: () => void;
};
type InnerStandIn = {
  curvature: (displacement: Float64Array<ArrayBuffer | SharedArrayBuffer>) => optatc.LinearMap;
  metric: optatc.LinearMap;
  precision: number;
  solver?: optatc.LinearSolver;
};
type InnerStrainMeter = (field: Float64Array<ArrayBuffer | SharedArrayBuffer>) => number;
type InnerLinearization = {
  apply: optatc.LinearMap;
  solve: (
    rhs: Float64Array<ArrayBuffer | SharedArrayBuffer>,
    tolerance?: number,
    out?: Float64Array<ArrayBuffer | SharedArrayBuffer>,
  ) => Float64Array<ArrayBuffer | SharedArrayBuffer>;
  dispose?: () => void;
};
type InnerScope = { own: <T extends { dispose?: () => void }>(resource: T) => T; dispose: () => void };
type InnerTiling = {
  cubes: Int32Array<ArrayBuffer | SharedArrayBuffer>;
  locate: (i: number, j: number, k: number) => number;
  hangsBy: (i: number, j: number, k: number) => undefined | optatc.Vector3;
};
type InnerSiteIndex = {
  count: number;
  coordinates: Int32Array<ArrayBuffer | SharedArrayBuffer>;
  find: (i: number, j: number, k: number) => number;
  add: (i: number, j: number, k: number) => number;
};
