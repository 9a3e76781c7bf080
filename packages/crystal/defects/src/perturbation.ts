import type { Vector3 } from "@optatc/core";
import { meanOf, undeformedPoint } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { marksOf } from "./point/pose.js";
import { isOpen, type Reference } from "./reference.js";
import { editsOf } from "./transition/match.js";

/** A number from −1 to 1 that depends on some integers alone, and looks random. It mixes them as MurmurHash3 ends. */
export function scattered(integers: readonly number[]): number {
  const hash = integers.reduce((sum, integer) => {
    let bits = (sum ^ integer) + 0x9e3779b9;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return bits ^ (bits >>> 16);
  }, 0);
  return hash / 2 ** 31;
}

/** For each seed, a random vector with components from −1 to 1 at each unrelaxed position of the deformed crystal. */
export function perturbationOf(reference: Reference): (position: Vector3, seed: number) => Vector3 {
  const { crystal, defects, centres } = reference;
  const { lattice } = crystal;
  const { lost, gained } = editsOf(crystal, defects);
  const isInBulk = isOpen(reference) && defects.length > 0;
  const centre = meanOf(isInBulk ? [...lost, ...gained].map(({ position }) => position) : centres);
  return (position, seed) => {
    const marks = marksOf(vec.sub(undeformedPoint(lattice, position), centre), lattice.spacing);
    return vec.from(lattice.basis.map((_, axis) => scattered([seed, axis, ...marks])));
  };
}
