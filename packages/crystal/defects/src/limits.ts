import { MOST_STRUCTURE_ATOMS } from "@optatc/structures";

/** The largest problem that is taken, from a file and from the library alike. */
export const PROBLEM_LIMITS = {
  /** Defects and point forces together. */
  defects: 1000,
  /** Faces of a body. */
  faces: 200,
  /** Sites in one void or loop, or that one structure changes. */
  sites: 20_000,
  /** Atoms of a structure. */
  structureAtoms: MOST_STRUCTURE_ATOMS,
  /** The periods of a dislocation's line that its atoms may span. */
  periods: 256,
  /** The perturbed starts of a search. */
  starts: 10_000,
  /** The shifts of a γ-line, and those along each period of a γ-surface. */
  shifts: 201,
  /** The planes of atoms that a blunt crack lacks. */
  blunt: 40,
} as const;
