import type { Matrix3, Vector3 } from "@optatc/core";

/**
 * The part of a plane across which a far field jumps: a dislocation's cut, a crack's slit, or a whole fault.
 * The plane is normal to y, between the rows of cells ξ₁ = 0 and ξ₁ = 1, and `basis[0]` lies along x.
 */
export interface Seam {
  /** A point of the plane in the deformed crystal: the seam's end, if it has one. */
  readonly origin: Vector3;
  /** The range of x that it covers, from `origin`: [0, ∞] for a dislocation, [−∞, 0] for a crack, [−∞, ∞] for a plane. */
  readonly span: readonly [number, number];
  /** Whether the two sides are bonded to each other, or are free surfaces. */
  readonly faces: "joined" | "free";
  /** Between joined faces, the lattice vector by which the displacement just below exceeds that just above. */
  readonly jump: Vector3;
  /** The same jump, in cells along `basis[0]`. */
  readonly slip: number;
  /** Between free faces, the range of y that holds no atoms. Default: none, as in a sharp crack. */
  readonly notch?: readonly [number, number];
  /** The surface stress of free faces along x. Default: none. */
  readonly tension?: number;
}

/**
 * What a defect does to the crystal far away: the displacement u₀ that the unknown one is measured from.
 * Positions are those of the uniformly deformed perfect crystal. The field repeats along the crystal's periods.
 */
export interface FarField {
  /** Where u₀ jumps, if anywhere. */
  readonly seam?: Seam;
  /** The points at which u₀ is singular: a line's core, or each of its partials. */
  readonly cores?: readonly Vector3[];
  /** The strain at a distance r is about `strength` · r^(−`decay`). Zero where the far crystal only moves rigidly. */
  readonly strength: number;
  /** 1 for a dislocation, ½ for a crack, and infinite without a strain. */
  readonly decay: number;
  /** u₀, with the shift of this `site` of the motif if one is given. Across a joined seam it is smooth between x just above and x − `jump` just below. */
  displacement(position: Vector3, site?: number): Vector3;
  /** ∇u₀, and a first Piola stress close to W′(∇u₀) that is in exact equilibrium. */
  at(position: Vector3): { gradient: Matrix3; stress: Matrix3 };
}

/** Whether a seam covers its plane at this x of the deformed crystal. */
export function covers({ origin, span }: Seam, x: number): boolean {
  return x > origin[0] + span[0] && x < origin[0] + span[1];
}

/** Whether a seam's notch has taken the atom at a position. */
export function isEmptied(seam: Seam | undefined, [x, y]: Vector3): boolean {
  return seam?.notch !== undefined && y > seam.notch[0] && y < seam.notch[1] && covers(seam, x);
}

/** Whether the free faces of a seam part the two ends of a bond. */
export function isParted(seam: Seam | undefined, from: Vector3, to: Vector3): boolean {
  if (seam?.faces !== "free") return false;
  return from[1] < seam.origin[1] !== to[1] < seam.origin[1] && covers(seam, (from[0] + to[0]) / 2);
}
