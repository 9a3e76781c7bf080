import type { Edits, PlanarStructure, State, Vector3 } from "@optatc/core";
import type { Diffusion, MarkResult } from "./diffusion-types.js";
import type { QuantityKeys, Rows } from "./keys.js";
import type { RunResult } from "./run.js";

/** The units of a result: `Å`, `eV` and `GPa`, or else `reduced` for all three. */
export interface Units {
  /** The unit of lengths and displacements. */
  readonly length: string;
  /** The unit of energies and dipole tensors. */
  readonly energy: string;
  /** The unit of stresses and elastic constants. In reduced units they are energy per volume. */
  readonly stress: string;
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

/** One point of a minimum-energy path. */
export interface PathPointResult {
  /** The share of the path's length that lies before it, measured in changes of bonds. */
  readonly coordinate: number;
  /** Its energy above the first state. */
  readonly energy: number;
  /** The energy's derivative by the coordinate. */
  readonly slope: number;
  /** What it is, if it is a stationary point. */
  readonly kind?: "minimum" | "saddle";
}

/** An atom that moves along a path. Its positions are the relaxed ones at the first size. */
export interface MovedAtomResult {
  /** Its element. */
  readonly element: string;
  /** Its position in the first state. */
  readonly from: Vector3;
  /** Its position at the highest saddle. */
  readonly saddle: Vector3;
  /** Its position in the second state. */
  readonly to: Vector3;
}

/** The barrier at one size. */
export interface BarrierRunResult extends QuantityKeys<"barrier"> {
  /** The saddle's energy above the first state. */
  readonly energy: number;
  /** The saddle's energy above the second state. */
  readonly reverse: number;
}

/** One hump of a path, from a minimum to the next. */
export interface BarrierStepResult extends QuantityKeys<"barrier"> {
  /** Its saddle's energy above the minimum before it. */
  readonly energy: number;
  /** Its saddle's energy above the minimum after it. */
  readonly reverse: number;
  /** Where its first minimum, its saddle and its second minimum are in `path`, counted from 0. */
  readonly points: readonly [from: number, saddle: number, to: number];
  /** Present if a symmetry of the crystal makes its second minimum of the path's first state. */
  readonly ends_in?:
    "first state" | "first state moved" | "first state turned" | "first state moved and turned";
}

/** A minimum or a saddle of a path, with the quantities of a run. A saddle's entropy lacks a mode, and is that of frequencies in THz. */
export interface StationaryPointResult extends QuantityKeys<"run"> {
  /** Where it is in `path`, counted from 0. */
  readonly point: number;
  /** The atoms that are foreign or off their sites, and the empty sites, which have no `element`. Those that are `firm` tell states apart. */
  readonly footprint: readonly MarkResult[];
}

/** How the vibrations were computed. They are harmonic: anharmonicity is left out. */
export interface HarmonicResult {
  /** The temperatures that free energies and rates are listed for. */
  readonly temperatures: readonly number[];
  /** The mass that each element was given, in g/mol. */
  readonly masses: Readonly<Record<string, number>>;
  /** The numbers of sites of the periodic cells from which the limits were taken. */
  readonly sites: readonly number[];
  /** The error that was allowed in an entropy, in k_B, and in an attempt frequency, as a fraction. */
  readonly tolerance: number;
  /** Whether the estimates met it. */
  readonly tolerance_met: boolean;
  /** Always `left out`. */
  readonly anharmonicity: "left out";
}

/** The barrier from the state of `defect` to that of `final`. For a dislocation, energies are per period of its line. */
export interface BarrierResult extends BarrierRunResult {
  /** The minimum-energy path: found at the first size, with its energies scaled to those of the last. */
  readonly path: readonly PathPointResult[];
  /** The humps of the path, in order, at the last size. Results of earlier releases have none. */
  readonly steps?: readonly BarrierStepResult[];
  /** With `harmonic`: the path's minima and saddles, in order. */
  readonly stationary_points?: readonly StationaryPointResult[];
  /** The atoms that move most, the furthest first. */
  readonly moved: readonly MovedAtomResult[];
  /** The barrier at the size of each of the result's `runs`, which are those of the first state. */
  readonly runs: readonly BarrierRunResult[];
}

/** One fault of a γ-line or a γ-surface. */
export interface GammaPointResult {
  /** The shift of the upper half, in the conventional cell's axes. */
  readonly shift: Vector3;
  /** The same as a fraction of a γ-line's vector, or as fractions of the plane's two periods. */
  readonly fractions: readonly number[];
  /** Its energy per area. */
  readonly energy: number;
}

/** The energies of a plane's faults against their shift. */
export interface GammaResult extends QuantityKeys<"gamma"> {
  /** The faults, relaxed along the normal alone. On a γ-surface the second fraction runs fastest. */
  readonly points: readonly GammaPointResult[];
  /** The top of a γ-line, or the highest point of a γ-surface. */
  readonly top: GammaPointResult;
  /** The stable faults of a γ-surface, fully relaxed and lowest first. Of those that symmetry makes equal there is one. */
  readonly minima?: readonly GammaPointResult[];
}

/** One state of a crack's tip. */
export interface CrackStepResult {
  /** The stress intensity. */
  readonly k: number;
  /** How far the faces have moved apart at the tip. */
  readonly opening: number;
  /** How far the tip has moved ahead since it first came to rest, by the count of broken bonds. */
  readonly advance: number;
  /** The size at which it was computed. */
  readonly r_core: number;
  /** A state at `rest`, one at rest that the tip `rearranged` to reach, or the `event` or `healing` in its course, which is not at rest. */
  readonly kind: "rest" | "rearranged" | "event" | "healing";
}

/** A crack's critical loads, or its tip under one load. Stress intensities are in MPa√m, and indices are those of the conventional cell. */
export interface CrackResult extends QuantityKeys<"crack"> {
  /** The load, if it was given. */
  readonly k?: number;
  /** What happens at `k_plus`. */
  readonly event?: "cleavage" | "emission" | "transformation";
  /** The plane that slips, or that on which the crack goes on if it leaves its own. */
  readonly event_plane?: readonly number[];
  /** The angle from the crack's plane to that one, in degrees, anticlockwise about the front. */
  readonly angle?: number;
  /** The emitted dislocation's Burgers vector: the shift of the side that `event_plane` points to. */
  readonly burgers?: readonly number[];
  /** The slip system of Rice's K. */
  readonly rice_system?: { readonly plane: readonly number[]; readonly burgers: readonly number[] };
  /** The small jumps that the tip made on its way: the loads that each lies `between`, and the `size` of the largest change of a bond. */
  readonly rearrangements: readonly { readonly between: readonly [number, number]; readonly size: number }[];
  /** The crack's axes as rows in the crystal's: x points ahead of the tip, y is normal to the plane, and z runs along the front. */
  readonly frame: Rows;
  /** The centre of the elastic field, in that frame. */
  readonly tip: Vector3;
  /** The same point as a point defect's `at` would name it. */
  readonly at: readonly number[];
  /** How many periods of the front the atoms span. */
  readonly periods: number;
  /** The states in the order of rising K. */
  readonly steps: readonly CrackStepResult[];
  /** The values at the size of each of the result's `runs`. */
  readonly runs: readonly QuantityKeys<"crack">[];
}

/** The part of a result that holds what was computed. */
export interface Findings {
  /** The units of the numbers. */
  readonly units: Units;
  /** For a crystal from a file: whose axes and origin each `at` is in. */
  readonly frame?: "crystal" | "file";
  /** The atoms that the point defects remove and add. */
  readonly edits?: Edits;
  /** The same for the second state of a barrier. */
  readonly final_edits?: Edits;
  /** For one interstitial in a crystal without a dislocation: the relaxed position of the atom that ends furthest from any site. */
  readonly extra_atom?: Vector3;
  /** For a single interstitial, dumbbell or crowdion: the relaxed atoms that are foreign or off their sites, and the empty sites. */
  readonly footprint?: readonly MarkResult[];
  /** How the defect diffuses, if that was asked for. Then `runs` are those of its first state. */
  readonly diffusion?: Diffusion;
  /** A dislocation's frame: its axes as rows in the crystal's, and the Burgers vector in it. */
  readonly dislocation?: {
    readonly frame: Rows;
    readonly burgers: Vector3;
    /** A point of the line where it was put, in the axes and from the origin that point defects' `at` has. */
    readonly at?: readonly number[];
    /** How many periods of the line the atoms span. */
    readonly periods?: number;
  };
  /** A planar defect's frame and relaxed structure. */
  readonly planar?: PlanarStructure;
  /** The γ-line or γ-surface, if one was asked for. Then `runs` are those of its top, and `tolerance` is on every point. */
  readonly gamma?: GammaResult;
  /** The crack, if one was asked for. Then `runs` are those of its last state at rest, and `tolerance` is relative. */
  readonly crack?: CrackResult;
  /** The runs, method by method in the order of the radii. With a tolerance, the last is the answer. */
  readonly runs: readonly RunResult[];
  /** The distinct states that were met, lowest first. The answer is among them. */
  readonly states?: readonly State[];
  /** How many starts came to rest, if several were tried. */
  readonly starts?: number;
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
  /** If it did not: the name of the error term that stopped it. */
  readonly limited_by?: string;
  /** How the vibrations were computed, if they were asked for. */
  readonly harmonic?: HarmonicResult;
  /** The Peierls stress, if it was asked for. */
  readonly peierls?: PeierlsResult;
  /** The barrier to the state of `final`. Then `runs` are those of the first state, and `tolerance` is on the barrier. */
  readonly barrier?: BarrierResult;
  /** What to know before trusting the numbers. */
  readonly warnings: readonly string[];
}
