import type { ErrorBudget } from "./budget.js";
import type { Matrix3 } from "./space.js";

/** A row of {@link QUANTITIES}. The row's name is the library's field, and that name in snake case is the key in results. */
export interface Quantity {
  /** Its name for people. */
  readonly label: string;
  /** Its name in the terminal, where `label` has 20 characters or more. */
  readonly short?: string;
  /** Its unit with a potential in eV and Å. */
  readonly unit?: string;
  /** A symmetric tensor, a list of numbers, or an error estimate with no value of its own. Default: a number. */
  readonly shape?: "tensor" | "list" | "estimate";
  /** Whether a tensor has only the components along a plane. */
  readonly inPlane?: true;
  /** The field of its error estimate, or false if it has none. Default: its name with `ErrorEstimate`. */
  readonly estimate?: string | false;
  /** Its rank as the main answer. Of the quantities that a result has, the lowest rank heads it and is plotted. */
  readonly rank?: number;
  /** It is shown only where the quantity of this name is missing. */
  readonly standsInFor?: string;
  /** It is left to JSON and CSV files. */
  readonly minor?: true;
  /** Its column in CSV files. Default: its key. */
  readonly column?: string;
  /** The convention that follows its value. */
  readonly convention?: string;
  /** What a report says of it when it is the main answer. */
  readonly note?: string;
}

const ENERGY = { unit: "eV", estimate: "energyErrorEstimate" } as const;
/** The terminal shows such a quantity under its twin at zero pressure. */
const FIXED_VOLUME = { short: "  at fixed volume" } as const;
/** Such a list is shown in a table of its own. */
const BY_TEMPERATURE = { shape: "list", minor: true } as const;

/**
 * Every quantity, by the part of a result that holds it, and in the order of CSV columns. The types, JSON, CSV, the
 * terminal, reports, sweeps, surveys and the reference page follow these rows.
 */
