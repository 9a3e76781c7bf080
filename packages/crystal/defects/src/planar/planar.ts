import type { Cut } from "../dislocation/cut.js";

/** The kinds of planar defect, with the keys that each must be given and those that it may be given. */
export const PLANAR_KINDS = {
  surface: { needs: ["plane"], takes: ["cut"] },
  fault: { needs: ["plane", "shift"], takes: ["cut"] },
  boundary: { needs: ["plane"], takes: ["axis", "cut"] },
} as const;

/** A defect that fills a whole lattice plane. The side that the plane's normal points to is the upper one. */
export interface PlanarDefect {
  /** What is done to the upper side: a `surface` removes it, a `fault` shifts it, and a `boundary` makes it the twin of the lower. */
  readonly kind: keyof typeof PLANAR_KINDS;
  /** The plane's Miller or Miller-Bravais indices. */
  readonly plane: readonly number[];
  /** A fault's shift, in the conventional cell's axes. It must lie in the plane. */
  readonly shift?: readonly number[];
  /** A boundary's tilt axis, which becomes x. It must lie in the plane. Default: the plane's shortest period. */
  readonly axis?: readonly number[];
  /** The gap between planes of atoms that it lies in, by its rank from the widest. Default: the widest; a boundary tries all. */
  readonly cut?: Cut;
}

/** Whether a defect is of a planar kind. */
export function isPlanar({ kind }: { readonly kind?: unknown }): boolean {
  return typeof kind === "string" && Object.hasOwn(PLANAR_KINDS, kind);
}
