import type { Vector3 } from "@optatc/core";
import type { QuantityKeys, Rows } from "./keys.js";

/** A place where relaxed atoms differ from the perfect crystal. */
export interface MarkResult {
  /** That of an atom which is foreign or off the sites. An empty site has none. */
  readonly element?: string;
  /** Its Cartesian position. */
  readonly position: Vector3;
  /** Whether it is far enough from the perfect crystal to tell states apart. */
  readonly firm: boolean;
}

/** One of the distinct minima of a diffusing defect. Its values are at zero pressure. */
export interface DiffusionState {
  /** What the jumps call it. No two states share one. */
  readonly name: string;
  /** How many forms the crystal's symmetry gives it in a primitive cell. */
  readonly multiplicity: number;
  /** Its formation energy, or its excess energy where that needs chemical potentials. */
  readonly energy: number;
  /** A bound on its error. */
  readonly energy_error_estimate: number;
  /** Its classical formation entropy, in k_B. */
  readonly entropy: number;
  /** A bound on its error. */
  readonly entropy_error_estimate: number;
  /** Its free energy at each temperature: quantum or classical, as the rates are. */
  readonly free_energy: readonly number[];
  /** A bound on the error of each. */
  readonly free_energy_error_estimate: number;
  /** For a solute with a vacancy: the energy of the two apart less that of the pair, so positive if they are bound. */
  readonly binding_energy?: number;
  /** A bound on its error. */
  readonly binding_energy_error_estimate?: number;
  /** Its elastic dipole tensor, in the form that `footprint` shows. */
  readonly dipole_tensor?: Rows;
  /** A bound on the error of each entry. */
  readonly dipole_tensor_error_estimate?: number;
  /** How it differs from the perfect crystal. */
  readonly footprint: readonly MarkResult[];
}

/** Something for each of the three stationary points of a jump. */
export interface AlongJump<Value> {
  /** For the state before it. */
  readonly from: Value;
  /** For its saddle. */
  readonly saddle: Value;
  /** For the state after it. */
  readonly to: Value;
}

/** One of the distinct jumps, over one saddle and in one direction. */
export interface DiffusionJump {
  /** The name of the state before it. */
  readonly from: string;
  /** The name of the state after it. */
  readonly to: string;
  /** Where the way back is among the jumps, counted from 0. */
  readonly reverse: number;
  /** In how many ways the first state can make it. */
  readonly multiplicity: number;
  /** How far it moves the solute, or without one the middle of the defect. */
  readonly length: number;
  /** The saddle's energy above the first state. */
  readonly barrier: number;
  /** A bound on its error. */
  readonly barrier_error_estimate: number;
  /** Vineyard's frequency for one of those ways, in THz. */
  readonly attempt_frequency: number;
  /** A bound on its error. */
  readonly attempt_frequency_error_estimate: number;
  /** The rate of one of those ways at each temperature, in 1/s. */
  readonly rate: readonly number[];
  /** A bound on the error of each, as a fraction. */
  readonly rate_error_estimate: number;
  /** The elastic dipole tensors on the path that `footprints` shows. */
  readonly dipole_tensors: AlongJump<Rows | undefined>;
  /** A bound on the error of each of their entries. */
  readonly dipole_tensors_error_estimate?: number;
  /** One example of the jump. */
  readonly footprints: AlongJump<readonly MarkResult[]>;
}

/** One way out of one form of a state. */
export interface DiffusionEvent {
  /** Where it is among the jumps, counted from 0. */
  readonly jump: number;
  /** The number of the form that it leads to, counted from 0. */
  readonly to: number;
  /** The lattice vector by which that form is moved. */
  readonly translation: Vector3;
  /** How far it moves the solute, or without one the middle of the defect. */
  readonly displacement: Vector3;
  /** The share of the jump's rate that it has. It is 1, unless the way down from the saddle forks. */
  readonly weight: number;
  /** The saddle's elastic dipole tensor. */
  readonly saddle_dipole_tensor?: Rows;
}

/** One of the forms that the crystal's symmetry gives a state, up to lattice vectors. */
export interface DiffusionForm {
  /** The name of the state. */
  readonly state: string;
  /** The position of the solute, or without one the middle of the defect. */
  readonly position: Vector3;
  /** How it differs from the perfect crystal. */
  readonly footprint: readonly MarkResult[];
  /** Its elastic dipole tensor. */
  readonly dipole_tensor?: Rows;
  /** Every way out of it. */
  readonly events: readonly DiffusionEvent[];
}

/** Diffusion at one temperature. */
export interface DiffusionRow {
  /** In K. */
  readonly temperature: number;
  /** The diffusion tensor, in m²/s. */
  readonly coefficient: Rows;
  /** A bound on the error of each entry. */
  readonly coefficient_error_estimate: number;
  /** A bound on the error of each entry of the diagonal, as a fraction of it. */
  readonly relative_error_estimate: number;
  /** The mean coefficient over that of the same jumps in random order. */
  readonly correlation_factor: number;
  /** A bound on its error. */
  readonly correlation_factor_error_estimate: number;
}

/** How a defect or an atom diffuses, at zero pressure and in the harmonic approximation. Its quantities are those of the mean over the axes. */
export interface Diffusion extends QuantityKeys<"diffusion"> {
  /** What diffuses. `self` is an atom of the host, by vacancies, and `substitution` a solute by vacancies. */
  readonly kind: "self" | "vacancy" | "substitution" | "interstitial" | "dumbbell";
  /** Whether the vibrations in the rates are `quantum` or `classical`. */
  readonly rates: "quantum" | "classical";
  /** Always `left out`. */
  readonly anharmonicity: "left out";
  /** The mass that each element was given, in g/mol. */
  readonly masses: Readonly<Record<string, number>>;
  /** The same quantities along x, y and z, if they differ. */
  readonly axes?: readonly QuantityKeys<"diffusion">[];
  /** One row for each temperature. */
  readonly table: readonly DiffusionRow[];
  /** The distinct minima. */
  readonly states: readonly DiffusionState[];
  /** The distinct jumps. */
  readonly jumps: readonly DiffusionJump[];
  /** The Cartesian primitive vectors of the crystal. */
  readonly cell: readonly Vector3[];
  /** For kinetic Monte Carlo: every form of every state in that cell, with its events. */
  readonly forms: readonly DiffusionForm[];
}
