import type { AtomFields, IterationRecord, Matrix3, ErrorBudget, Solution, Vector3 } from "@optatc/core";
import type { Budgets } from "@optatc/estimates";
import type { Crystal, FarField, SiteId } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { PlacedDefect } from "./point/edit.js";
import type { Problem } from "./problem.js";

/** A vector at each position of the uniformly deformed perfect crystal. */
export type Field3 = (position: Vector3) => Vector3;

/** A displacement that is known in closed form. */
export interface ClosedForm {
  /** Its value. */
  readonly value: Field3;
  /** Writes its gradient to `out`, by rows, and returns that. */
  gradient(position: Vector3, out: Float64Array): Float64Array;
}

/** A model that takes external forces. */
export interface LoadTarget {
  /** Adds a force on every atom that varies smoothly with its position. */
  spread(force: Field3): void;
  /** Adds the forces that hold the crystal at a displacement. */
  hold(displacement: ClosedForm): void;
  /** Adds a force on the atom of one site. `label` names it in errors. */
  push(site: SiteId, force: Vector3, label: string): void;
}

/** One term of the external load, which adds itself to a model. */
export type LoadTerm = (target: LoadTarget) => void;

/** Where the crystal ends. Lengths are undeformed, and infinite for the infinite crystal. */
export interface Boundary {
  /** How far a point lies inside; negative outside. */
  depth(point: Vector3): number;
  /** A point well inside. */
  readonly middle: Vector3;
  /** The distance from `middle` to the furthest point. */
  readonly radius: number;
  /** The volume, roughly. */
  readonly volume: number;
}

/** What the parts of a problem ask of a discretisation. Where two parts ask, the stricter one counts. */
export interface Demands {
  /** The rate γ at which the strain of the corrector u − u₀ decays, as in |∇u| ∼ r^(−γ). */
  readonly decay: number;
  /** The radius, in spacings, that only atoms can describe. Zero leaves it to the mesh. */
  readonly coreWidth: number;
  /** How far, in spacings, a part of a wide defect may lie from the nearest centre. No core may be narrower. */
  readonly centreGap: number;
  /** How much bonds at the edge of the atomistic region may shrink. */
  readonly edgeStrain: number;
  /** The strain of a bond outside the core that shows a fault to have slipped out of it. */
  readonly slipStrain: number;
  /** The strain at which a first descent may stop, at most. */
  readonly descentStrain: number;
  /** Whether the state is one of a row of equal valleys, so that runs compare only if each starts from the last. */
  readonly valleys: boolean;
  /** Whether some mode is so soft that loose linear solves never see it. */
  readonly softMode: boolean;
}

/** The part of a solution that only atoms cover. */
export interface CoreRegion {
  /** R_core. */
  readonly radius: number;
  /** Whether a position lies well inside it. */
  holds(position: Vector3): boolean;
  /** The point defects that are made in it. */
  readonly defects: readonly PlacedDefect[];
  /** The relaxed atoms without those defects, if the method has them. */
  readonly alone?: AtomFields;
  /** The steps taken so far, for errors. */
  readonly history: readonly IterationRecord[];
}

/** Measures what one part has to say of the relaxed atoms. It throws if they no longer show that part. */
export type Probe = (atoms: AtomFields, region: CoreRegion) => Probed;

/** What a {@link Probe} finds. */
export type Probed = Partial<Pick<Solution, "core" | "warnings">>;

/** Turns the energies that a method measures into those that one part of a problem is known by. */
export interface EnergyProbe {
  /** The estimate that a tolerance on the energy bounds. */
  readonly target: "energy" | "coreEnergy" | "bindingEnergy";
  /** Why the part has no such energies, if it has none, and what to do about it. */
  obstacle(): string | undefined;
  /** The part's energies, from the method's at one R_core. `isAside` says that they are not what the run is for. */
  measure(
    energies: Pick<Solution, "relaxationEnergy" | "excessEnergy">,
    coreRadius: number,
    isAside?: boolean,
  ): Pick<Solution, "coreEnergy" | "prelogarithmicFactor" | "bindingEnergy">;
  /** Their error budgets, from that of the method's energy if it has one. */
  budgets(solution: Solution, energy?: ErrorBudget): Budgets;
}

/** A rotation or reflection of the deformed crystal: x goes to `centre` + `rotation` · (x − `centre`). */
export interface Isometry {
  /** An orthogonal matrix. */
  readonly rotation: Matrix3;
  /** A point that stays. */
  readonly centre: Vector3;
}

/** Whether a part keeps an isometry. A field that has no closed form is compared at the `points` where a model feels it. */
export type Keeps = (isometry: Isometry, points: () => Iterable<Vector3>) => boolean;

/** A problem, compiled: what each defect, load and body contributes, with no word of which it was. */
export interface Reference {
  /** The perfect crystal, in the frame of the results. Its basis vectors beyond `dimension` are periods. */
  readonly crystal: Crystal;
  /** The changes to the list of atoms, each of which can also be made alone. */
  readonly defects: readonly PlacedDefect[];
  /** The undeformed points that atoms must surround. There is at least one. */
  readonly centres: readonly Vector3[];
  /** u₀. Default: {@link NO_FAR_FIELD}. */
  readonly farField: FarField;
  /** Default: {@link UNBOUNDED}. */
  readonly boundary: Boundary;
  /** The displacement of the atoms on and beyond the boundary. Default: zero. */
  readonly prescribed?: Field3;
  /** The external forces. */
  readonly loads: readonly LoadTerm[];
  /** The solution, where it is known. */
  readonly exact?: Field3;
  /** Whose energy is reported: the defects', the whole crystal's, or none where it depends on how a boundary is counted. */
  readonly energy: "defects" | "whole" | "none";
  /** What the parts ask of a discretisation. */
  readonly demands: Demands;
  /** What the parts measure. */
  readonly probes: readonly Probe[];
  /** What follows from a method's energies. Default: {@link NO_ENERGY_PROBE}. */
  readonly energyProbe: EnergyProbe;
  /** The problems whose excess energies add up to that of the defects when they are not bound. None, unless they are bound to a line. */
  readonly parts: () => readonly Problem[];
  /** Whether the far field, the boundary and the loads all keep an isometry. */
  readonly keeps: Keeps;
}

/** What one part of a problem adds to its {@link Reference}. */
export interface Contribution extends Partial<Omit<Reference, "crystal" | "demands" | "energy">> {
  /** What it asks of a discretisation. */
  readonly demands?: Partial<Demands>;
}

/** The far field u₀ = 0. */
export const NO_FAR_FIELD: FarField = {
  strength: 0,
  decay: Infinity,
  displacement: () => vec.zero,
  at: () => ({ gradient: mat.of(() => 0), stress: mat.of(() => 0) }),
};

/** The probe that adds nothing to a method's own energies. */
export const NO_ENERGY_PROBE: EnergyProbe = {
  target: "energy",
  obstacle: () => undefined,
  measure: () => ({}),
  budgets: () => ({}),
};

/** The boundary of the infinite crystal. */
export const UNBOUNDED: Boundary = {
  depth: () => Infinity,
  middle: vec.zero,
  radius: Infinity,
  volume: Infinity,
};

/** Whether the crystal around the defects is infinite and has no far field, so that the perfect lattice's Green's function describes it. */
export function isOpen({ farField, boundary }: Reference): boolean {
  return farField === NO_FAR_FIELD && boundary === UNBOUNDED;
}
