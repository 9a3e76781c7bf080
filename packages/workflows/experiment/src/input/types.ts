import type { PlanarDefect, PointDefect } from "@optatc/defects";
import type { KeysOf } from "../options/table.js";

/** An experiment's `crystal` table: the perfect crystal that holds the defects. */
export interface CrystalTable extends KeysOf<"crystal"> {}

/** The `potential` table. Its other keys are the parameters of the kind or plugin, in snake case. */
export interface PotentialTable {
  /** A built-in potential. Default: `eam` if there is a `file`. */
  readonly kind?: "lj" | "eam" | "adp" | "gupta" | "morse-eam" | "formula" | "lammps" | "kim" | "ase";
  /** In place of `kind`: a module path or a package name. */
  readonly plugin?: string;
  /** A parameter file, or a file of LAMMPS commands. */
  readonly file?: string;
  /** Stands in for `crystal.element`. */
  readonly element?: string;
  /** Makes each atom see this many neighbour shells of the undeformed lattice. */
  readonly shells?: number;
  /** `metal` means eV, Å and GPa. */
  readonly units?: "metal" | "reduced";
  readonly [parameter: string]: unknown;
}

/** The keys of a `potential` table that an outside engine takes. A plugin may give the same names other meanings. */
export interface EngineTable extends PotentialTable {
  /** `lammps`, in place of `file`: the commands that define the potential. */
  readonly commands?: string | readonly string[];
  /** `kim`: the OpenKIM model. */
  readonly model?: string;
  /** `ase`: a function that returns a calculator, as `module:function`. */
  readonly calculator?: string;
  /** `ase`: the Python program. */
  readonly python?: string;
  /** `ase`: the calculator's cutoff, in Å. Default: it is measured. */
  readonly range?: number;
  /** The elements; for LAMMPS, its atom types in order. Default: those of the commands, or the host's and the solutes. */
  readonly elements?: readonly string[];
  /** The LAMMPS program. */
  readonly executable?: string;
  /** The seconds after which a call counts as hung. */
  readonly timeout?: number;
}

/** One `[[defect]]` table. Vectors are in units of the conventional cell's axes. */
export interface DefectTable extends KeysOf<"defect"> {
  /** What is done to the crystal. */
  readonly kind: PointDefect["kind"] | PlanarDefect["kind"] | "dislocation";
}

/** The `load` table. Stresses are in GPa, or in energy per volume for a potential in reduced units. */
export type LoadTable =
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

/** The `body` table: a finite crystal whose boundary atoms are held at u = G x. */
export interface BodyTable extends KeysOf<"body"> {}

/** An experiment's `method` table: the coupling and its accuracy. */
export interface MethodTable extends KeysOf<"method"> {}

/** An experiment's `solver` table: the linear algebra and the threads. */
export interface SolverTable extends KeysOf<"solver"> {}

/** The content of an experiment file. */
export interface Experiment {
  /** The heading of the table and the report. */
  readonly title?: string;
  /** The perfect crystal. */
  readonly crystal?: CrystalTable;
  /** How the atoms interact. */
  readonly potential: PotentialTable;
  /** Point defects, and at most one dislocation or planar defect. */
  readonly defect?: readonly DefectTable[];
  /** A second state of the same atoms, which asks for the barrier to it. The same dislocation means its next valley. */
  readonly final?: readonly DefectTable[];
  /** External forces or stress. */
  readonly load?: LoadTable;
  /** The shape of a finite crystal. Default: the infinite crystal. */
  readonly body?: BodyTable;
  /** The coupling and its accuracy. */
  readonly method?: MethodTable;
  /** The linear algebra. */
  readonly solver?: SolverTable;
  /** In place of defects: asks for the γ-line or the γ-surface of a plane. */
  readonly gamma?: KeysOf<"gamma"> & { readonly plane: readonly number[] };
  /** Asks for the critical loads of a crack, or its tip under one load. Point defects may lie near the tip. */
  readonly crack?: KeysOf<"crack"> & { readonly plane: readonly number[] };
  /** Asks for the binding energy of the point defect at every site within `radius` of the dislocation's core, or of the plane. */
  readonly binding_map?: KeysOf<"binding_map"> & { readonly radius: number };
  /** Asks how the defect diffuses. Several tables of `defect` are then several starts of one interstitial or dumbbell. */
  readonly diffusion?: KeysOf<"diffusion">;
  /** For `optatc sweep`: dotted keys, each with a list of values. */
  readonly sweep?: Readonly<Record<string, readonly unknown[]>>;
}
