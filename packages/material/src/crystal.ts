import { InputError, speciesIndex, type SitePotential } from "@optatc/core";
import { createLattice, LATTICE_NAMES, stencil, type Crystal, type LatticeOptions } from "@optatc/lattice";
import { stressFreeConstant } from "./lattice-constant.js";
import { instability } from "./stability.js";

/** Describes a perfect crystal. The lattice defaults to the potential's own for the element. */
export interface CrystalOptions extends LatticeOptions {
  /** How the atoms interact. */
  readonly potential: SitePotential;
  /** The host. Default: the potential's first species. */
  readonly element?: string;
  /** The lattice constant before `deformation`. Default: that at which the crystal is under no pressure. */
  readonly a?: number;
}

function hintedLattice(potential: SitePotential, species: number): string {
  const name = potential.crystals?.[species]?.lattice;
  if (name !== undefined && LATTICE_NAMES.includes(name.toLowerCase())) return name;
  const host = potential.species ? ` for ${potential.species[species]}` : "";
  const cause = name
    ? `the lattice "${name}"${host}, which is no known Bravais lattice`
    : `no lattice${host}`;
  throw new InputError(
    `The potential ${potential.name} names ${cause}. Set crystal.lattice (--lattice) to one of ${LATTICE_NAMES.join(", ")}, or give crystal.basis.`,
  );
}

/** Builds a perfect crystal, and refuses one that is unstable under its potential. */
export function createCrystal(options: CrystalOptions): Crystal {
  const { potential, basis, deformation } = options;
  const species = speciesIndex(potential, options.element);
  const shape = {
    basis,
    lattice: options.lattice ?? (basis ? undefined : hintedLattice(potential, species)),
  };
  const a = options.a ?? stressFreeConstant(potential, species, createLattice(shape));
  const lattice = createLattice({ ...shape, a, deformation });
  const element = potential.species?.[species] ?? options.element;
  const crystal: Crystal = { lattice, potential, species, ...(element === undefined ? {} : { element }) };

  const subject = `The ${deformation ? "deformed " : ""}${lattice.name} crystal${element ? ` of ${element}` : ""} with a = ${Number(a.toPrecision(6))}`;
  const cures = [
    ...(deformation ? ["bring crystal.deformation closer to the identity"] : []),
    ...(options.a === undefined ? [] : ["leave out crystal.a to get the stress-free value"]),
  ];
  const advice = (last: string): string =>
    [...cures, last].join(", or ").replace(/^./, (c) => c.toUpperCase());
  if (stencil(crystal).length === 0) {
    throw new InputError(
      `${subject} has no neighbours within the cutoff ${potential.cutoff} of ${potential.name}. ${advice("lengthen the cutoff")}.`,
    );
  }
  const cause = instability(crystal);
  if (cause) {
    throw new InputError(
      `${subject} is unstable under ${potential.name}: ${cause}. ${advice("choose another lattice or potential")}.`,
    );
  }
  return crystal;
}
