import { parseExperiment, buildCrystal, describeCrystal, unitsOf } from "@optatc/experiment";
import { COMMAND_LINE, crystalTables, withKeys, type CrystalOptions } from "./options.js";
import { crystalLines } from "./table.js";
import { print, printJson, warn } from "./terminal.js";

/** `optatc bulk`. */
export async function bulk(options: CrystalOptions): Promise<void> {
  const experiment = parseExperiment(withKeys(crystalTables(options), {}, options.set), COMMAND_LINE);
  const built = await buildCrystal(experiment, ".");
  const { crystal, warnings: doubts } = describeCrystal(built.crystal);
  const warnings = [...(built.warnings ?? []), ...doubts];
  const units = unitsOf(built.crystal.potential);
  if (options.json) printJson({ format: 1, units, crystal, warnings });
  else print(crystalLines(crystal, units));
  warn(warnings);
}
