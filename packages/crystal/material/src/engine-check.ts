import { computeForces, engineOf } from "@optatc/atomistic";
import { EngineError, type ForceSource, type Vector3 } from "@optatc/core";
import { perfectCell, type Crystal } from "@optatc/lattice";
import { maxAbs } from "@optatc/linalg";

/** Forces and energies an atom may differ by this, in eV/Å and eV. One lost pair of neighbours changes them by far more. */
const TOLERANCE = 1e-4;
/** Or by this many times an engine's measured noise, which is the largest of only a few dozen samples. */
const NOISES = 20;
/** Or an energy by this fraction of itself, which is ten roundings in single precision. */
const SINGLE_PRECISION = 1e-6;
/** The larger cell grows along one vector after another while it has no more atoms than this. */
const FEW_ATOMS = 16;

/** The engines that have passed. */
const trusted = new WeakSet<ForceSource>();

/** The energy of an atom and the forces, with the crystal in a cell of this many primitive ones along each vector. */
function evaluate(crystal: Crystal, counts: Vector3): { energy: number; forces: Float64Array } {
  const atoms = perfectCell(crystal, counts);
  const { energy, forces } = computeForces(crystal.potential, atoms);
  return { energy: energy / atoms.species.length, forces };
}

/**
 * Refuses an outside engine that finds forces in the perfect crystal, or another energy an atom in a larger cell.
 * It takes two calls on a few atoms, once for each engine. A motif's own forces are as small as its relaxation made them, and are allowed for.
 */
export function checkEngineOn(crystal: Crystal): void {
  const engine = engineOf(crystal.potential);
  const { name, noise, sites } = engine;
  if (sites || trusted.has(engine)) return;
  const primitive = evaluate(crystal, [1, 1, 1]);
  const size = primitive.forces.length;
  const along = (axis: number): number =>
    axis === 0 || (axis < crystal.lattice.basis.length && (size / 3) * 2 ** axis <= FEW_ATOMS) ? 2 : 1;
  const larger = evaluate(crystal, [along(0), along(1), along(2)]);

  const force = maxAbs(larger.forces.map((value, k) => value - (size > 3 ? primitive.forces[k % size] : 0)));
  const gap = Math.abs(larger.energy - primitive.energy);
  const tolerance = Math.max(TOLERANCE, NOISES * noise);
  if (force <= tolerance && gap <= Math.max(tolerance, SINGLE_PRECISION * Math.abs(primitive.energy))) {
    trusted.add(engine);
    return;
  }
  const atoms = larger.forces.length / 3;
  const finding =
    force > tolerance
      ? `finds forces of ${force.toPrecision(2)} in a perfect crystal of ${atoms} atoms`
      : `gives a perfect crystal the energy ${primitive.energy.toPrecision(7)} an atom in its primitive cell, but ${larger.energy.toPrecision(7)} in a cell of ${atoms} atoms`;
  throw new EngineError(
    `The engine ${name} ${finding}, so no defect's energy from it can be trusted. It may miss periodic images in a small or sheared cell, or have a term that depends on the number of atoms. Try a newer version of its program.`,
  );
}
