import type { Vector3 } from "@optatc/core";
import type { Arena } from "@optatc/kernels";
import { mat } from "@optatc/linalg";
import { kernels } from "./kernels.js";

/** Some wave numbers along one axis, with their phases. They lie in pairs about zero: number `count` − k is minus number k. */
export class Waves {
  /** The number of wave numbers. */
  readonly count: number;
  /** The table of e^(imq), for the kernels. */
  readonly phases: Float64Array;
  private readonly reach: number;

  /**
   * @param angles - The wave numbers from zero upwards, in radians per cell.
   * @param reach - The largest distance in cells that needs a phase.
   * @param count - It is even if the last angle is π, which is its own negative.
   */
  constructor(arena: Arena, angles: ArrayLike<number>, reach: number, count = 2 * angles.length - 1) {
    this.count = count;
    this.reach = Math.max(1, reach);
    const stride = 2 * this.reach + 2;
    this.phases = arena.doubles(angles.length * stride);
    for (let k = 0; k < angles.length; k++) {
      this.phases[k * stride + 2] = Math.cos(angles[k]);
      this.phases[k * stride + 3] = Math.sin(angles[k]);
    }
    kernels.call("powers", this.phases, angles.length, this.reach);
  }

  /** The waves that repeat after `count` cells. */
  static periodic(arena: Arena, count: number, reach = count >> 1): Waves {
    const angles = Array.from({ length: (count >> 1) + 1 }, (_, k) => (2 * Math.PI * k) / count);
    return new Waves(arena, angles, reach, count);
  }

  /** Sums blocks of `places` slabs of `width` complex numbers into a slab for each wave. Both arrays are given by address. */
  sum(data: number, out: number, blocks: number, places: number, width: number): void {
    kernels.functions.sumAxis(
      data,
      out,
      blocks,
      places,
      width,
      this.count,
      this.phases.byteOffset,
      this.reach,
    );
  }
}

/** Real numbers on a lattice, in runs of one length, whose arrays lie in an arena. */
export interface LatticeField {
  /** The three integer coordinates of each run's cell. */
  readonly cells: Int32Array;
  /** Each run's place among those of its cell. */
  readonly places: Int32Array;
  /** The runs. */
  readonly values: Float64Array;
  /** How many numbers a cell has. */
  readonly width: number;
}

/** The least and the greatest inner product of a field's cells with an integer vector. */
export function rangeOf({ cells, places }: LatticeField, [a, b, c]: Vector3): [number, number] {
  const [low, high] = [-1, 1].map(
    (s) => s * kernels.call("farthest", cells, places.length, s * a, s * b, s * c),
  );
  return [low, high];
}

/** The sum Σ g(ξ) e^(ik·ξ) of a lattice field, with ξ counted from its middle, on one line of wave vectors after another. */
export class FourierSum {
  /** The largest distance of a cell from the middle, along any axis. */
  readonly reach: number;
  /** The complex sums on the last line. */
  readonly values: Float64Array;
  private readonly arena: Arena;
  private readonly field: LatticeField;
  /** For each axis: its number, the field's middle, and its length. */
  private readonly frames: Int32Array;
  private readonly plane: Float64Array;
  private readonly lines: Float64Array;

  /**
   * @param axes - The coordinates in the order of summation, with −1 for one along which nothing varies.
   * @param most - The most waves along the second and the third.
   */
  constructor(arena: Arena, field: LatticeField, axes: readonly number[], most: number) {
    const frames = axes.map((axis) => {
      const [low, high] = axis < 0 ? [0, 0] : rangeOf(field, mat.identity[axis]);
      const middle = Math.floor((low + high) / 2);
      return [axis, middle, 2 * (high - middle) + 1];
    });
    this.arena = arena;
    this.field = field;
    this.frames = arena.integers(frames.flat());
    this.reach = Math.max(...frames.map(([, , length]) => length >> 1));
    const line = 2 * frames[2][2] * field.width;
    this.plane = arena.doubles(frames[1][2] * line);
    this.lines = arena.doubles((axes[1] < 0 ? 1 : most) * line);
    this.values = arena.doubles(2 * most * field.width);
  }

  /** Sums along the first axis with the wave number q, and along the second with each of some waves. */
  slice(q: number, second: Waves): void {
    const { frames, plane, lines } = this;
    const { cells, places, values, width } = this.field;
    const { phases } = new Waves(this.arena, [q], this.reach);
    const run = values.length / places.length;
    kernels.call("sumFirstAxis", cells, places, values, places.length, run, width, frames, phases, plane);
    second.sum(plane.byteOffset, lines.byteOffset, 1, frames[5], frames[8] * width);
  }

  /** Sums line j of the slice along the third axis, into `values`. Each line serves once. */
  line(j: number, third: Waves): void {
    const [places, width] = [this.frames[8], this.field.width];
    third.sum(this.lines.byteOffset + 16 * j * places * width, this.values.byteOffset, 1, places, width);
  }
}
