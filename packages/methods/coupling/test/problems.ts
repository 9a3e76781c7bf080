import { createCrystal } from "@optatc/material";
import { morseEam } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import type { Body, Problem } from "@optatc/defects";

export const chain = createCrystal({
  potential: lennardJones({ rMin: 1, shells: 2 }),
  lattice: "chain",
  a: 1,
});

/** The paper's experiment. */
export const paper: Problem = { crystal: chain, load: { manufactured: { amplitude: 0.1, gamma: 1.5 } } };

export const triangular = createCrystal({
  potential: morseEam({ alpha: 4, beta: 3, c: 10, rho0: 0.40323307643849854, shells: 1 }),
  lattice: "triangular",
  a: 0.9838046664,
  deformation: [
    [1, 0.02],
    [0, 1.03],
  ],
});

/** The problem of `examples/triangular-vacancy.toml`. */
export const triangularVacancy: Problem = { crystal: triangular, defects: [{ kind: "vacancy" }] };

/** The cheapest stable crystal in three dimensions. */
export const nearestNeighbourFcc = createCrystal({
  potential: lennardJones({ rMin: 1, cutoff: 1.35 }),
  lattice: "fcc",
});

export function box(dimension: number, halfWidth: number): Body["faces"] {
  const axes = [0, 1, 2].slice(0, dimension);
  return axes.flatMap((axis) =>
    [1, -1].map((sign) => ({ normal: axes.map((k) => (k === axis ? sign : 0)), offset: halfWidth })),
  );
}
