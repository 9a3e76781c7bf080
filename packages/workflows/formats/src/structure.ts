import type { Configuration } from "./parse-extxyz.js";

/** The atoms of a structure file. A species is a type number, such as `1`, where the file names no element. */
export interface Structure extends Configuration {
  /** What the file turned out to be. */
  readonly format: "extended XYZ" | "POSCAR" | "LAMMPS data" | "LAMMPS dump" | "CIF";
  /** Each atom's type number, from 1, if the file has them. */
  readonly types?: Int32Array;
  /** Each atom's charge, if the file gives any atom one. */
  readonly charges?: Float64Array;
}

/** Each atom's name, where `elements` names the types 1, 2, … in place of whatever the file calls them. */
export function speciesNamed(
  structure: Pick<Structure, "species" | "types">,
  elements: readonly string[],
): string[] {
  const { species, types } = structure;
  return species.map((name, atom) => elements[(types?.[atom] ?? Number(name)) - 1] ?? name);
}
