import type { Matrix3, Vector3 } from "@optatc/core";
import { cellMatrix, congruences, type Crystal, type Lattice } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { SlipSystem } from "./slip-system.js";

/** Places within this many spacings are the same. That is more than the shifts of a strained crystal, which thus starts as the plain one does. */
const SAME = 0.01;

/** Whether a rotation in a dislocation's frame leaves it what it is. A mirror, or a reversed line, each reverse the Burgers vector. */
export function keepsLine(rotation: Matrix3, burgers: Vector3): boolean {
  const sense = rotation[2][2] * mat.determinant(rotation);
  const change = vec.add(burgers, mat.apply(rotation, burgers), -sense);
  return Math.abs(Math.abs(rotation[2][2]) - 1) < 1e-6 && vec.norm(change) < 1e-6 * vec.norm(burgers);
}

/** What a symmetry does across a line: x goes to ±x + dx, and y to ±y + dy. */
interface Flip {
  readonly signs: readonly [number, number];
  readonly shift: Vector3;
}

/** The symmetries of the undeformed crystal that only move a dislocation to another place. Points are in its frame. */
export class LineSymmetry {
  private readonly lattice: Lattice;
  private readonly flips: readonly Flip[];

  constructor(crystal: Crystal, { lattice, undeformedFrame: frame, slip }: SlipSystem) {
    this.lattice = lattice;
    const plain = { ...crystal, lattice: { ...crystal.lattice, deformation: mat.identity } };
    const burgers = mat.apply(cellMatrix(lattice), slip);
    this.flips = congruences(plain, plain, SAME).flatMap(({ rotation, translation }): Flip[] => {
      const turn = mat.turn(frame, rotation);
      const signs = [Math.round(turn[0][0]), Math.round(turn[1][1])] as const;
      const isFlip = Math.abs(Math.abs(turn[1][1]) - 1) < 1e-6 && keepsLine(turn, burgers);
      return isFlip ? [{ signs, shift: mat.apply(frame, translation) }] : [];
    });
  }

  /** The flips that take the height `from` to `to`, as x going to `sign` x + `shift`. */
  private between(from: number, to: number): { sign: number; shift: number }[] {
    const [, [lean, height]] = this.lattice.basis;
    return this.flips.flatMap(({ signs, shift }) => {
      const miss = to - signs[1] * from - shift[1];
      const rows = Math.round(miss / height);
      const fits = Math.abs(miss - rows * height) < SAME * this.lattice.spacing;
      return fits ? [{ sign: signs[0], shift: shift[0] + rows * lean }] : [];
    });
  }

  /** Whether the planes at two heights are alike to the dislocation. */
  joinsPlanes(from: number, to: number): boolean {
    return this.between(from, to).length > 0;
  }

  /** Whether two points are alike to the dislocation. */
  joins(from: Vector3, to: Vector3): boolean {
    const [[width]] = this.lattice.basis;
    return this.between(from[1], to[1]).some(({ sign, shift }) => {
      const miss = to[0] - sign * from[0] - shift;
      return Math.abs(miss - width * Math.round(miss / width)) < SAME * this.lattice.spacing;
    });
  }

  /**
   * The place nearest to x, in the plane at height y, that lies midway between two about which the plane is symmetric.
   * All such places are alike. If there is none, x itself.
   */
  betweenMirrors(x: number, y: number): number {
    const [[width]] = this.lattice.basis;
    const flips = this.between(y, y);
    const mirror = flips.find(({ sign }) => sign < 0);
    if (!mirror) return x;
    const steps = flips.map(({ sign, shift }) => (sign > 0 ? shift - width * Math.floor(shift / width) : 0));
    const half = Math.min(width, ...steps.filter((step) => step > SAME * this.lattice.spacing)) / 2;
    const first = (mirror.shift + half) / 2;
    return first + half * Math.round((x - first) / half - 1e-6);
  }
}
