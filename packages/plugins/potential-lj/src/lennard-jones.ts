import { checkDescription, InputError, requirePositive, type SitePotential } from "@optatc/core";
import { pairPotential, potentialFromCurves, type Curve } from "@optatc/tables";

/** The parameters of φ(r) = 4ε((σ/r)¹² − (σ/r)⁶). */
export interface LennardJonesOptions {
  /** The depth ε of the well. Default: 1. */
  readonly epsilon?: number;
  /** The distance σ at which φ is zero. Default: 1. */
  readonly sigma?: number;
  /** In place of `sigma`: the distance of the minimum, 2^(1/6) σ. */
  readonly rMin?: number;
  /** The distance, not a multiple of σ, at which energy and force are shifted to zero. Default: 2.5 σ. */
  readonly cutoff?: number;
  /** In place of a cutoff: each atom sees this many neighbour shells, and φ is not shifted. */
  readonly shells?: number;
  /** The units of the parameters; `metal` means eV and Å. Default: `reduced`. */
  readonly units?: "metal" | "reduced";
}

const MINIMUM_OVER_SIGMA = 2 ** (1 / 6);

/** The Lennard-Jones site energy ½ Σ φ(r). With a cutoff it is LAMMPS's `lj/smooth/linear`. */
export function lennardJones(options: LennardJonesOptions = {}): SitePotential {
  const name = "lj";
  const { epsilon = 1, shells, units = "reduced" } = options;
  requirePositive(name, { epsilon, sigma: options.sigma, r_min: options.rMin, cutoff: options.cutoff });
  if (options.sigma !== undefined && options.rMin !== undefined)
    throw new InputError("The potential lj takes sigma or r_min, not both. Remove one.");
  if (options.cutoff !== undefined && shells !== undefined)
    throw new InputError("The potential lj takes cutoff or shells, not both. Remove one.");
  const rMin = options.rMin ?? MINIMUM_OVER_SIGMA * (options.sigma ?? 1);
  const sigma = options.sigma ?? rMin / MINIMUM_OVER_SIGMA;
  const crystals = [{ lattice: "fcc", a: 0.98 * Math.SQRT2 * rMin }];

  const curve: Curve = (r, out) => {
    const square = (rMin * rMin) / (r * r);
    const sixth = square * square * square;
    out[0] = epsilon * sixth * (sixth - 2);
    out[1] = (12 * epsilon * sixth * (1 - sixth)) / r;
    out[2] = (12 * epsilon * sixth * (13 * sixth - 7)) / (r * r);
  };
  if (shells !== undefined) {
    checkDescription(name, { shells, units });
    return potentialFromCurves({ name, units, crystals, shells }, { pair: [[curve]] });
  }

  const cutoff = options.cutoff ?? 2.5 * sigma;
  if (cutoff <= rMin)
    throw new InputError(
      `The potential lj: the cutoff ${cutoff} lies inside the minimum at ${rMin}, so nothing binds. ` +
        `It is a length, not a multiple of sigma: try ${2.5 * sigma}.`,
    );
  const out = new Float64Array(3);
  curve(cutoff, out);
  const [endValue, endSlope] = out;
  const energy = (r: number): number => {
    curve(r, out);
    return out[0] - endValue - (r - cutoff) * endSlope;
  };
  return pairPotential({ name, units, crystals, cutoff, energy });
}
