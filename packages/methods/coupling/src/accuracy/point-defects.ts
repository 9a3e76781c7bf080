import type { ErrorBudget, Solution } from "@optatc/core";
import { remainder, scaled, sumOf, totalOf, UNEVEN, type Budgets } from "@optatc/estimates";
import type { Crystal } from "@optatc/lattice";
import { roughnessOf, volumeSensitivity } from "@optatc/material";

// The constants were chosen on three quarters of the cases of tools/validate/calibration.ts, and tried on the rest.
/**
 * A lattice correction c leaves an anharmonic error, of at most this times c √(c / e) / d for an energy per atom e in
 * d dimensions.
 */
const ANHARMONIC = 1.3;
/** A dipole's relative error is at most this times (spacing / radius)^d, with and without an earlier run to bear it out. */
const DIPOLE_SHARE = { confirmed: 0.15, alone: 0.8 };
/** Rough tables leave this many times their roughness in a correction, up to a share of it. `Fe_mm` needs 6, and no file over 0.04. */
const ROUGH_ENERGY = { times: 10, most: 0.08 };
/** Rough tables leave this share of their roughness in a dipole. The `_mm` files leave under 0.18. */
const ROUGH_DIPOLE = 0.25;

/** What the budgets of point defects follow from. */
export interface Evidence {
  readonly crystal: Crystal;
  readonly energyPerAtom: number;
  /** The radius that errors scale with, in spacings. */
  readonly radius: number;
  /** The power of that radius with which theory lets an energy's error fall. */
  readonly rate: number;
  /** A run of a smaller size, if there is one, and how many times the radius has grown since. */
  readonly previous?: {
    readonly solution: Solution;
    readonly growth: number;
    /** Its budgets, if a run before it bore them out. */
    readonly budgets?: Budgets;
  };
}

/** The error that a lattice correction of some size is expected to leave. */
export function leftByCorrection(
  size: number,
  { crystal, energyPerAtom, rate }: Omit<Evidence, "radius">,
): ErrorBudget {
  const { dimension } = crystal.lattice;
  const strength = Math.sqrt(size / Math.abs(energyPerAtom));
  const rough = Math.min(ROUGH_ENERGY.times * roughnessOf(crystal), ROUGH_ENERGY.most);
  return [
    { name: "region", size: (ANHARMONIC * strength * size) / dimension, rate },
    { name: "roughness", size: rough * size, rate: dimension },
  ];
}

/** The error of an energy with a lattice correction, which has changed by `change` since the run before. One run alone claims its whole correction. */
export function correctedBudget(correction: number, change: number, evidence: Evidence): ErrorBudget {
  const { crystal, previous, rate } = evidence;
  if (previous?.solution.latticeCorrection === undefined)
    return [{ name: "region", size: Math.abs(correction), rate }];
  const before = Math.abs(previous.solution.latticeCorrection);
  // A correction that fell far faster than theory says has cancelled by chance.
  const size = Math.max(Math.abs(correction), before / previous.growth ** (1.5 * rate));
  // The error falls at least as fast as the correction, and as the defects' strain.
  const fall = Math.max(before / size || 0, previous.growth ** crystal.lattice.dimension);
  const [expected, ...others] = leftByCorrection(size, evidence);
  // The change may vanish by chance, and the expected error misses what is peculiar to a defect, so both count.
  return [{ ...expected, size: Math.hypot(expected.size, remainder(change, fall, 1)) }, ...others];
}

/** What is left of an error that falls no faster than the defects' strain, after a change from the run before. */
function leftAfter(change: number, { crystal, previous }: Evidence): number {
  return previous ? UNEVEN * Math.abs(remainder(change, previous.growth, crystal.lattice.dimension)) : 0;
}

/**
 * The error of the mesh between defects that are corrected one by one. It is the error that the regions leave, times
 * the strain by which one defect feels another.
 * @param apart - Their distance in spacings.
 */
export function meshBudget(
  { latticeCorrection, interactionEnergy = 0 }: Solution,
  energy: ErrorBudget,
  apart: number,
  evidence: Evidence,
): ErrorBudget {
  const { crystal, radius, previous } = evidence;
  const felt = Math.min(1, radius / apart) ** crystal.lattice.dimension;
  const change = interactionEnergy - (previous?.solution.interactionEnergy ?? interactionEnergy);
  const size = Math.abs(latticeCorrection ?? totalOf(energy)) * felt + UNEVEN * Math.abs(change);
  return [{ name: "mesh", size, rate: 2 }];
}

/** The budgets of the dipole tensor and the relaxation volume, if a solution has them. */
export function dipoleBudgets(solution: Solution, rounding: ErrorBudget, evidence: Evidence): Budgets {
  const { crystal, radius, previous } = evidence;
  const { dipoleTensor, relaxationVolume = 0, latticeCorrection = 0 } = solution;
  if (!dipoleTensor) return {};
  const rate = crystal.lattice.dimension;
  const [entries, before] = [dipoleTensor.flat(), previous?.solution.dipoleTensor?.flat()];
  const largest = Math.max(...entries.map(Math.abs));
  // The correction stands for defects whose dipole nearly vanishes, and which strain their neighbours all the same.
  const expected =
    DIPOLE_SHARE[before ? "confirmed" : "alone"] *
    Math.max(largest / radius ** rate, radius * rate * Math.abs(latticeCorrection));
  // On a saddle a descent may stop anywhere along the soft mode, which hardly changes the energy but turns the dipole.
  // Two runs can then agree by chance, so the error is taken to fall no faster than theory says.
  const carried = (key: "dipoleTensor" | "relaxationVolume"): number =>
    previous && !solution.stable ? totalOf(previous.budgets?.[key] ?? []) / previous.growth ** rate : 0;
  const budget = (weight: number, change: number, least: number): ErrorBudget =>
    sumOf(
      [
        { name: "region", size: Math.max(weight * expected, leftAfter(change, evidence), least), rate },
        { name: "roughness", size: weight * ROUGH_DIPOLE * roughnessOf(crystal) * largest },
      ],
      scaled(rounding, weight),
    );
  const changes = entries.map((entry, k) => Math.abs(entry - (before?.[k] ?? entry)));
  return {
    dipoleTensor: budget(1, Math.max(...changes), carried("dipoleTensor")),
    relaxationVolume: budget(
      volumeSensitivity(crystal),
      relaxationVolume - (previous?.solution.relaxationVolume ?? relaxationVolume),
      carried("relaxationVolume"),
    ),
  };
}
