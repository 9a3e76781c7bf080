import type { Vector3 } from "@optatc/core";
import type { Rows } from "./input/types.js";

/** One point of a minimum-energy path. */
export interface PathPointResult {
  /** The share of the path's length that lies before it, measured in changes of bonds. */
  readonly coordinate: number;
  /** Its energy above the first state. */
  readonly energy: number;
  /** The energy's derivative by the coordinate. */
  readonly slope: number;
  /** What it is, if it is a stationary point. */
  readonly kind?: "minimum" | "saddle";
}

/** An atom that moves along a path. Its positions are the relaxed ones at the first size. */
export interface MovedAtomResult {
  /** Its element. */
  readonly element: string;
  /** Its position in the first state. */
  readonly from: Vector3;
  /** Its position at the highest saddle. */
  readonly saddle: Vector3;
  /** Its position in the second state. */
  readonly to: Vector3;
}

/** The barrier at one size. */
export interface BarrierRunResult {
  /** The saddle's energy above the first state. */
  readonly energy: number;
  /** A bound on the error of `energy`. */
  readonly error_estimate?: number;
  /** The saddle's energy above the second state. */
  readonly reverse: number;
  /** A bound on the error of `reverse`. */
  readonly reverse_error_estimate?: number;
}

/** The barrier from the state of `defect` to that of `final`. For a dislocation, energies are per period of its line. */
export interface BarrierResult extends BarrierRunResult {
  /** The saddle's elastic dipole tensor. */
  readonly dipole_tensor?: Rows;
  /** A bound on the error of its entries. */
  readonly dipole_tensor_error_estimate?: number;
  /** The minimum-energy path: found at the first size, with its energies scaled to those of the last. */
  readonly path: readonly PathPointResult[];
  /** A bound on the error of those energies. */
  readonly path_error_estimate?: number;
  /** The atoms that move most, the furthest first. */
  readonly moved: readonly MovedAtomResult[];
  /** The barrier at the size of each of the result's `runs`, which are those of the first state. */
  readonly runs: readonly BarrierRunResult[];
}

/** The columns that a barrier gives the row of one of its runs in a table. */
export function barrierColumns(
  barrier: BarrierResult | undefined,
  run: number,
): Record<string, number | undefined> {
  const own = barrier?.runs[run];
  return own
    ? {
        barrier: own.energy,
        barrier_error_estimate: own.error_estimate,
        reverse_barrier: own.reverse,
        reverse_barrier_error_estimate: own.reverse_error_estimate,
      }
    : {};
}