export const QUANTITIES = {
  run: {
    /** The energy of the solution less that of the unrelaxed state. A finite body without defects has none. */
    relaxationEnergy: { ...ENERGY, label: "Relaxation energy", rank: 4 },
    /** The energy with the point defects less that of as many host atoms in the perfect crystal. */
    formationEnergy: { ...ENERGY, label: "Formation energy", rank: 2 },
    /** The energy with the point defects less that of the same sites without them. It needs no chemical potential. */
    excessEnergy: { ...ENERGY, label: "Excess energy", rank: 3, standsInFor: "formationEnergy" },
    /** The formation energy of several defects less the sum of those of each alone. */
    interactionEnergy: { label: "Interaction energy", unit: "eV" },
    /** The energy of the parts alone less that of the whole: positive if they are bound. A dislocation counts as a part. */
    bindingEnergy: {
      label: "Binding energy",
      unit: "eV",
      note: "The energy of the parts alone, less that of all together: positive if they are bound.",
    },
    /** E_core per period of a dislocation's line, where the energy within R tends to E_core + A ln(R / |b|). It needs a crystal free of stress. */
    coreEnergy: {
      label: "Core energy",
      unit: "eV",
      rank: 1,
      convention: "with r₀ = |b|",
      note: "The energy within a radius R tends to this plus A ln(R / |b|), where A is the prelogarithmic factor.",
    },
    /** A in that formula, per period, from anisotropic elasticity. */
    prelogarithmicFactor: { label: "Prelogarithmic factor", short: "Prelog. factor", unit: "eV" },
    /** The part of the formation and relaxation energies that comes from the lattice Green's function. */
    latticeCorrection: { label: "Lattice correction", unit: "eV", estimate: false, minor: true },
    /** A bound on the error of the relaxation, formation and excess energies. */
    energy: { label: "Energy error", unit: "eV", shape: "estimate", minor: true },
    /** A bound on the ℓ² strain error of a problem without point defects, such as a dislocation. */
    strain: { label: "Strain error", unit: "Å", shape: "estimate" },
    /** The elastic dipole tensor P = −∂(formation energy)/∂(strain). Its estimate holds for each entry. */
    dipoleTensor: {
      label: "Elastic dipole tensor",
      short: "Dipole tensor",
      unit: "eV",
      shape: "tensor",
      column: "dipole",
    },
    /** The change of the crystal's volume: the trace of S : P, with S the compliance and P the dipole tensor. */
    relaxationVolume: { label: "Relaxation volume", unit: "Å³" },
    /** With `harmonic`: the classical vibrational entropy less that of as many atoms of the perfect crystal, at zero pressure. */
    formationEntropy: { label: "Formation entropy", unit: "k_B" },
    /** The same at constant volume. */
    formationEntropyAtConstantVolume: {
      ...FIXED_VOLUME,
      label: "Formation entropy at constant volume",
      unit: "k_B",
    },
    /** The zero-point energy less that of as many host atoms of the perfect crystal, at zero pressure. All three modes of a foreign atom count. */
    zeroPointEnergy: { label: "Zero-point energy", unit: "eV" },
    /** The same at constant volume. */
    zeroPointEnergyAtConstantVolume: {
      ...FIXED_VOLUME,
      label: "Zero-point energy at constant volume",
      unit: "eV",
    },
    /** At each temperature: the formation energy, or else the excess energy, with the free energy of quantum vibrations, counted as the zero-point energy is. Its estimate holds for each entry. */
    freeEnergy: { ...BY_TEMPERATURE, label: "Free energy", unit: "eV" },
    /** The same at constant volume. */
    freeEnergyAtConstantVolume: {
      ...BY_TEMPERATURE,
      ...FIXED_VOLUME,
      label: "Free energy at constant volume",
      unit: "eV",
    },
    /** The energy of a surface, a fault or a boundary over that of the perfect crystal, per area. */
    planarEnergy: { label: "Planar energy", unit: "J/m²", rank: 5 },
    /** For a surface that has no energy of its own: the sum of those of the two faces that its cut makes. */
    cleavageEnergy: { label: "Cleavage energy", unit: "J/m²", rank: 6 },
    /** The derivative of a surface's energy by a strain along x and y of its frame, per area, and positive in tension. Its estimate holds for each entry. */
    surfaceStress: { label: "Surface stress", unit: "J/m²", shape: "tensor", inPlane: true },
  },
  gamma: {
    /** The highest energy of a γ-line, refined between its points. */
    unstable: { label: "Unstable fault energy", short: "Unstable fault", unit: "J/m²", rank: 1 },
    /** A bound on the error of the energy of every point. */
    points: { label: "Error of the points", short: "Points' error", unit: "J/m²", shape: "estimate" },
  },
  diffusion: {
    /** Q of the line D₀ exp(−Q / k_B T) that fits ln D best at the temperatures of the table. */
    activationEnergy: { label: "Activation energy", unit: "eV", rank: 1 },
    /** D₀ of that line. */
    prefactor: { label: "Prefactor", unit: "m²/s", rank: 2 },
    /** At the highest temperature: the coefficient over that of the same jumps in random order. */
    correlationFactor: { label: "Correlation factor" },
  },
  crack: {
    /** The least stress intensity at which the tip advances or emits. */
    kPlus: { label: "K+", unit: "MPa√m", rank: 1 },
    /** For a sharp tip that cleaves: the stress intensity below which it heals. */
    kMinus: { label: "K−", unit: "MPa√m", rank: 3 },
    /** With point defects at the tip: K+ without them. */
    kPlusWithout: { label: "K+ without defects", unit: "MPa√m" },
    /** With point defects at the tip: K+ with them, less K+ without them. */
    kPlusChange: { label: "Change of K+", unit: "MPa√m", rank: 4 },
    /** Under a given K: how far the two faces have moved apart within about 1.5 spacings of the tip. */
    opening: { label: "Opening of the tip", unit: "Å", rank: 2 },
    /** The stress intensity at which an advance releases the energy of the two relaxed faces. */
    griffith: { label: "Griffith's K", unit: "MPa√m" },
    /** The least stress intensity for emission by Rice's theory, over the slip planes that hold the front. */
    rice: { label: "Rice's K", unit: "MPa√m" },
  },
  barrier: {
    /** The saddle's energy above the first state. For a dislocation, energies are per period of its line. */
    energy: { label: "Barrier", unit: "eV", estimate: "errorEstimate", rank: 1, column: "barrier" },
    /** The saddle's energy above the second state. */
    reverse: { label: "Reverse barrier", unit: "eV", rank: 2, column: "reverse_barrier" },
    /** The saddle's elastic dipole tensor. Its estimate holds for each entry. */
    dipoleTensor: {
      label: "Dipole tensor of the saddle",
      short: "Saddle's dipole",
      unit: "eV",
      shape: "tensor",
      column: "saddle_dipole",
    },
    /** With `harmonic`: Vineyard's frequency for one jump in one direction, at zero pressure. */
    attemptFrequency: { label: "Attempt frequency", unit: "THz" },
    /** The same at constant volume. */
    attemptFrequencyAtConstantVolume: {
      ...FIXED_VOLUME,
      label: "Attempt frequency at constant volume",
      unit: "THz",
    },
    /** Vineyard's frequency for the way back, at zero pressure. */
    reverseAttemptFrequency: {
      label: "Reverse attempt frequency",
      short: "Reverse frequency",
      unit: "THz",
      minor: true,
    },
    /** The same at constant volume. */
    reverseAttemptFrequencyAtConstantVolume: {
      ...FIXED_VOLUME,
      label: "Reverse attempt frequency at constant volume",
      unit: "THz",
      minor: true,
    },
    /** The size of the saddle's imaginary frequency. */
    imaginaryFrequency: { label: "Imaginary frequency", unit: "THz", minor: true },
    /** At each temperature: the rate of that jump with quantum vibrations, at zero pressure. Its estimate is a fraction, and holds for each entry. */
    rate: { ...BY_TEMPERATURE, label: "Rate", unit: "1/s" },
    /** The same at constant volume. */
    rateAtConstantVolume: {
      ...BY_TEMPERATURE,
      ...FIXED_VOLUME,
      label: "Rate at constant volume",
      unit: "1/s",
    },
    /** A bound on the error of the energies along the path. */
    path: { label: "Path error", unit: "eV", shape: "estimate", minor: true },
  },
} as const satisfies Record<string, Record<string, Quantity>>;

/** A part of a result that holds quantities. */
export type Holder = keyof typeof QUANTITIES;

type ValuesOf<Rows, Tensor> = {
  readonly [
    Name in keyof Rows as Rows[Name] extends { shape: "estimate" } ? never : Name
  ]?: Rows[Name] extends {
    shape: "tensor";
  }
    ? Tensor
    : Rows[Name] extends { shape: "list" }
      ? readonly number[]
      : number;
};

type EstimatesOf<Rows> = {
  readonly [
    Name in keyof Rows & string as Rows[Name] extends { estimate: infer Field }
      ? Field & string
      : `${Name}ErrorEstimate`
  ]?: number;
};

/** The value of each quantity of a holder. One that does not apply is left out. */
export type Values<Of extends Holder, Tensor = Matrix3> = ValuesOf<(typeof QUANTITIES)[Of], Tensor>;

/** A bound on the error of each quantity of a holder. */
export type Estimates<Of extends Holder> = EstimatesOf<(typeof QUANTITIES)[Of]> & {
  /** The terms of each estimate: `errorBudget.energy` adds up to `energyErrorEstimate`, and so on. */
  readonly errorBudget?: Readonly<Record<string, ErrorBudget>>;
};
