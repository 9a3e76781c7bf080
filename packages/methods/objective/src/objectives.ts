import type { CouplingObjective, Overlap } from "@optatc/core";
import { Triplets } from "@optatc/linalg";
import { assembleGradients } from "./elements.js";

/** The objective ∫ w |∇uᵃ − ∇uᶜ|², for a positive weight w of the distance from the nearest defect. */
export function weightedH1(
  weight: (radius: number, overlap: Overlap) => number,
  name = "weighted-h1",
): CouplingObjective {
  return {
    name,
    matrix: (overlap) =>
      assembleGradients(overlap, ({ nodes }) =>
        weight(nodes.reduce((sum, node) => sum + overlap.radii[node], 0) / nodes.length, overlap),
      ),
  };
}

const l2: CouplingObjective = {
  name: "l2",
  matrix({ size, volumes }) {
    const entries = new Triplets(size);
    volumes.forEach((volume, node) => entries.add(node, node, volume));
    return entries.build();
  },
};

/**
 * The built-in objectives, by the name that `method.objective` takes. `h1` is the paper's ∫ |∇uᵃ − ∇uᶜ|², and `l2` is
 * ∫ |uᵃ − uᶜ|². `weighted-h1` has the weight (r / R_core)², which favours the side where the continuum is more accurate.
 */
export const objectives: Readonly<Record<"h1" | "l2" | "weighted-h1", CouplingObjective>> = {
  h1: { name: "h1", matrix: ({ laplacian }) => laplacian },
  l2,
  "weighted-h1": /* @__PURE__ */ weightedH1((radius, { coreRadius }) => (radius / coreRadius) ** 2),
};
