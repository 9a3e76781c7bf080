import type { Equilibrium, Monitor } from "@optatc/core";
import { centresOf, distanceTo, scattered, type Reference } from "@optatc/defects";
import { addScaled } from "@optatc/linalg";
import { assumedMode, atomsOf, lowestMode, onPlane, unconstrained, type Mode } from "@optatc/search";

/** A soft mode is sought with a push on the atoms within this many spacings of the defects. */
const REACH = 1.6;
/** The search for it ends at this share of the stiffness. Far below that, rounding leads it into the translations. */
const FLAT = 1e-3;
/** A mode is harmonic while its true energy is within this factor of the parabola's. Its entropy is then off by about 0.3 k_B at most. */
const FACTOR = 2;

/**
 * The first of some thermal energies k_B T at which a state's softest mode is no longer harmonic, as its number.
 * The atoms are moved along that mode by its thermal amplitude, and the true energy is set against ½ k_B T.
 */
export async function firstTooHot(
  reference: Reference,
  given: Equilibrium,
  field: Float64Array,
  isSaddle: boolean,
  heats: readonly number[],
  monitor: Monitor,
): Promise<number | undefined> {
  const problem = unconstrained(given);
  const [{ positions }, centres] = [atomsOf(problem), centresOf(reference)];
  const { spacing, basis } = reference.crystal.lattice;
  const push = positions.map((_, k) =>
    k % 3 < basis.length && distanceTo(centres, positions, Math.floor(k / 3)) < REACH * spacing
      ? scattered([k])
      : 0,
  );
  const softest = (within: Equilibrium): Promise<Mode> =>
    lowestMode(within, field, assumedMode(within, push, 1), monitor, FLAT);
  const lowest = await softest(problem);
  const { direction, curvature } = isSaddle ? await softest(onPlane(problem, lowest.force)) : lowest;
  const gradient = new Float64Array(problem.size);
  const energyAt = (amplitude: number): number => {
    const moved = field.slice();
    addScaled(moved, amplitude, direction);
    return problem.evaluate(moved, gradient);
  };
  const rest = energyAt(0);
  const found = heats.findIndex((heat) => {
    const amplitude = Math.sqrt(heat / curvature);
    if (!(amplitude * problem.strain(direction) < 1)) return true;
    const ratio = (energyAt(amplitude) + energyAt(-amplitude) - 2 * rest) / heat;
    return !(ratio < FACTOR && ratio > 1 / FACTOR);
  });
  return found < 0 ? undefined : found;
}
