import type { Vector3 } from "@optatc/core";
import { descend, vec } from "@optatc/linalg";
import { layoutOf, leastDepth } from "./layout.js";
import { moduliOf, SlabEnergy } from "./slab-energy.js";
import type { Stack } from "./stack.js";

/** The relaxation ends at a step of this many spacings, which leaves under 1e-6 J/m² in a metal. */
const LAST_STEP = 1e-4;
/** No step is longer than this many spacings, so that the layers keep their order. */
const LONGEST_STEP = 0.1;

/** One point of a γ-surface, in energy per area: the thinnest slab, relaxed along the normal. It has no error estimate, and needs no solver. */
export function faultEnergy(stack: Stack, shift: Vector3): number {
  const { crystal, area } = stack;
  const { spacing } = crystal.lattice;
  const depth = leastDepth(stack);
  const slab = new SlabEnergy(layoutOf(stack, "shifted", shift), depth, { alongNormal: true });
  try {
    const { positions, nodes } = slab.atoms();
    const heights = Array.from(
      { length: slab.top + 1 },
      (_, node) => vec.at(positions, nodes.indexOf(node))[2],
    );
    // The first guess of the compliance is that of a bar that is held at its foot, plus that of each atom's own bonds.
    const [stretch] = moduliOf(crystal);
    const inverse = heights.flatMap((one, i) =>
      heights.map(
        (other, j) => ((Math.min(one, other) + depth) / area + Number(i === j) / (4 * spacing)) / stretch,
      ),
    );
    const [field, forces] = [new Float64Array(slab.size), new Float64Array(slab.size)];
    const evaluate = (lifts: Float64Array, gradient: Float64Array): number => {
      lifts.forEach((lift, node) => (field[3 * node + 2] = lift));
      const energy = slab.evaluate(field, forces);
      gradient.set(heights.map((_, node) => forces[3 * node + 2]));
      return energy;
    };
    const [energy] = descend(
      {
        evaluate,
        inverse: Float64Array.from(inverse),
        tolerance: LAST_STEP * spacing,
        longest: LONGEST_STEP * spacing,
      },
      new Float64Array(heights.length),
      new Float64Array(heights.length),
    );
    return energy / area;
  } finally {
    slab.dispose();
  }
}
