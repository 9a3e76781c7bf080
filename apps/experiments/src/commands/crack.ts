import { InputError } from "@optatc/core";
import { defectExperiment, isExtended, type DefectOptions } from "./defect.js";
import { flagKeys } from "./flags.js";
import { COMMAND_LINE, withKeys } from "./options.js";
import { solveAndPrint } from "./solve.js";

/** `optatc crack`. */
export async function crack(
  kinds: readonly string[],
  options: DefectOptions & { readonly plane?: string; readonly periods?: string },
): Promise<void> {
  if (options.plane === undefined)
    throw new InputError("Give the crack's plane and its front, as in --plane 111 --front 1-10.");
  const extended = kinds.find((kind) => isExtended(kind.toLowerCase()));
  if (extended) throw new InputError(`A crack takes point defects, and no ${extended}. Remove it.`);
  // These two flags are the crack's, and not a defect's.
  const { defect, ...tables } = defectExperiment(kinds, {
    ...options,
    plane: undefined,
    periods: undefined,
  } as DefectOptions);
  await solveAndPrint(
    withKeys({ ...tables, ...(kinds.length > 0 && { defect }) }, flagKeys(options, "crack")),
    COMMAND_LINE,
    ".",
    options,
  );
}
