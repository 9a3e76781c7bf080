import type { Matrix3 } from "@optatc/core";

/** A periodic cell or a free cluster, such as a frame of molecular dynamics. Lengths may be in any unit. */
export interface StructureAtoms {
  /** x, y, z for each atom. */
  readonly positions: ArrayLike<number>;
  /** Each atom's element. Default: the host for all. */
  readonly species?: readonly string[];
  /** The three cell vectors. A cluster needs none. */
  readonly cell?: readonly (readonly number[])[];
  /** Whether each cell vector is a period. Default: all, if there is a cell. */
  readonly periodic?: readonly boolean[];
}

/** What was found in a structure. Sites and atoms are counted as in a Wigner-Seitz analysis. */
export interface StructureFinding {
  /** The number of atoms given. */
  readonly atoms: number;
  /** Whether they fill a periodic cell. Otherwise they are a cluster, whose surface is left out. */
  readonly periodic: boolean;
  /** Their lattice constant: that of the crystal, at their volume per site. */
  readonly a: number;
  /** The rows are the structure's x, y and z axes, as unit vectors in the crystal's frame. */
  readonly orientation: Matrix3;
  /** The size of the uniform strain, apart from a change of volume, that was taken out. */
  readonly strain: number;
  /** The root mean square distance of the undisturbed atoms from their sites: mostly thermal motion. */
  readonly shaking: number;
  /** The sites that no atom fills. A small solute such as H fills a site only if it sits on it. */
  readonly vacancies: number;
  /** The atoms that fill no site. */
  readonly interstitials: number;
  /** The sites that are filled, but hold no atom of the crystal's element. */
  readonly substitutions: number;
  /** The atoms that start where the structure has them. All others start on their sites. */
  readonly kept: number;
  /** The number of separate defects. */
  readonly clusters: number;
  /** The number of disturbed patches in a cluster's surface, which were left out. */
  readonly ignored: number;
}
