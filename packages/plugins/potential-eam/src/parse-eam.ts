import type { SitePotential } from "@optatc/core";
import { potentialFromTables, readEamFile, repairable } from "@optatc/tables";

/**
 * The potential in a LAMMPS `eam`, `eam/alloy` or `eam/fs` file, with LAMMPS's energies and forces.
 * The format is recognised by content; `name` appears in results and messages.
 */
export function parseEam(text: string, name: string): SitePotential {
  return repairable(readEamFile(text, name), ({ description, tables }) =>
    potentialFromTables(description, tables),
  );
}
