import type { IterationRecord, Matrix3, Vector3 } from "@optatc/core";

/** One run's numbers. What does not apply is left out. */
export interface RunSummary {
  readonly method: string;
  /** The size of a corrected cell, which has no regions and no mesh. */
  readonly cells?: number;
  readonly coreRadius: number;
  readonly atomisticRadius: number;
  readonly continuumRadius: number;
  readonly atoms: number;
  readonly dof: number;
  readonly iterations: number;
  readonly seconds: number;
  /** False at a saddle. */
  readonly stable?: boolean;
  readonly mismatch?: number;
  readonly formationEnergy?: number;
  readonly relaxationEnergy?: number;
  /** Given in place of a formation energy that lacks a chemical potential. */
  readonly excessEnergy?: number;
  readonly interactionEnergy?: number;
  readonly interactionEnergyErrorEstimate?: number;
  readonly bindingEnergy?: number;
  readonly bindingEnergyErrorEstimate?: number;
  readonly dipoleTensorErrorEstimate?: number;
  readonly relaxationVolumeErrorEstimate?: number;
  readonly energyErrorEstimate?: number;
  readonly strainErrorEstimate?: number;
  readonly coreEnergy?: number;
  readonly coreEnergyErrorEstimate?: number;
  readonly prelogarithmicFactor?: number;
  readonly prelogarithmicFactorErrorEstimate?: number;
  readonly dipoleTensor?: Matrix3;
  readonly relaxationVolume?: number;
  /** The ℓ² norm of the strain error. */
  readonly errorEnergyNorm?: number;
  readonly errorMaxNorm?: number;
  readonly errorRelative?: number;
  /** The error of the relaxation energy. */
  readonly errorEnergy?: number;
  /** The two terms of the conjectured bound, and the ratio of the error to it. */
  readonly truncation?: number;
  readonly coarsening?: number;
  readonly boundRatio?: number;
}

/** Exponents of the errors against degrees of freedom, by method. */
export type SlopeTable = Readonly<
  Record<string, Pick<RunSummary, "errorEnergyNorm" | "errorMaxNorm" | "errorEnergy"> | undefined>
>;

/** The fields of the last run. Vectors are flat: x, y, z for each atom or vertex. */
export interface Fields {
  readonly atoms: {
    readonly positions: Float64Array;
    readonly displacements: Float64Array;
    readonly free: Uint8Array;
    /** Indices into `speciesNames`. Default: all atoms are alike. */
    readonly species?: Int32Array;
    readonly speciesNames?: readonly string[];
  };
  readonly mesh: {
    /** An element is a simplex of `dimension` + 1 vertices. */
    readonly dimension: number;
    readonly positions: Float64Array;
    readonly displacements: Float64Array;
    readonly elements: Int32Array;
    /** For each element: 0 in the core, 1 in the overlap, 2 in the continuum alone. */
    readonly zones: Uint8Array;
    readonly mismatch: Float64Array;
  };
  /** The defects and point loads, or else the origin. */
  readonly centres: readonly Vector3[];
  /** What to call a centre, such as "defect". */
  readonly centreName: string;
  /** A dislocation's core, in its frame. */
  readonly core?: {
    readonly position: Vector3;
    readonly partials?: readonly Vector3[];
    /** Neighbouring atoms, and their relative displacement along b in units of b. */
    readonly differentialDisplacements: readonly { from: Vector3; to: Vector3; value: number }[];
  };
  readonly history: readonly IterationRecord[];
}

/** A barrier's energies at one size. */
export interface BarrierEnergies {
  readonly energy: number;
  readonly errorEstimate?: number;
  readonly reverse: number;
  readonly reverseErrorEstimate?: number;
}

/** A barrier, with its path. */
export interface BarrierSummary
  extends BarrierEnergies, Pick<RunSummary, "dipoleTensor" | "dipoleTensorErrorEstimate"> {
  readonly path: readonly {
    coordinate: number;
    energy: number;
    slope: number;
    kind?: "minimum" | "saddle";
  }[];
  readonly pathErrorEstimate?: number;
  /** The atoms' positions at each point of the path. */
  readonly frames: readonly Float64Array[];
  /** The atoms that move most, the furthest first. There is at least one. */
  readonly moved: readonly { element: string; from: Vector3; saddle: Vector3; to: Vector3 }[];
  /** One for each of the report's runs. */
  readonly runs: readonly BarrierEnergies[];
}

/** All that a report shows. */
export interface ReportInput {
  readonly title: string;
  /** What was computed, in a sentence. */
  readonly description: string;
  /** eV and Å, or the potential's own. */
  readonly units: "metal" | "reduced";
  /** The nearest-neighbour distance. */
  readonly spacing: number;
  readonly finiteBody: boolean;
  /** What the errors are measured against, such as "the exact solution". */
  readonly reference?: string;
  /** The exponent p of |u| ∼ rᵖ, where theory gives one. */
  readonly decayExponent?: number;
  /** At least one. The last is the one that `fields` shows. */
  readonly runs: readonly RunSummary[];
  readonly slopes: SlopeTable;
  readonly predictedSlopes: SlopeTable;
  /** The stresses between which a dislocation starts to move. */
  readonly peierlsStress?: { readonly low: number; readonly high: number };
  /** It heads the page, and the runs are then those of its first state. */
  readonly barrier?: BarrierSummary;
  readonly warnings: readonly string[];
  readonly fields: Fields;
  /** Labelled facts of the crystal, the potential and the program. */
  readonly facts: readonly (readonly [string, string])[];
  /** The input, shown as it is. */
  readonly input: string;
  /** The files beside the report, each with what it is for. */
  readonly files: readonly (readonly [string, string])[];
}

/** The figures that the report of a run can have. */
export type FigureName =
  | `convergence-${"energy-norm" | "max-norm" | "energy" | "time" | "bound"}`
  | `regions-${"near" | "middle" | "whole"}`
  | "path"
  | "moves"
  | "energy"
  | "displacement"
  | "displacement-whole"
  | "decay"
  | "strain-decay"
  | "mismatch"
  | "differential-displacement"
  | "differential-displacement-partial"
  | "iterations";

/** A plot. */
export interface Figure<Name extends string = FigureName> {
  /** A file name without its extension. */
  readonly name: Name;
  /** A stand-alone SVG document, its legend included. */
  readonly svg: string;
  /** What it shows, in plain text. */
  readonly caption: string;
}

/** A page that needs no other file, and its plots. */
export interface Report<Name extends string = FigureName> {
  readonly html: string;
  readonly figures: readonly Figure<Name>[];
}

/** One point of a sweep. */
export interface SweepPoint {
  /** The value of each swept key. */
  readonly parameters: Readonly<Record<string, unknown>>;
  /** The answers by name. */
  readonly values: Readonly<Record<string, number>>;
  /** Why the point has no answer. */
  readonly error?: string;
}

/** All that the report of a sweep shows. */
export interface SweepReportInput {
  readonly title: string;
  /** The swept keys. */
  readonly keys: readonly string[];
  readonly points: readonly SweepPoint[];
  /** The units of answers and keys, by name. */
  readonly units: Readonly<Record<string, string>>;
  /** The input, shown as it is. */
  readonly input: string;
}

/** Curves on logarithmic axes. Points that are not positive are left out. */
export interface LogLogPlot {
  readonly series: readonly {
    readonly name: string;
    readonly points: readonly (readonly [number, number])[];
  }[];
  readonly xLabel: string;
  readonly yLabel: string;
}
