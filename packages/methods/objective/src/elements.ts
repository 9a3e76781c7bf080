import type { Overlap, OverlapElement, SparseMatrix, Vector3 } from "@optatc/core";
import { Triplets, vec } from "@optatc/linalg";

/** The element of a bond that adds `weight` times the squared difference of its ends to ∫ |∇m|². */
export function bondElement(from: number, to: number, bond: Vector3, weight: number): OverlapElement {
  const square = vec.dot(bond, bond);
  return {
    nodes: [from, to],
    gradients: [vec.scale(bond, -1 / square), vec.scale(bond, 1 / square)],
    volume: weight * square,
  };
}

/** The matrix of ∫ w |∇m|², for a weight w that is constant on each element. */
export function assembleGradients(
  overlap: Pick<Overlap, "size" | "elements">,
  weightOf: (element: OverlapElement) => number,
): SparseMatrix {
  const entries = new Triplets(overlap.size);
  for (const element of overlap.elements()) {
    const { nodes, gradients, volume } = element;
    const weight = weightOf(element) * volume;
    nodes.forEach((row, a) =>
      nodes.forEach((column, b) => entries.add(row, column, weight * vec.dot(gradients[a], gradients[b]))),
    );
  }
  return entries.build();
}
