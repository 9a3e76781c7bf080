import type { StructureFinding } from "@optatc/structures";

/** What a structure file was found to hold. */
export interface StructureResult extends StructureFinding {
  /** The file, as the experiment names it. */
  readonly file: string;
  /** `extended XYZ`, `POSCAR`, `CIF`, `LAMMPS data` or `LAMMPS dump`. */
  readonly format: string;
  /** The SHA-256 of its content. */
  readonly sha256: string;
}
