import type { Rows } from "./keys.js";
import { measured, rounded } from "./numbers.js";
import type { Units } from "./types.js";

/** The perfect crystal in a result. */
export interface CrystalResult {
  /** The lattice's name, or `custom`. */
  readonly lattice: string;
  /** The host element. */
  readonly element?: string;
  /** A compound's elements. */
  readonly elements?: readonly string[];
  /** The lattice constant. For a `custom` cell from a file, the length of its first vector. */
  readonly a: number;
  /** hcp's second constant. */
  readonly c?: number;
  /** For a `custom` or a turned crystal: the undeformed axes in which positions are given, by rows. */
  readonly axes?: Rows;
  /** The number of atoms in the primitive cell, where it is more than one. */
  readonly motif_atoms?: number;
  /** The energy of one atom. */
  readonly energy_per_atom: number;
  /** The chemical potentials that were given, with `"bulk"` worked out. */
  readonly chemical_potentials?: Readonly<Record<string, number>>;
  /** Those of `c11`, `c12` and `c44` that the dimension has; in hcp also `c13` and `c33`; in a `custom` crystal all. Shifts are relaxed. */
  readonly elastic_constants: Readonly<Record<string, number>>;
  /** Present if the potential's tables are not smooth for this crystal. `energy_error` is for one point defect. */
  readonly rough_tables?: readonly {
    kind: "jump" | "noise";
    size: number;
    repaired: boolean;
    energy_error: number;
  }[];
}

/** The perfect crystal, as labels with their text. */
export function crystalFacts(crystal: CrystalResult, units: Units): [label: string, text: string][] {
  const { a, c } = crystal;
  const constants = Object.entries(crystal.elastic_constants)
    .filter(([, value]) => value !== 0)
    .map(([name, value]) => `${name} = ${rounded(value, 6)}`);
  const axes = crystal.axes?.map((axis) => `(${axis.map((value) => Number(value.toFixed(6))).join(", ")})`);
  const name = [crystal.lattice, crystal.elements?.join("-") ?? crystal.element].filter(Boolean).join(" ");
  return Object.entries({
    Crystal: units.length === "reduced" ? `${name}, in reduced units` : name,
    "Lattice constant": measured(a.toFixed(8), units.length),
    "Constant c": c && `${measured(c.toFixed(8), units.length)}, c/a = ${(c / a).toFixed(6)}`,
    "Cell axes": axes && measured(axes.join(", "), units.length),
    "Energy per atom": measured(crystal.energy_per_atom.toFixed(8), units.energy),
    "Elastic constants": measured(constants.join(", "), units.stress),
  }).flatMap(([label, text]) => (text ? [[label, text]] : []));
}
