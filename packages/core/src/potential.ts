import type { CrystalHint } from "./crystal-hint.js";
import type { ForceEngine } from "./engine.js";

/** One atom and its neighbours. The arrays are reused between calls and may be longer than `count` needs. */
export interface Site {
  /** The atom's species, as an index into {@link SitePotential.species}. */
  readonly species: number;
  /** The number of neighbours. */
  readonly count: number;
  /** The vector to each neighbour: x, y, z, also in one and two dimensions. */
  readonly bonds: Float64Array;
  /** The species of each neighbour. */
  readonly neighbourSpecies: Int32Array;
}

/**
 * A function in cubic pieces on a uniform grid from zero. With p = x / step, piece m = min(⌊p⌋, last) and
 * t = min(p − m, 1), its value is c[4m] + c[4m+1] t + c[4m+2] t² + c[4m+3] t³.
 */
export interface CubicTable {
  /** The width of a piece. */
  readonly step: number;
  /** Four coefficients for each piece. */
  readonly coefficients: Float64Array;
}

/** The site energy F(Σ ρ(r)) + ½ Σ φ(r), in tables that all share one grid. */
export interface EmbeddedAtomForm {
  /** `pair[i][j]` holds r·φ(r) between species i and j. */
  readonly pair: readonly (readonly CubicTable[])[];
  /** Absent for a pair potential. */
  readonly embedding?: {
    /** `density[i][j]` is the density that a neighbour of species j gives at an atom of species i. */
    readonly density: readonly (readonly CubicTable[])[];
    /** Writes F, F′ and F″ to the start of `out`. */
    energy(species: number, density: number, out: Float64Array): void;
    /** For each species, the density past which F is only extrapolated. */
    readonly lastDensity?: readonly number[];
    /** For each species, the densities at which F jumps, and by how much. @internal */
    readonly steps?: readonly (readonly { readonly density: number; readonly size: number }[])[];
  };
}

/** A way in which a potential's tables are not smooth where a crystal uses them. */
export interface Roughness {
  /** `jump`: they end abruptly on or near a neighbour shell. `noise`: their values have few digits. */
  readonly kind: "jump" | "noise";
  /** The jump or the noise in the energy of one bond. */
  readonly size: number;
  /** Whether the tables were changed. If not, the numbers are those of the tables as given. */
  readonly repaired: boolean;
  /** How much the repair can change the energy of one point defect. */
  readonly energyError: number;
  /** What was found and what was done, in full sentences. */
  readonly message: string;
}

/** A many-body potential: the energy V of one atom as a function of the vectors to its neighbours. */
export interface SitePotential {
  /** The name shown in results and messages. */
  readonly name: string;
  /** Neighbours at this distance or beyond are never passed in. Ignored when `shells` is set. */
  readonly cutoff: number;
  /** Makes each atom see this many neighbour shells of the undeformed lattice, however far they move. */
  readonly shells?: number;
  /** The element names. Leave it out for one species that goes by any name. */
  readonly species?: readonly string[];
  /** `metal` (the default) means eV and Å. */
  readonly units?: "metal" | "reduced";
  /** One hint for each species. */
  readonly crystals?: readonly CrystalHint[];
  /** Returns the energy, and writes its derivative by each entry of `site.bonds` to `gradient`, which arrives zeroed. */
  evaluate(site: Site, gradient: Float64Array): number;
  /** Writes the second derivatives, in rows of length 3·`count`, to `out`, which arrives zeroed. Default: differences. */
  hessian?(site: Site, out: Float64Array): void;
  /** The same energy in tables, which puts the potential on the WebAssembly path. */
  readonly tables?: EmbeddedAtomForm;
  /**
   * The potential to use for a perfect crystal with these sites, which list neighbours a little past the cutoff,
   * nearest first: one with `roughness`, and repaired where that is needed. Nothing if this one is smooth there.
   */
  smoothed?(sites: readonly Site[]): SitePotential | undefined;
  /**
   * The same potential without the rounding of its tables, which entropies are taken with. Nothing if it has no tables of its own.
   * @param share - The width of the smoothing, as a share of the widest.
   */
  denoised?(share: number): SitePotential | undefined;
  /** What `smoothed` found. A crystal's potential has it if its tables are rough. */
  readonly roughness?: readonly Roughness[];
  /** The outside engine that this stands for. Then `cutoff` is its range, and `evaluate` throws: there are no site energies. */
  readonly engine?: ForceEngine;
}

/** Whatever gives a crystal's forces, be it a site potential or an outside engine. It says what it can do, and not which it is. */
export interface ForceSource extends ForceEngine {
  /** The rounding error of a force, or zero for that of double precision. */
  readonly noise: number;
  /** The energy as a sum over sites, which can be weighted and differentiated one by one. Absent if only totals are known. */
  readonly sites?: SitePotential;
  /** Whether a call costs so little that saving one is not worth an approximation. */
  readonly isCheap: boolean;
  /** Ends any program behind it. */
  dispose(): void;
}
