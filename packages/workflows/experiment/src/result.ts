import type { IterationRecord, StageTools, Vector3, Solution } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import type { Barrier } from "@optatc/studies";
import type { BarrierResult } from "./barrier-result.js";
import type { Experiment, Rows } from "./input/types.js";
import type { StructureResult } from "./structure-result.js";

/** The units of a result: `Å`, `eV` and `GPa`, or else `reduced` for all three. */
export interface Units {
  /** The unit of lengths and displacements. */
  readonly length: string;
  /** The unit of energies and dipole tensors. */
  readonly energy: string;
  /** The unit of stresses and elastic constants. In reduced units they are energy per volume. */
  readonly stress: string;
}

/** The perfect crystal in a result. */
export interface CrystalResult {
  /** The lattice's name, or `custom`. */
  readonly lattice: string;
  /** The host element. */
  readonly element?: string;
  /** A compound's elements. */
  readonly elements?: readonly string[];
  /** The lattice constant. For a `custom` cell from a file, the length of its first vector. */
  readonly a: number;
  /** hcp's second constant. */
  readonly c?: number;
  /** For a `custom` or a turned crystal: the undeformed axes in which positions are given, by rows. */
  readonly axes?: Rows;
  /** The number of atoms in the primitive cell, where it is more than one. */
  readonly motif_atoms?: number;
  /** The energy of one atom. */
  readonly energy_per_atom: number;
  /** The chemical potentials that were given, with `"bulk"` worked out. */
  readonly chemical_potentials?: Readonly<Record<string, number>>;
  /** Those of `c11`, `c12` and `c44` that the dimension has; in hcp also `c13` and `c33`; in a `custom` crystal all. Shifts are relaxed. */
  readonly elastic_constants: Readonly<Record<string, number>>;
  /** Present if the potential's tables are not smooth for this crystal. `energy_error` is for one point defect. */
  readonly rough_tables?: readonly {
    kind: "jump" | "noise";
    size: number;
    repaired: boolean;
    energy_error: number;
  }[];
}

/** A dislocation's core, in its frame: the line runs along z and the slip plane is normal to y. */
export interface CoreResult {
  /** The centre of the Burgers vector's distribution. */
  readonly position: Vector3;
  /** The positions of the partials, if it is split. */
  readonly partials?: readonly Vector3[];
  /** For neighbouring atoms near the core, their relative displacement along b in units of b. */
  readonly differential_displacements: readonly { from: Vector3; to: Vector3; value: number }[];
}

/** One run in a result. A key that does not apply is left out. */
export interface RunResult {
  /** The coupling method. */
  readonly method: string;
  /** The size of a corrected cell, in conventional cells. Its three radii are half its width. */
  readonly cells?: number;
  /** The radius that only atoms cover. */
  readonly r_core: number;
  /** The radius of the atomistic region. */
  readonly r_atomistic: number;
  /** The outer radius of the mesh. */
  readonly r_continuum: number;
  /** 2 if the elements are quadratic. */
  readonly order?: 2;
  /** The number of atoms. */
  readonly atoms: number;
  /** The number of distinct free nodes. */
  readonly dof: number;
  /** The number of separate atomistic regions. */
  readonly regions: number;
  /** Always true: a solve that does not converge is an error. */
  readonly converged: boolean;
  /** Whether the state is known to be a local minimum. If not, it is a saddle, unless `stability_unknown` is given. */
  readonly stable: boolean;
  /** Why the test of stability came to no verdict, if it did not. */
  readonly stability_unknown?: string;
  /** The number of steps of the method's own iteration. */
  readonly iterations: number;
  /** The L² norm of the atoms' strain less the continuum's, where they overlap. */
  readonly mismatch?: number;
  /** The wall time of the solve. */
  readonly seconds: number;
  /** With an engine: the atoms of every force call so far, the set-up's included. */
  readonly atom_evaluations?: number;
  /** The energy of the solution less that of the unrelaxed state. */
  readonly relaxation_energy?: number;
  /** The energy with the point defects less that of as many host atoms in the perfect crystal. */
  readonly formation_energy?: number;
  /** The energy with the point defects less that of the same sites without them. It needs no chemical potential. */
  readonly excess_energy?: number;
  /** The elements whose chemical potentials `formation_energy` would need, where it is left out for want of them. */
  readonly missing_chemical_potentials?: readonly string[];
  /** The formation energy of several defects less the sum of those of each alone. */
  readonly interaction_energy?: number;
  /** A bound on its error. */
  readonly interaction_energy_error_estimate?: number;
  /** The energy of the parts alone less that of the whole: positive if they are bound. */
  readonly binding_energy?: number;
  /** A bound on its error. */
  readonly binding_energy_error_estimate?: number;
  /** A dislocation's E_core per period, where the energy within R tends to E_core + A ln(R / |b|). It needs a crystal free of stress. */
  readonly core_energy?: number;
  /** A bound on its error. */
  readonly core_energy_error_estimate?: number;
  /** A in that formula, per period. */
  readonly prelogarithmic_factor?: number;
  /** A bound on its error. */
  readonly prelogarithmic_factor_error_estimate?: number;
  /** The part of the energies that comes from the lattice Green's function. */
  readonly lattice_correction?: number;
  /** A bound on the error of the energies. */
  readonly energy_error_estimate?: number;
  /** A bound on the ℓ² strain error, where there is no point defect. */
  readonly strain_error_estimate?: number;
  /** The elastic dipole tensor. */
  readonly dipole_tensor?: Rows;
  /** A bound on the error of each of its entries. */
  readonly dipole_tensor_error_estimate?: number;
  /** The change of the crystal's volume that the relaxation around the defects causes. */
  readonly relaxation_volume?: number;
  /** A bound on its error. */
  readonly relaxation_volume_error_estimate?: number;
  /** The ℓ² norm of the error of nearest-neighbour differences. */
  readonly error_energy_norm?: number;
  /** The largest error of nearest-neighbour differences. */
  readonly error_max_norm?: number;
  /** `error_energy_norm` over that norm of the reference displacement. */
  readonly error_relative?: number;
  /** The error of the relaxation energy, against the reference run. */
  readonly error_energy?: number;
  /** The first term of the paper's conjectured bound: ‖Du‖ outside the mesh. */
  readonly bound_truncation?: number;
  /** The second term of the paper's conjectured bound: ‖h D²u‖ over the continuum. */
  readonly bound_coarsening?: number;
  /** `error_energy_norm` over the root of the sum of the squares of `bound_truncation` and `bound_coarsening`. */
  readonly bound_ratio?: number;
  /** A dislocation's core. */
  readonly core?: CoreResult;
  /** For each stage of the solve, the linear solver and the preconditioner that it used. */
  readonly stages?: Readonly<Record<string, StageTools>>;
  /** Every step of the solve. */
  readonly history: readonly IterationRecord[];
}

