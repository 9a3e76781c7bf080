import type { SitePotential } from "@optatc/core";
import type { PotentialTable } from "../input/types.js";

/** A potential, and the content of the file that it came from. */
export interface LoadedPotential {
  readonly potential: SitePotential;
  readonly content?: Uint8Array;
  /** For an engine: its table, with the kind and the elements filled in. */
  readonly table?: PotentialTable;
  /** The atom evaluations that a kept engine has made for earlier experiments. */
  readonly earlierEvaluations?: number;
  /** What to know about how it was read. */
  readonly warnings?: readonly string[];
}
