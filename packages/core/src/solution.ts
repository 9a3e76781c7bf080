import type { Edits } from "./edits.js";
import type { IterationRecord } from "./errors.js";
import type { Indicators } from "./indicators.js";
import type { NewtonSystem } from "./newton-system.js";
import type { Estimates, Values } from "./quantities.js";
import type { StageTools } from "./search.js";
import type { SiteField } from "./site-field.js";
import type { Matrix3, Vector3 } from "./space.js";
import type { State } from "./state.js";

/** The atoms of a solution. Vectors are flat: x, y, z for each atom. */
export interface AtomFields {
  /** The unrelaxed positions; for a dislocation, those in the perfect crystal. */
  readonly positions: Float64Array;
  /** What is added to `positions` to get the relaxed ones. */
  readonly displacements: Float64Array;
  /** Indices into the potential's species. */
  readonly species: Int32Array;
  /** 1 for an atom in equilibrium under the potential; 0 for a control or a clamped atom. */
  readonly free: Uint8Array;
  /** The period along a dislocation's line. */
  readonly period?: Vector3;
  /** The vectors along which the atoms repeat: one for each dimension in a corrected cell, and two in a slab. */
  readonly cell?: readonly Vector3[];
}

/** The finite elements of a solution. Vectors are flat: x, y, z for each vertex. */
export interface MeshFields {
  /** An element is a simplex of `dimension` + 1 vertices. */
  readonly dimension: number;
  /** The vertices, hanging ones included, in the perfect crystal. */
  readonly positions: Float64Array;
  /** The continuum's displacement at each vertex. */
  readonly displacements: Float64Array;
  /** The vertices of each element. */
  readonly elements: Int32Array;
  /** For each element: 0 in the core, 1 in the overlap, 2 in the continuum alone. */
  readonly zones: Uint8Array;
  /** For each element, the norm of the atoms' strain less the continuum's; zero outside the overlap. */
  readonly mismatch: Float64Array;
  /** Polar elements are curved, and each is drawn as 32 triangles. This gives the polar element of each triangle. */
  readonly parents?: Int32Array;
}

/** A dislocation's core, in its frame. */
export interface DislocationCore {
  /** The centre of the Burgers vector's distribution. */
  readonly position: Vector3;
  /** The positions of the partials, if it is split. */
  readonly partials?: readonly Vector3[];
  /** For neighbouring atoms near the core: their positions, and their relative displacement along b in units of b. */
  readonly differentialDisplacements: readonly { from: Vector3; to: Vector3; value: number }[];
}

/** One way of cutting a crystal between two layers of a plane. */
export interface Termination {
  /** The `cut` that asks for it: its rank from the widest. */
  readonly cut: number;
  /** The distance between the two layers. */
  readonly gap: number;
  /** The elements of the lower layer, with which a surface ends. */
  readonly elements: readonly string[];
  /** Whether a slab with two such surfaces has the crystal's composition. Left out for a polar plane, which has no such slab. */
  readonly stoichiometric?: boolean;
}

/** One layer of atoms near a planar defect. */
export interface PlanarLayer {
  /** Its height above the cut before it relaxes. */
  readonly height: number;
  /** Its elements. */
  readonly elements: readonly string[];
  /** The mean displacement of its atoms. */
  readonly displacement: Vector3;
}

/** The structure of a surface, a fault or a boundary. In its frame, x and y lie in the plane, and z = 0 is the middle of the cut. */
export interface PlanarStructure {
  /** What it is. */
  readonly kind: "surface" | "fault" | "boundary";
  /** The rows are the frame's axes in the crystal's. */
  readonly frame: Matrix3;
  /** The two periods of the plane. */
  readonly periods: readonly Vector3[];
  /** How many of each the atoms span. */
  readonly copies: readonly number[];
  /** Which of the `terminations` it lies in. */
  readonly cut: number;
  /** The cuts of the plane that no symmetry joins. */
  readonly terminations: readonly Termination[];
  /** The relaxed shift of the upper half along the plane, in the conventional cell's axes. */
  readonly shift?: Vector3;
  /** A boundary's Σ, if sites of its two grains coincide. */
  readonly sigma?: number;
  /** The number of atoms in each period that were removed from a boundary. */
  readonly removed?: number;
  /** Where its point defects lie before anything relaxes, if it has any. */
  readonly centres?: readonly Vector3[];
  /** The free layers of the plane alone, from the lowest up. */
  readonly layers: readonly PlanarLayer[];
}

