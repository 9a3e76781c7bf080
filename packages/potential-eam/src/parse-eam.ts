import type { SitePotential } from "@optatc/core";
import { potentialFromTables, readEamFile } from "@optatc/tables";

/**
 * The potential in a LAMMPS `eam`, `eam/alloy` or `eam/fs` file, with LAMMPS's energies and forces.
 * The format is recognised by content; `name` appears in results and messages.
 */
export function parseEam(text: string, name: string): SitePotential {
  const { description, tables } = readEamFile(text, name);
  return potentialFromTables(description, tables);
}
