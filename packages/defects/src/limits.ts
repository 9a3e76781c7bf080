/** The largest problem that is taken, from a file and from the library alike. */
export const PROBLEM_LIMITS = {
  /** Defects and point forces together. */
  defects: 1000,
  /** Faces of a body. */
  faces: 200,
} as const;
