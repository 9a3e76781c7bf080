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

/** The work of the forces is summed over this many steps of a shift, which leaves it an error of about 0.03 mJ/m². */
const STEPS = 256;

/** The part of a fault's energy per area that no force feels. A potential has one if its energy jumps where a neighbour passes the cutoff. */
export function unfeltEnergy(stack: Stack, shift: Vector3): number {
  const slab = new SlabEnergy(layoutOf(stack, "shifted"), leastDepth(stack), {});
  try {
    const { positions, nodes } = slab.atoms();
    const upper = [...new Set(nodes.filter((_, atom) => positions[3 * atom + 2] > 0))];
    const [field, forces] = [new Float64Array(slab.size), new Float64Array(slab.size)];
    let unfelt = 0;
    for (let step = 0; step <= STEPS; step++) {
      for (const node of upper) field.set(vec.scale(shift, step / STEPS), 3 * node);
      const energy = slab.evaluate(field, forces);
      const work = upper.reduce((sum, node) => sum + vec.dot(vec.at(forces, node), shift), 0) / STEPS;
      unfelt += step % STEPS ? -work : (step ? energy : -energy) - work / 2;
    }
    return unfelt / stack.area;
  } finally {
    slab.dispose();
  }
}
