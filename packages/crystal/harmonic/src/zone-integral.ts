import { Arena } from "@optatc/kernels";
import type { Crystal } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { constantsField } from "./dynamical-matrix.js";
import { FourierSum, Waves, type LatticeField } from "./fourier-sum.js";
import { kernels } from "./kernels.js";
import { refusePhonon } from "./stability.js";

/** The Gauss–Legendre rule on [−1, 1] with an odd number of nodes, at least `points`. It lists those from zero upwards. */
export function gaussRule(arena: Arena, points: number): { nodes: Float64Array; weights: Float64Array } {
  const order = Math.ceil(points) | 1;
  const [nodes, weights] = [0, 1].map(() => arena.doubles((order + 1) / 2));
  for (let k = 0; k < nodes.length; k++) nodes[k] = Math.sin((Math.PI * k) / (order + 0.5));
  kernels.call("legendre", order, nodes, weights);
  return { nodes, weights };
}

/** Returns the function that integrates f* D⁻¹ f over the slice k = t (1, s₁, s₂) of one pyramid, with some points in each s. */
function pyramid(
  arena: Arena,
  crystal: Crystal,
  forces: LatticeField,
  axis: number,
  most: number,
): (t: number, points: number) => number {
  const { dimension } = crystal.lattice;
  const { compliances } = kernels.functions;
  const axes = [axis, dimension > 2 ? (axis + 2) % 3 : -1, dimension > 1 ? (axis + 1) % dimension : -1];
  const [force, dynamical] = [forces, constantsField(arena, crystal)].map(
    (field) => new FourierSum(arena, field, axes, Math.ceil(most) | 1),
  );
  const [d, f] = [dynamical.values.byteOffset, force.values.byteOffset];
  const single = { waves: new Waves(arena, [0], 0), weights: arena.doubles([1]) };
  return (t, points) => {
    const { nodes, weights } = gaussRule(arena, points);
    const waves = new Waves(
      arena,
      nodes.map((s) => t * s),
      Math.max(force.reach, dynamical.reach),
    );
    const [second, third] = [1, 2].map((k) => (axes[k] < 0 ? single : { waves, weights }));
    const node = (k: number): number => (k < nodes.length ? nodes[k] : -nodes[waves.count - k]);
    force.slice(t, second.waves);
    dynamical.slice(t, second.waves);
    let sum = 0;
    for (let j = 0; j < second.waves.count; j++) {
      force.line(j, third.waves);
      dynamical.line(j, third.waves);
      const line = compliances(d, f, third.waves.count, forces.width, third.weights.byteOffset);
      if (line < 0) {
        const turns = [1, node(j), node(-1 - line)].map((s) => (t * s) / (2 * Math.PI));
        refusePhonon(crystal, vec.from([0, 1, 2].map((c) => turns[axes.indexOf(c)])));
      }
      sum += second.weights[Math.min(j, second.waves.count - j)] * line;
    }
    return sum;
  };
}

/**
 * Integrates ½ f* D⁻¹ f over the zone [−π, π]ᵈ. The zone is cut into pyramids with their apex at k = 0, in which
 * k = t (1, s₁, s₂): the volume element t^(d−1) takes up the singularity, and Gauss rules converge exponentially.
 * Opposite pyramids give the same.
 * @param radial - Each t with its weight.
 * @param across - The number of points in each s.
 * @param step - Awaited after each slice, with the share of them that is left.
 */
export async function zoneIntegral(
  crystal: Crystal,
  forces: LatticeField,
  radial: readonly (readonly [t: number, weight: number])[],
  across: (t: number) => number,
  step: (left: number) => unknown,
): Promise<number> {
  const { dimension } = crystal.lattice;
  const [arena, slices] = [new Arena(), dimension * radial.length];
  let [total, left] = [0, slices];
  for (let axis = 0; axis < dimension; axis++) {
    try {
      const slice = pyramid(arena, crystal, forces, axis, across(Math.PI));
      for (const [t, weight] of radial) {
        total += weight * t ** (dimension - 1) * slice(t, across(t));
        await step(--left / slices);
      }
    } finally {
      arena.dispose();
    }
  }
  return total / (2 * Math.PI) ** dimension;
}
