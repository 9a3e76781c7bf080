import { checkDescription, InputError, requirePositive, type SitePotential } from "@optatc/core";
import { potentialFromCurves, potentialFromTables, tabulate, type Curve } from "@optatc/tables";
import { taper } from "./taper.js";

/** The parameters of ½ Σ (e^(−2α(r−1)) − 2e^(−α(r−1))) + c (t² + t⁴), where t = Σ e^(−βr) − ρ₀. */
export interface MorseEamOptions {
  /** The stiffness α of the pair term. Default: 4. */
  readonly alpha?: number;
  /** The decay rate β of the density. Default: 3. */
  readonly beta?: number;
  /** The weight of the embedding term. Default: 10. */
  readonly c?: number;
  /** The density ρ₀ of least embedding energy. Default: 6 e^(−0.9β), which suits the triangular lattice. */
  readonly rho0?: number;
  /** The number of neighbour shells that each atom sees. Default: 1. */
  readonly shells?: number;
  /** In place of `shells`: both functions of distance are tapered to zero over the last fifth of this distance. */
  readonly cutoff?: number;
  /** The units of the parameters; `metal` means eV and Å. Default: `reduced`. */
  readonly units?: "metal" | "reduced";
}

/** The model potential of the usual two-dimensional benchmarks: Morse pairs and a quartic embedding function. */
export function morseEam(options: MorseEamOptions = {}): SitePotential {
  const name = "morse-eam";
  const {
    alpha = 4,
    beta = 3,
    c = 10,
    rho0 = 6 * Math.exp(-0.9 * beta),
    cutoff,
    units = "reduced",
  } = options;
  requirePositive(name, { alpha, beta });
  if (!Number.isFinite(c) || !Number.isFinite(rho0))
    throw new InputError(`The potential ${name}: c and rho0 must be finite numbers, not ${c} and ${rho0}.`);
  if (alpha > 100) throw new InputError(`The potential ${name}: alpha is ${alpha}, beyond the limit of 100.`);
  if (cutoff !== undefined && options.shells !== undefined)
    throw new InputError(`The potential ${name} takes cutoff or shells, not both. Remove one.`);
  const description = { name, units, crystals: [{ lattice: "triangular", a: 1 }] };

  const pair: Curve = (r, out) => {
    const decay = Math.exp(-alpha * (r - 1));
    out[0] = decay * (decay - 2);
    out[1] = 2 * alpha * decay * (1 - decay);
    out[2] = 2 * alpha * alpha * decay * (2 * decay - 1);
  };
  const density: Curve = (r, out) => {
    out[0] = Math.exp(-beta * r);
    out[1] = -beta * out[0];
    out[2] = -beta * out[1];
  };
  const energy = (_species: number, rho: number, out: Float64Array): void => {
    const t = rho - rho0;
    out[0] = c * t * t * (1 + t * t);
    out[1] = c * t * (2 + 4 * t * t);
    out[2] = c * (2 + 12 * t * t);
  };

  if (cutoff === undefined) {
    const shells = options.shells ?? 1;
    checkDescription(name, { shells, units });
    return potentialFromCurves(
      { ...description, shells },
      { pair: [[pair]], embedding: { density: [[density]], energy } },
    );
  }
  checkDescription(name, { cutoff, units });
  const out = new Float64Array(3);
  const tapered = (curve: Curve, r: number): number => {
    curve(r, out);
    return out[0] * taper(r, 0.8 * cutoff, cutoff);
  };
  return potentialFromTables(
    { ...description, cutoff },
    {
      pair: [[tabulate((r) => r * tapered(pair, r), cutoff)]],
      embedding: { density: [[tabulate((r) => tapered(density, r), cutoff)]], energy },
    },
  );
}