/** A converged run. What does not apply is left out. */
export interface Solution extends Values<"run"> {
  /** The name of the coupling method. */
  readonly method: string;
  /** The size of a corrected cell, in conventional cells. Its three radii are half its width, and its mesh is empty. */
  readonly cells?: number;
  /** The radius that only atoms cover (R_core). */
  readonly coreRadius: number;
  /** The radius of the atomistic region (R_a). */
  readonly atomisticRadius: number;
  /** The outer radius of the mesh (R_c). */
  readonly continuumRadius: number;
  /** 2 if the elements are quadratic. */
  readonly order?: 2;
  /** Set if the elements are polar, and not those of a mesh of lattice sites. */
  readonly polar?: true;
  /** The number of atoms. */
  readonly atomCount: number;
  /** The number of distinct free nodes. */
  readonly dof: number;
  /** The number of separate atomistic regions. */
  readonly regions: number;
  /** The number of steps of the method's own iteration. */
  readonly iterations: number;
  /** Every step, those that prepare the first guess included. */
  readonly history: readonly IterationRecord[];
  /** The L² norm of the atoms' strain less the continuum's, where they overlap. */
  readonly mismatch?: number;
  /** The cosine of the least angle between the two models' control spaces, if it was asked for. The coupling is stable while it stays below 1. */
  readonly stabilityConstant?: number;
  /** A bound on the error of `stabilityConstant`. */
  readonly stabilityConstantErrorEstimate?: number;
  /** With `keepSystem`: the last Newton system of the paper's method, and the step that it gave. */
  readonly newtonSystem?: NewtonSystem;
  /** The wall time of the solve. */
  readonly seconds: number;
  /** The solver and the preconditioner that each stage used. */
  readonly tools?: Readonly<Record<string, StageTools>>;
  /** Whether the state is known to be a local minimum. If not, it is a saddle, unless `stabilityUnknown` is given. */
  readonly stable: boolean;
  /** Why the test of stability came to no verdict, if it did not. */
  readonly stabilityUnknown?: string;
  /** Set for a flat sheet that is a minimum in its plane, but a saddle once its atoms may leave the plane. */
  readonly buckles?: true;
  /** The elements whose chemical potentials the formation energy would need, where it is left out for want of them. */
  readonly missingChemicalPotentials?: readonly string[];
  /** A dislocation's core. */
  readonly core?: DislocationCore;
  /** A planar defect's structure. The atoms are in its frame, `coreRadius` is the depth to which they are free, and the mesh is empty. */
  readonly planar?: PlanarStructure;
  /** The distinct states that were met on the way, lowest first. This one is among them. */
  readonly states?: readonly State[];
  /** How many starts came to rest, if several were tried. */
  readonly starts?: number;
  /** The atoms that point defects on a plane remove and add, which only the relaxed plane can name. @internal */
  readonly edits?: Edits;
  /** What the user should know before trusting the numbers. */
  readonly warnings: readonly string[];
  /** The atoms, built on demand. */
  atoms(): AtomFields;
  /** The mesh, built on demand. */
  mesh(): MeshFields;
  /** The state that a solve by any method can start from. A method adds to it what its own estimates need. @internal */
  state?(): SiteField;
}

/** The errors of a run against the exact or a reference solution, from nearest-neighbour differences. */
export interface Errors {
  /** The ℓ² norm of the strain error. */
  readonly energyNorm: number;
  /** The largest strain error. */
  readonly maxNorm: number;
  /** `energyNorm` over that norm of the reference displacement (of the corrector, for a dislocation). */
  readonly relative: number;
  /** The error of the relaxation energy, against a reference run. */
  readonly energy?: number;
  /** The first term of the paper's conjectured bound: ‖Du‖ outside the mesh. */
  readonly truncation: number;
  /** The second term of the paper's conjectured bound: ‖h D²u‖ over the continuum. */
  readonly coarsening: number;
  /** `energyNorm` over the root of the sum of the squares of `truncation` and `coarsening`. */
  readonly boundRatio: number;
}

/** One run of a study. Each error estimate is a bound that follows from this run and those before it. */
export interface Run extends Estimates<"run"> {
  /** The relaxed state and its energies. */
  readonly solution: Solution;
  /** The true errors, where there is an exact or a reference solution. */
  readonly errors?: Errors;
  /** With `indicators` or `adapt`: where the strain error lies. */
  readonly indicators?: Indicators;
  /** With an engine: the atoms of all its force calls up to the end of this run. */
  readonly atomEvaluations?: number;
}

/** Exponents of error against degrees of freedom. */
export interface Slopes {
  /** The exponent of the ℓ² strain error. */
  readonly energyNorm?: number;
  /** The exponent of the largest strain error. */
  readonly maxNorm?: number;
  /** The exponent of the energy's error. */
  readonly energy?: number;
}

/** How vibrations were computed. They are harmonic: anharmonicity is left out. */
export interface Vibrated {
  /** The temperatures that free energies and rates are listed for. */
  readonly temperatures: readonly number[];
  /** The mass that each element was given. */
  readonly masses: Readonly<Record<string, number>>;
  /** The numbers of sites of the periodic cells from which the limits were taken. */
  readonly sites: readonly number[];
  /** The error that was allowed in an entropy, in k_B, and in an attempt frequency, as a fraction. */
  readonly tolerance: number;
  /** Whether the estimates met it. */
  readonly toleranceMet: boolean;
}

/** A series of runs. With a tolerance, the last run is the answer. */
export interface Study {
  /** The runs, method by method in the order of the radii. */
  readonly runs: readonly Run[];
  /** For each method, least-squares fits of log error on log degrees of freedom. */
  readonly slopes: Readonly<Record<string, Slopes>>;
  /** For each method, the slopes that theory predicts. */
  readonly predictedSlopes: Readonly<Record<string, Slopes>>;
  /** With a tolerance: whether the estimate met it within the size limit. */
  readonly toleranceMet?: boolean;
  /** Where the estimate exceeds the tolerance: the name of the error term that is most to blame. */
  readonly limitedBy?: string;
  /** With `harmonic`: how the last run's vibrations were computed. */
  readonly harmonic?: Vibrated;
}
