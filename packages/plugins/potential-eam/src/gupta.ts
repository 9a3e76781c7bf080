import { InputError, requirePositive, type CubicTable, type SitePotential } from "@optatc/core";
import { potentialFromTables, tabulate } from "@optatc/tables";
import { taper } from "./taper.js";

/** The parameters of Σ A e^(−p(r/r₀−1)) − √(Σ ξ² e^(−2q(r/r₀−1))). */
export interface GuptaParameters {
  /** The strength of the repulsion, in eV. */
  readonly A: number;
  /** The hopping integral ξ, in eV. */
  readonly xi: number;
  /** The decay rate of the repulsion. */
  readonly p: number;
  /** The decay rate of the hopping integral. */
  readonly q: number;
  /** The nearest-neighbour distance r₀, in Å. */
  readonly r0: number;
}

/** The elements of a Gupta potential. Parameters given here replace those of the first element. */
export interface GuptaOptions extends Partial<GuptaParameters> {
  /** The first element: Cu (the default), Ni, Ag, Au, or any other name if all five parameters are given. */
  readonly element?: string;
  /** All the elements needed, such as a host and its solutes. */
  readonly elements?: readonly string[];
  /** Where the taper ends, in Å. Default: just before the first fcc shell that is left out. */
  readonly cutoff?: number;
  /** Where the taper starts, in Å. Default: just past the last shell that is kept, or 0.9 `cutoff` if that is given. */
  readonly taper?: number;
}

interface Metal extends GuptaParameters {
  readonly name: string;
  readonly mass?: number;
  /** The fcc shells before the taper. */
  readonly shells: number;
}

/**
 * Cleri and Rosato, Phys. Rev. B 48, 22 (1993). They sum over five shells; each metal here keeps the fewest that
 * hold its cohesive energy within half a percent of that sum.
 */
const METALS: readonly Metal[] = [
  { name: "Cu", A: 0.0855, xi: 1.224, p: 10.96, q: 2.278, r0: 2.556, mass: 63.546, shells: 4 },
  { name: "Ni", A: 0.0376, xi: 1.07, p: 16.999, q: 1.189, r0: 2.4916, mass: 58.693, shells: 5 },
  { name: "Ag", A: 0.1028, xi: 1.178, p: 10.928, q: 3.139, r0: 2.889, mass: 107.868, shells: 3 },
  { name: "Au", A: 0.2061, xi: 1.79, p: 10.229, q: 4.036, r0: 2.884, mass: 196.967, shells: 3 },
];

const KEYS = ["A", "xi", "p", "q", "r0"] as const;

function metalNamed(name: string, given: Partial<GuptaParameters>): Metal {
  const known = METALS.find((metal) => metal.name.toLowerCase() === name.trim().toLowerCase());
  const missing = KEYS.filter((key) => given[key] === undefined);
  if (!known && missing.length > 0)
    throw new InputError(
      `The potential gupta has no element "${name}". Choose from ${METALS.map((metal) => metal.name).join(", ")}, ` +
        `or make it the first element and give ${missing.join(", ")}.`,
    );
  const [A, xi, p, q, r0] = KEYS.map((key) => given[key] ?? (known as Metal)[key]);
  if (p > 100 || q > 100) throw new InputError("The potential gupta: p and q must not exceed 100.");
  const shells = known && missing.length === KEYS.length ? known.shells : 5;
  return { name: known?.name ?? name, mass: known?.mass, A, xi, p, q, r0, shells };
}

/** The functions of distance between two metals: geometric means of the energies, arithmetic means of the rest. */
function bond(
  first: Metal,
  second: Metal,
  options: GuptaOptions,
): { cutoff: number; pair: (r: number) => number; density: (r: number) => number } {
  const A = Math.sqrt(first.A * second.A);
  const xiSquared = first.xi * second.xi;
  const [p, q, r0] = (["p", "q", "r0"] as const).map((key) => (first[key] + second[key]) / 2);
  // Shell n of the fcc lattice lies at √n r₀. The taper keeps clear of the shells on both sides.
  const shells = Math.max(first.shells, second.shells);
  const cutoff = options.cutoff ?? 0.988 * Math.sqrt(shells + 1) * r0;
  const start =
    options.taper ?? (options.cutoff === undefined ? 1.015 * Math.sqrt(shells) * r0 : 0.9 * cutoff);
  if (start >= cutoff)
    throw new InputError(
      `The potential gupta: the taper starts at ${start} Å. Put it before the cutoff, ${cutoff} Å.`,
    );
  return {
    cutoff,
    pair: (r) => 2 * A * Math.exp(-p * (r / r0 - 1)) * taper(r, start, cutoff),
    density: (r) => xiSquared * Math.exp(-2 * q * (r / r0 - 1)) * taper(r, start, cutoff),
  };
}

function squareRoot(_species: number, density: number, out: Float64Array): void {
  if (density < 1e-100) return void out.fill(0, 0, 3);
  const root = Math.sqrt(density);
  out[0] = -root;
  out[1] = -0.5 / root;
  out[2] = 0.25 / (root * density);
}

/** The second-moment tight-binding potential of Cleri and Rosato, tapered smoothly between two neighbour shells. */
export function gupta(options: GuptaOptions = {}): SitePotential {
  const { A, xi, p, q, r0 } = options;
  requirePositive("gupta", { A, xi, p, q, r0, cutoff: options.cutoff, taper: options.taper });
  const listed = [options.element ?? options.elements?.[0] ?? "Cu", ...(options.elements ?? [])];
  const keys = listed.map((name) => name.trim().toLowerCase());
  const metals = listed
    .filter((_, k) => keys.indexOf(keys[k]) === k)
    .map((name, k) => metalNamed(name, k === 0 ? options : {}));
  const bonds = metals.map((first, i) =>
    metals.slice(0, i + 1).map((second) => bond(first, second, options)),
  );
  const cutoff = Math.max(...bonds.flat().map((entry) => entry.cutoff));
  const tables = (value: (entry: ReturnType<typeof bond>, r: number) => number): CubicTable[][] => {
    const lower = bonds.map((row) => row.map((entry) => tabulate((r) => value(entry, r), cutoff)));
    return metals.map((_, i) => metals.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)]));
  };
  return potentialFromTables(
    {
      name: "gupta",
      cutoff,
      units: "metal",
      species: metals.map((metal) => metal.name),
      crystals: metals.map((metal) => ({ lattice: "fcc", a: Math.SQRT2 * metal.r0, mass: metal.mass })),
    },
    {
      pair: tables((entry, r) => r * entry.pair(r)),
      embedding: { density: tables((entry, r) => entry.density(r)), energy: squareRoot },
    },
  );
}