/** Exponents of error against `dof`. */
export interface SlopeResult {
  /** The exponent of the ℓ² strain error. */
  readonly error_energy_norm?: number;
  /** The exponent of the largest strain error. */
  readonly error_max_norm?: number;
  /** The exponent of the energy's error. */
  readonly error_energy?: number;
}

/** The shear stress at which a dislocation starts to glide. */
export interface PeierlsResult {
  /** The Peierls stress: the mean of `lower` and `upper`. */
  readonly stress: number;
  /** The highest stress at which the core stayed. */
  readonly lower: number;
  /** The lowest stress at which the core moved. */
  readonly upper: number;
  /** Every stress that was tried, in order, with where the core came to rest if it did. */
  readonly steps: readonly { stress: number; core_position?: Vector3; moved: boolean }[];
}

/** What `optatc run --json` and `optatc defect --json` print. */
export interface Result {
  /** The version of this layout. */
  readonly format: 1;
  /** The heading of the table and the report. */
  readonly title: string;
  /** The units of the numbers. */
  readonly units: Units;
  /** The perfect crystal. */
  readonly crystal: CrystalResult;
  /** What each `structure` defect was found to hold. */
  readonly structures?: readonly StructureResult[];
  /** A dislocation's frame: its axes as rows in the crystal's, and the Burgers vector in it. */
  readonly dislocation?: {
    readonly frame: Rows;
    readonly burgers: Vector3;
    /** A point of the line where it was put, in the axes and from the origin that point defects' `at` has. */
    readonly at?: readonly number[];
    /** How many periods of the line the atoms span. */
    readonly periods?: number;
  };
  /** The runs, method by method in the order of the radii. With a tolerance, the last is the answer. */
  readonly runs: readonly RunResult[];
  /** Least-squares fits of log error on log `dof`, by method. */
  readonly slopes?: Readonly<Record<string, SlopeResult>>;
  /** What theory predicts for `slopes`. */
  readonly predicted_slopes?: Readonly<Record<string, SlopeResult>>;
  /** Present if the study failed or was still running, so that `runs` holds only those that were finished, and no answer. */
  readonly unfinished?: true;
  /** The error that was allowed. */
  readonly tolerance?: number;
  /** What `tolerance` bounds, if `method.target` says so. */
  readonly target?: "energy" | "strain";
  /** Whether the error estimate met `tolerance` within the size limit. */
  readonly tolerance_met?: boolean;
  /** The Peierls stress, if it was asked for. */
  readonly peierls?: PeierlsResult;
  /** The barrier to the state of `final`. Then `runs` are those of the first state, and `tolerance` is on the barrier. */
  readonly barrier?: BarrierResult;
  /** What to know before trusting the numbers. */
  readonly warnings: readonly string[];
}

/** A finished experiment: its result, and what is needed to write files and plots. */
export interface Outcome {
  /** The numbers, as `--json` prints them. */
  readonly result: Result;
  /** The experiment with its defaults filled in. Running it gives the same result. */
  readonly input: Experiment;
  /** The program's version. */
  readonly version: string;
  /** The SHA-256 of the potential's file or plugin module. */
  readonly potentialSha256?: string;
  /** The experiment's title, or a description of it. */
  readonly title: string;
  /** The crystal in whose frame `solution` lies: for a dislocation, the rotated one. */
  readonly crystal: Crystal;
  /** The name of each species; `X` where it has none. */
  readonly speciesNames: readonly string[];
  /** The mass of each species in g/mol; 1 where it is not known. */
  readonly masses: readonly number[];
  /** The last run's solution, with its atoms and mesh. */
  readonly solution: Solution;
  /** The barrier, with the atoms along its path and at its saddle. */
  readonly barrier?: Barrier;
}
