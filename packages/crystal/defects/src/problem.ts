import type { Vector3 } from "@optatc/core";
import type { Crystal, Dislocation } from "@optatc/lattice";
import type { PlanarDefect } from "./planar/planar.js";
import type { PointDefect } from "./point/kinds.js";

/** A vector as a function of a site's Cartesian position in the uniformly deformed perfect crystal. */
export type VectorField = (position: Vector3) => readonly number[];

/** A finite convex body. Atoms on its boundary and beyond are held at `displacement`. */
export interface Body {
  /** The body is where normal · x < offset for every face, in undeformed Cartesian coordinates. */
  readonly faces: readonly { readonly normal: readonly number[]; readonly offset: number }[];
  /** The prescribed displacement. Default: zero, or the manufactured solution. */
  readonly displacement?: VectorField;
}

/** External forces. Those given are added. */
export interface Load {
  /** The forces whose exact solution is u = amplitude · x · (1 + |x|²)^(−gamma / 2). */
  readonly manufactured?: { readonly amplitude: number; readonly gamma: number };
  /** The forces whose exact solution is a smooth `displacement` of your own, with a strain that decays like r^(−`gamma`). */
  readonly exact?: { readonly displacement: VectorField; readonly gamma: number };
  /** The force on each atom. It must be smooth outside the atomistic region. */
  readonly force?: VectorField;
  /** Forces on single atoms, each of which gets an atomistic region. `at` is in the conventional cell's axes. */
  readonly points?: readonly { readonly at: readonly number[]; readonly force: readonly number[] }[];
}

/** What is to be computed: a crystal, with the defects in it and the forces on it. */
export interface Problem {
  /** The perfect crystal. */
  readonly crystal: Crystal;
  /** Point defects. Those far apart get atomistic regions of their own. */
  readonly defects?: readonly PointDefect[];
  /** A straight dislocation. Results are then in its frame. Point defects beside it repeat along the line, every `periods`. */
  readonly dislocation?: Dislocation;
  /** A surface, a stacking fault or a grain boundary. Results are then in its frame. */
  readonly planar?: PlanarDefect;
  /** External forces. */
  readonly load?: Load;
  /** The shape of a finite crystal. Default: the infinite crystal. */
  readonly body?: Body;
}
