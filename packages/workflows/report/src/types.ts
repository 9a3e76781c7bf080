import type {
  AtomFields,
  DislocationCore,
  Indicators,
  IterationRecord,
  MeshFields,
  Vector3,
} from "@optatc/core";
import type { FigureName, Findings } from "@optatc/results";

/** The fields of the last run. Vectors are flat: x, y, z for each atom or vertex. */
export interface Fields {
  /** `species` are indices into `speciesNames`. Without them, all atoms are alike. */
  readonly atoms: Omit<AtomFields, "species"> & {
    readonly species?: Int32Array;
    readonly speciesNames?: readonly string[];
  };
  readonly mesh: MeshFields;
  /** The defects and point loads, or else the origin. */
  readonly centres: readonly Vector3[];
  /** What to call a centre, such as "defect". */
  readonly centreName: string;
  /** A dislocation's core, in its frame. */
  readonly core?: DislocationCore;
  /** With a barrier: the atoms' positions at each point of its path. */
  readonly frames?: readonly Float64Array[];
  /** With a crack: builds the atoms of each of its steps. */
  readonly stepAtoms?: readonly (() => AtomFields)[];
  readonly history: readonly IterationRecord[];
  /** Where the strain error lies, if that was asked for. */
  readonly indicators?: Indicators;
}

/** All that a report shows. There is at least one run. */
export interface ReportInput extends Findings {
  readonly title: string;
  /** What was computed, in a sentence. */
  readonly description: string;
  /** The nearest-neighbour distance. */
  readonly spacing: number;
  readonly finiteBody: boolean;
  /** What the errors are measured against, such as "the exact solution". */
  readonly reference?: string;
  /** The exponent p of |u| ∼ rᵖ, where theory gives one. */
  readonly decayExponent?: number;
  readonly fields: Fields;
  /** Labelled facts of the crystal, the potential and the program. */
  readonly facts: readonly (readonly [string, string])[];
  /** The input, shown as it is. */
  readonly input: string;
  /** The files beside the report, each with what it is for. */
  readonly files: readonly (readonly [string, string])[];
}

/** A plot. */
export interface Figure<Name extends string = FigureName> {
  /** A file name without its extension. */
  readonly name: Name;
  /** A stand-alone SVG document, its legend included. */
  readonly svg: string;
  /** What it shows, in plain text. */
  readonly caption: string;
  /** In a page: HTML that follows the picture, and the scripts that it needs. */
  readonly live?: { readonly html: string; readonly scripts: readonly string[] };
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
