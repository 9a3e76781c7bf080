import { createCrystal } from "@optatc/material";
import { morseEam } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import type { Body, PointDefect, Problem } from "@optatc/defects";
import type { Crystal } from "@optatc/lattice";
import { potentialFile, REFERENCE } from "./crystals.js";

/** The paper's chain. */
export const chain = createCrystal({
  potential: lennardJones({ rMin: 1, shells: 2 }),
  lattice: "chain",
  a: 1,
});

/** The paper's experiment. */
export const paper: Problem = { crystal: chain, load: { manufactured: { amplitude: 0.1, gamma: 1.5 } } };

/** A triangular crystal under shear and stretch. */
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

/** The faces of a cube about the origin. */
export function box(dimension: number, halfWidth: number): Body["faces"] {
  const axes = [0, 1, 2].slice(0, dimension);
  return axes.flatMap((axis) =>
    [1, -1].map((sign) => ({ normal: axes.map((k) => (k === axis ? sign : 0)), offset: halfWidth })),
  );
}

const NOT_VACANCIES: Record<string, PointDefect[]> = {
  Cu_mishin1_dumbbell100: [{ kind: "dumbbell", direction: [1, 0, 0] }],
  Cu_mishin1_divacancy: [{ kind: "vacancy" }, { kind: "vacancy", at: [0.5, 0.5, 0] }],
  CuNi_Ni_in_Cu: [{ kind: "substitution", element: "Ni" }],
};

/** The crystal and the defects of an entry of `REFERENCE.defects`. */
export function referenceProblem(name: string): { crystal: Crystal; defects: PointDefect[] } {
  const file = REFERENCE.defects[name].potential;
  const { lattice, element } = REFERENCE.bulk[file];
  const potential = file === "lj" ? lennardJones({ cutoff: 2.5 }) : potentialFile(file);
  return {
    crystal: createCrystal({ potential, lattice, element }),
    defects: NOT_VACANCIES[name] ?? [{ kind: "vacancy" }],
  };
}
