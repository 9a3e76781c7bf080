import type { PointDefect } from "@optatc/defects";
import type { Rows } from "@optatc/results";

/** An experiment's `crystal` table: the perfect crystal that holds the defects. */
export interface CrystalTable {
  /** `chain`, `square`, `triangular`, `honeycomb`, `sc`, `fcc`, `bcc`, `hcp`, `diamond`, `b2`, `l12` or `zincblende`. Default: the potential's. */
  readonly lattice?: string;
  /** In place of `lattice`: primitive vectors in units of `a`. */
  readonly basis?: Rows;
  /** In place of `lattice`: any periodic cell, as extended XYZ, POSCAR or LAMMPS data. */
  readonly file?: string;
  /** Whether the file's cell is reduced to a primitive one. Default: true. */
  readonly reduce?: boolean;
  /** By element: the energy at which formation energies count its atoms, or `"bulk"` for that in its most stable crystal. */
  readonly chemical_potentials?: Readonly<Record<string, number | "bulk">>;
  /** The host. Default: the potential's first element. */
  readonly element?: string;
  /** A compound's elements, or those of a file's numbered atom types. */
  readonly elements?: readonly string[];
  /** The lattice constant. Default: the stress-free one. */
  readonly a?: number;
  /** hcp's second constant. Default: the stress-free one. */
  readonly c?: number;
  /** The deformation gradient F. */
  readonly deformation?: Rows;
}

/** The `potential` table. Its other keys are the parameters of the kind or plugin, in snake case. */
export interface PotentialTable {
  /** A built-in potential. Default: `eam` if there is a `file`. */
  readonly kind?: "lj" | "eam" | "adp" | "gupta" | "morse-eam" | "lammps" | "kim" | "ase";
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
export interface DefectTable {
  /** What is done to the crystal. */
  readonly kind: PointDefect["kind"] | "dislocation";
  /** The position. Default: the origin, the largest hole for an interstitial, the easy core for a dislocation. */
  readonly at?: readonly number[];
  /** The element of the foreign atom. */
  readonly element?: string;
  /** A dumbbell's or crowdion's axis. */
  readonly direction?: readonly number[];
  /** Puts an interstitial in the hole of this kind that is nearest to `at`. */
  readonly site?: "octahedral" | "tetrahedral";
  /** The share of the way towards a vacancy at which its nearest neighbours start. Default: 0. */
  readonly inward?: number;
  /** The radius of a void or loop, a length. */
  readonly radius?: number;
  /** In place of `radius`: the number of atoms that a void or loop removes or adds. */
  readonly count?: number;
  /** Whether a loop adds atoms or removes them. Default: `interstitial`. */
  readonly type?: "interstitial" | "vacancy";
  /** A structure's cell or cluster: extended XYZ, POSCAR, LAMMPS data or a LAMMPS dump. */
  readonly file?: string;
  /** The elements of the atom types 1, 2, … in `file`. */
  readonly elements?: readonly string[];
  /** The Burgers vector of a dislocation or loop. */
  readonly burgers?: readonly number[];
  /** The direction of a dislocation's line. */
  readonly line?: readonly number[];
  /** The Miller indices of a dislocation's slip plane, or of a loop's plane. */
  readonly plane?: readonly number[];
  /** The gap between planes of atoms that a dislocation lies in: the widest, the narrowest, or a rank from the widest. */
  readonly cut?: "shuffle" | "glide" | number;
  /** The first distance between a dislocation's partials; 0 for none. */
  readonly split?: number;
  /** The atoms repeat after this many periods of a dislocation's line. Default: 1, or with point defects enough for 8 spacings. */
  readonly periods?: number;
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
export interface BodyTable {
  /** The edge lengths of a box centred on the origin. */
  readonly box?: readonly number[];
  /** The body is where normal · x < offset for every face. With `box`, they cut it. */
  readonly faces?: readonly { readonly normal: readonly number[]; readonly offset: number }[];
  /** The strain at which the boundary is held: a symmetric displacement gradient. */
  readonly strain?: Rows;
  /** In place of `strain`: any displacement gradient G, so that the boundary is held at u = G x. */
  readonly gradient?: Rows;
}

/** An experiment's `method` table: the coupling and its accuracy. */
export interface MethodTable {
  /** One method or several. Default: `optimization`, or `auto` with an outside engine. */
  readonly kind?: string | readonly string[];
  /** A module whose default export is a coupling method. It runs after those of `kind`. */
  readonly plugin?: string;
  /** One core radius or several. */
  readonly r_core?: number | readonly number[];
  /** For `corrected-cell`: its size in conventional cells, or several sizes. */
  readonly cells?: number | readonly number[];
  /** In place of `r_core` or `cells`: the error allowed. Default: 1e-4 eV for point defects, else 3e-3 Å of strain error. */
  readonly tolerance?: number;
  /** The radius of the atomistic region over the core radius. */
  readonly overlap_ratio?: number;
  /** The radius of the atomistic region. */
  readonly r_atomistic?: number;
  /** The outer radius of the mesh. */
  readonly r_continuum?: number;
  /** The decay rate of the strain that the mesh is graded for. */
  readonly gamma?: number;
  /** The norm that the mesh is optimal for. */
  readonly norm?: "energy" | "max";
  /** The core radius of the run that errors are measured against. */
  readonly reference_r_core?: number;
  /** Multiplies the size of the graded elements. */
  readonly mesh_factor?: number;
  /** The degree of the elements: 1 for linear, 2 for quadratic. Default: 1, or 2 for a lone dislocation with a tolerance. */
  readonly order?: 1 | 2;
  /** What is coupled around a dislocation. Default: `corrector`, or `total` with `gamma` = 1. */
  readonly form?: "corrector" | "total";
  /** What `tolerance` bounds. For a dislocation, `energy` is its core energy per period. Default: the energy of point defects, else the strain. */
  readonly target?: "energy" | "strain";
  /** At a saddle, follow the soft mode down to a minimum. */
  readonly follow_soft_mode?: boolean;
}

/** An experiment's `solver` table: the linear algebra and the threads. */
export interface SolverTable {
  /** A built-in linear solver. Default: `auto`. */
  readonly backend?: "auto" | "dense" | "csparse" | "supernodal" | "cg" | "cholmod";
  /** In place of `backend`: a module path or a package name. */
  readonly plugin?: string;
  /** A module whose default export is a preconditioner. Default: algebraic multigrid. */
  readonly preconditioner?: string;
  /** How the constrained problem is solved. Default: `auto`. */
  readonly strategy?: "auto" | "one-shot" | "reduced";
  /** The number of threads. Default: the available cores, at most 4. */
  readonly threads?: number;
  /** The most Newton or Gauss–Newton steps. */
  readonly max_iterations?: number;
}

/** The content of an experiment file. */
export interface Experiment {
  /** The heading of the table and the report. */
  readonly title?: string;
  /** The perfect crystal. */
  readonly crystal?: CrystalTable;
  /** How the atoms interact. */
  readonly potential: PotentialTable;
  /** Point defects, or one dislocation. */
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
  /** Asks for the binding energy of the point defect at every site within `radius` of the dislocation's core. */
  readonly binding_map?: { readonly radius: number };
  /** For `optatc sweep`: dotted keys, each with a list of values. */
  readonly sweep?: Readonly<Record<string, readonly unknown[]>>;
}
