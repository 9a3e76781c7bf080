import { InputError, type Solution, type Vector3 } from "@optatc/core";
import { deformedCell } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { Ball, Resolution } from "../options.js";
import type { Decomposition } from "../regions/decomposition.js";
import { cubeOf, linearField } from "./indicators.js";

/** What is to be refined, by the numbers that a solution's `mesh()` and `atoms()` have. */
export interface Marks {
  /** Elements whose cubes are to be halved. */
  readonly elements?: Iterable<number>;
  /** Atoms that the core is to take in, with their nearest neighbours. */
  readonly atoms?: Iterable<number>;
}

/**
 * A size function that gives a mesh again, refined where `wanted` asks for less.
 * @param wanted - The longest edge in cells, at a site within a cube of the mesh.
 */
export function sizesOver(
  { mesh, layout }: Decomposition,
  wanted: (site: Vector3, cube: number) => number,
): (position: Vector3) => number {
  const { tiling } = mesh;
  const toCells = mat.inverse(deformedCell(mesh.lattice));
  return (position) => {
    const site = vec.from(mat.apply(toCells, position).slice(0, mesh.lattice.dimension).map(Math.round));
    const cube = tiling.locate(...site);
    return cube < 0 ? Infinity : layout.step * Math.min(tiling.cubes[4 * cube + 3], wanted(site, cube));
  };
}

function checked(marks: Iterable<number> = [], kind: string, count: number): number[] {
  const numbers = [...marks];
  const bad = numbers.findIndex((number) => !(Number.isInteger(number) && number >= 0 && number < count));
  if (bad < 0) return numbers;
  throw new InputError(
    `The marked ${kind} ${numbers[bad]} does not exist. Give numbers from 0 to ${count - 1}.`,
  );
}

/** The resolution of a solution, with the marked elements halved and the marked atoms taken into the core. */
export function refine(solution: Solution, marks: Marks): Resolution {
  const { decomposition } = linearField(solution);
  const { mesh, layout, coreRadius, region, continuumRadius } = decomposition;
  const { deformation, spacing } = mesh.lattice;
  const cubes = new Set(
    checked(marks.elements, "element", mesh.elementCount).map((e) => cubeOf(decomposition, e)),
  );
  const { positions } = solution.atoms();
  const added = checked(marks.atoms, "atom", solution.atomCount).map((atom): Ball => ({
    centre: vec.at(positions, atom),
    radius: spacing,
  }));
  const kept = layout.balls.map(({ centre, extra }) => ({
    centre: mat.apply(deformation, centre),
    radius: coreRadius + extra,
  }));
  // The least overlap that fitted the old core may be too thin for a ragged one.
  const atomisticRadius = region.radius + (added.length > 0 ? layout.edge / 2 : 0);
  return {
    coreRadius,
    atomisticRadius,
    ...(layout.reference.boundary.radius === Infinity && {
      continuumRadius: Math.max(continuumRadius, atomisticRadius + 2 * layout.edge),
    }),
    atomisticRegion: [...kept, ...added],
    meshSize: sizesOver(decomposition, (_, cube) =>
      cubes.has(cube) ? mesh.tiling.cubes[4 * cube + 3] / 2 : Infinity,
    ),
  };
}
