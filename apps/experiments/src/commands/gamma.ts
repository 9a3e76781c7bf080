import { InputError } from "@optatc/core";
import { flagKeys } from "./flags.js";
import { COMMAND_LINE, crystalTables, withKeys, type CrystalOptions } from "./options.js";
import { solveAndPrint, type SolveOptions } from "./solve.js";

/** `optatc gamma`. */
export async function gamma(
  options: CrystalOptions & SolveOptions & { readonly plane?: string },
): Promise<void> {
  if (options.plane === undefined) throw new InputError("Give the plane, as in --plane 111.");
  await solveAndPrint(
    withKeys(crystalTables(options), flagKeys(options, "gamma")),
    COMMAND_LINE,
    ".",
    options,
  );
}
