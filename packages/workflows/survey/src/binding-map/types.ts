import type { CoreResult, CrystalResult, Experiment, Result, Units } from "@optatc/experiment";
import type { SweepOptions, SweepStatus } from "@optatc/sweep";

/** How to compute a binding map. Without `out` nothing is kept, and nothing can be resumed. */
export interface BindingMapOptions extends Omit<SweepOptions, "out" | "action"> {
  /** The folder that keeps the finished sites, and gets `result.json`, `results.csv` and `report.html`. */
  readonly out?: string;
  /** `run` (the default) computes what is missing. `status` only looks, and `collect` writes the files. */
  readonly action?: "run" | "status" | "collect";
}

/** One site of a binding map, which repeats in every period of the line. Only one that is `done` and `stable` has energies. */
export interface BindingSite {
  /** Its place in the conventional cell's axes, as a point defect's `at`. */
  readonly at: readonly number[];
  /** Its x and y from the relaxed core, in the dislocation's frame. */
  readonly position: readonly [number, number];
  /** Its distance from the core, or from the fault between two partials. */
  readonly distance: number;
  /** The sites that the core's symmetry makes equal share this number, from 1, and one computation. */
  readonly shell: number;
  /** Where that computation stands. */
  readonly status: SweepStatus;
  /** Whether its state is a local minimum. */
  readonly stable?: boolean;
  /** The energy of the dislocation and the defect apart, less that of both together: positive if bound. */
  readonly binding_energy?: number;
  /** A bound on its error. */
  readonly binding_energy_error_estimate?: number;
  /** The energy of the dislocation with the defect less that without. */
  readonly excess_energy?: number;
  /** The defect's formation energy at this site. */
  readonly formation_energy?: number;
  /** Why the computation failed. */
  readonly error?: string;
  /** What to know before trusting this site's numbers. */
  readonly warnings: readonly string[];
}

/** What `optatc binding-map --json` prints, and `result.json` holds. */
export interface BindingMapResult {
  /** The version of this layout. */
  readonly format: 1;
  /** The heading of the table and the report. */
  readonly title: string;
  /** The version of the program. */
  readonly version: string;
  /** The experiment. */
  readonly input: Experiment;
  /** The units of the numbers. */
  readonly units: Units;
  /** The perfect crystal. */
  readonly crystal: CrystalResult;
  /** The dislocation's frame and place, and the periods after which the defect repeats. */
  readonly dislocation: NonNullable<Result["dislocation"]>;
  /** The core of the dislocation alone. */
  readonly core: CoreResult;
  /** Present if the line was held where it rests without the defect. */
  readonly hold_core?: true;
  /** The sites, nearest first. */
  readonly binding_map: readonly BindingSite[];
  /** What to know before trusting the numbers, apart from single sites' warnings. */
  readonly warnings: readonly string[];
  /** The number of shells whose result was already in the folder. */
  readonly reused?: number;
  /** The scripts that a dry run would submit. */
  readonly scripts?: readonly string[];
}

/** One site of a plane's binding map, which repeats with the plane's periods. */
export interface PlaneBindingSite extends Omit<BindingSite, "position"> {
  /** Its relaxed x, y and z in the plane's frame. */
  readonly position: readonly [number, number, number];
}

/** The binding map of a planar defect. Distances are from the plane, and for a boundary it is the segregation spectrum. */
export interface PlaneMapResult extends Omit<
  BindingMapResult,
  "dislocation" | "core" | "hold_core" | "binding_map"
> {
  /** The frame and the structure of the plane alone. */
  readonly planar: NonNullable<Result["planar"]>;
  /** The sites, nearest first. */
  readonly binding_map: readonly PlaneBindingSite[];
}

/** The binding map of a dislocation or of a plane. */
export type AnyMapResult = BindingMapResult | PlaneMapResult;
