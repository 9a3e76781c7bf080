import { ConvergenceError, InputError, type Solution, type Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { bulkProperties, GPA } from "@optatc/material";
import { createDislocation, GlideError, type DislocationOptions } from "@optatc/defects";
import type { Crystal, Dislocation } from "@optatc/lattice";
import { solve, type SolveOptions } from "./solve.js";
import { lowestLine } from "./states/lowest-line.js";

/** Options of {@link peierlsStress}. Stresses are in energy per volume, and μ is the slip system's shear modulus. */
export interface PeierlsOptions extends SolveOptions {
  /** The first stress. Later steps double it, but grow no longer than this or μ / 100. Default: μ / 1000. */
  readonly step?: number;
  /** The width of the bracket as a fraction of its upper end. Default: 0.005. */
  readonly precision?: number;
  /** The stress at which to give up. Default: μ / 5. */
  readonly maxStress?: number;
}

/** One stress that was tried. */
export interface PeierlsStep {
  /** The shear stress on the slip plane along b. */
  readonly stress: number;
  /** Where the core came to rest, unless it glided on. */
  readonly corePosition?: Vector3;
  /** Whether it left the valley in which it sat without stress. */
  readonly moved: boolean;
}

/** The stress at which a dislocation starts to glide, in energy per volume. */
export interface PeierlsStress {
  /** The highest stress at which the core stayed. It is zero if even 1e-7 μ moves it. */
  readonly lower: number;
  /** The lowest stress at which it moved. */
  readonly upper: number;
  /** The middle of that bracket. */
  readonly stress: number;
  /** Every solve that gave an answer, in order, from that without stress. */
  readonly steps: readonly PeierlsStep[];
  /** The solution at `lower`. */
  readonly solution: Solution;
  /** What the user should know before trusting the bracket. */
  readonly warnings: readonly string[];
}

/** A core has moved once it has gone this fraction of the way to the next valley. Short of gliding it goes under half. */
const MOVED = 0.75;
/** Stresses below this fraction of μ are not told from zero. */
const RESOLVED = 1e-7;
/** The search ends after this many solves without an answer. */
const MOST_FAILURES = 5;

function shearModulus({ crystal, burgers }: Dislocation): number {
  const { voigt } = bulkProperties(crystal);
  const [edge, , screw] = vec.unit(burgers);
  return voigt.length === 3 ? voigt[2][2] : edge ** 2 * voigt[5][5] + screw ** 2 * voigt[3][3];
}

/**
 * Raises the shear stress on a dislocation in steps until its core leaves its valley, then bisects.
 * Each solve starts from the last one in which the core stayed, and follows any soft mode down.
 */
export async function peierlsStress(
  crystal: Crystal,
  dislocation: Omit<DislocationOptions, "stress">,
  options: PeierlsOptions,
): Promise<PeierlsStress> {
  const unloaded = createDislocation(crystal, { ...dislocation, stress: 0 });
  const { problem, at = dislocation.at } = await lowestLine({ crystal, dislocation: unloaded }, options);
  const idle = problem.dislocation ?? unloaded;
  const modulus = shearModulus(idle);
  const { step = modulus / 1000, precision = 0.005, maxStress = modulus / 5, ...rest } = options;
  if (!(step >= RESOLVED * modulus && maxStress > 0 && Number.isFinite(step + maxStress)))
    throw new InputError(
      "The Peierls search needs a step of at least 1e-7 shear moduli and a positive largest stress.",
    );
  if (!(precision >= 1e-6 && precision < 1))
    throw new InputError(
      `The Peierls bracket's precision is ${precision}. Give a fraction from 1e-6 to below 1.`,
    );

  const settings = { ...rest, followSoftMode: true };
  /** Measured from the centre, which the stress carries along. */
  const offset = ({ core }: Solution, { centre }: Dislocation): Vector3 =>
    vec.sub(core?.position ?? centre, centre);
  let solution = await solve({ crystal, dislocation: idle }, settings);
  const home = offset(solution, idle);
  const valley = idle.crystal.lattice.basis[0][0];
  const steps: PeierlsStep[] = [{ stress: 0, corePosition: solution.core?.position, moved: false }];

  let [lower, upper] = [0, Infinity];
  const failures: { stress: number; error: ConvergenceError }[] = [];
  const attempt = async (stress: number): Promise<void> => {
    const loaded = createDislocation(crystal, { ...dislocation, at, stress });
    const solveBy = (method: SolveOptions["method"]): Promise<Solution | ConvergenceError> =>
      solve({ crystal, dislocation: loaded }, { ...settings, method, start: solution }).catch(
        (error: unknown) => {
          if (error instanceof ConvergenceError) return error;
          throw error;
        },
      );
    const hasMoved = (outcome: Solution | ConvergenceError): boolean =>
      outcome instanceof ConvergenceError
        ? outcome instanceof GlideError
        : vec.norm(vec.sub(offset(outcome, loaded), home)) > MOVED * valley;
    const outcome = await solveBy(settings.method);
    const failed = outcome instanceof ConvergenceError;
    // A gliding core has no equilibrium to converge to. A method that minimises an energy shows where it goes, and polar elements begin with one.
    const moved =
      hasMoved(outcome) || (failed && settings.mesh !== "polar" && hasMoved(await solveBy("bgfc")));
    if (moved) upper = stress;
    else if (failed) return void failures.push({ stress, error: outcome });
    else [lower, solution] = [stress, outcome];
    steps.push({ stress, ...(!failed && { corePosition: outcome.core?.position }), moved });
  };
  const undecided = (): number[] =>
    failures.map(({ stress }) => stress).filter((stress) => stress > lower && stress < upper);

  for (let stress = 0; upper === Infinity;) {
    if (lower >= maxStress) {
      const shown =
        crystal.potential.units === "reduced" ? lower.toPrecision(4) : `${(lower * GPA).toPrecision(4)} GPa`;
      throw new ConvergenceError(
        `The dislocation has not moved at a stress of ${shown}. Raise the largest stress, or check the slip plane.`,
        solution.history,
      );
    }
    if (stress >= maxStress || failures.length >= MOST_FAILURES) throw failures[failures.length - 1].error;
    stress = Math.min(maxStress, stress + Math.max(step, Math.min(stress, modulus / 100)));
    await attempt(stress);
  }
  // A solve without an answer says nothing about the core, so the bracket closes in on such stresses from both sides.
  while (failures.length < MOST_FAILURES) {
    const [least, most] = [Math.min(upper, ...undecided()), Math.max(lower, ...undecided())];
    const [from, to] = least - lower >= upper - most ? [lower, least] : [most, upper];
    if (to - from <= Math.max(precision * upper, RESOLVED * modulus, (most - least) / 2)) break;
    await attempt(from > 0 ? (from + to) / 2 : to / 4);
  }
  const wide = upper - lower > precision * upper && failures.length > 0;
  const warnings = wide
    ? [
        "The Peierls bracket is wider than asked, because the coupling found no equilibrium at stresses inside it. A larger r_core narrows it.",
      ]
    : [];
  return { lower, upper, stress: (lower + upper) / 2, steps, solution, warnings };
}
