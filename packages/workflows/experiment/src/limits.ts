import { PROBLEM_LIMITS } from "@optatc/defects";

/** The largest input that is taken. `docs/experiment-files.md` states these. */
export const LIMITS = {
  /** Bytes of an experiment file. */
  experimentBytes: 4 * 2 ** 20,
  /** Bytes of a potential or extended XYZ file. */
  dataBytes: 256 * 2 ** 20,
  ...PROBLEM_LIMITS,
  /** Entries of `method.r_core`. */
  runs: 100,
  /** Entries of `method.temperatures`. */
  temperatures: 100,
  /** Threads of one run. */
  threads: 16,
} as const;
