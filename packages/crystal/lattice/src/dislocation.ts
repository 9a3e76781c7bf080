import type { Matrix3, Vector3 } from "@optatc/core";
import type { Crystal } from "./stencil.js";

/** One place at which a dislocation can be started. */
export interface LineStart {
  /** A point of the line, in the conventional cell's axes. */
  readonly at: readonly number[];
  /** Tells it from the others. */
  readonly words: string;
}

/** The places among which a request leaves a dislocation to choose, such as unlike gaps of one width. */
export interface LineChoice {
  /** No symmetry joins any two of them. */
  readonly starts: readonly LineStart[];
  /** The dislocation at one of them, with its applied stress or without. */
  from(start: Pick<LineStart, "at">, isLoaded: boolean): Dislocation;
}

/**
 * A straight dislocation in its own frame: the line runs along z and the slip plane is normal to y.
 * Positions are those of the uniformly deformed perfect crystal. Fields do not depend on z.
 * The cut lies between the rows of cells ξ₁ = 0 and ξ₁ = 1, from `centre` towards +x.
 */
export interface Dislocation {
  /**
   * The rotated crystal, with `dimension` 2. Before and after deformation, `basis[0]` has x > 0 and y = 0,
   * `basis[1]` has y > 0 and x ≤ 0 with |x| as small as can be, and `basis[2]`, if any, is the period along +z.
   * All sites of the motif lie below the cut.
   */
  readonly crystal: Crystal;
  /** The crystal that it was made from. */
  readonly host?: Crystal;
  /** The rows are this frame's axes, in the frame of the crystal that the user gave. */
  readonly frame: Matrix3;
  /** The Burgers vector in integer coordinates; its second entry is zero. */
  readonly slip: Vector3;
  /** The deformed Burgers vector b. `displacement` just below the cut exceeds that just above it by b. */
  readonly burgers: Vector3;
  /** The centre of the far field, within one cell of the origin. */
  readonly centre: Vector3;
  /** The integer coordinates of the lattice vector by which the `at` that was given lies from `centre`. Point defects are moved back by it. */
  readonly origin?: Vector3;
  /** How many periods of the line the atoms span, if that was given. */
  readonly periods?: number;
  /** Present if it could as well start elsewhere. It lies at the first of these places, and a solve takes the lowest. */
  readonly choice?: LineChoice;
  /** Where the cores start: `centre`, or the two partials on either side of it. */
  readonly cores: readonly Vector3[];
  /** Further points that the relaxed core was found to reach, which atoms must surround too. @internal */
  readonly extent?: readonly Vector3[];
  /**
   * The predictor u₀, with the shift of this `site` of the motif if one is given.
   * Across the cut it is smooth between x just above and x − b just below.
   */
  displacement(position: Vector3, site?: number): Vector3;
  /**
   * Away from the cores, and on either side of the cut: ∇u₀, and a first Piola stress close to W′(∇u₀) that is
   * in exact equilibrium. It is W′(0) plus the linear-elastic stress, and differs from W′(∇u₀) by O(r⁻²).
   */
  farField(position: Vector3): { gradient: Matrix3; stress: Matrix3 };
}
