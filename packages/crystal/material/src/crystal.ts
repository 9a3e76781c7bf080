import { InputError, speciesIndex, type Matrix3, type SitePotential } from "@optatc/core";
import { instability } from "@optatc/harmonic";
import {
  createLattice,
  kindsOf,
  LATTICE_NAMES,
  motifOf,
  stencil,
  type Crystal,
  type LatticeOptions,
} from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import type { CrystalCell } from "@optatc/structures";
import { checkEngineOn } from "./engine-check.js";
import { lowerStructure } from "./lower-structure.js";
import { refuseAbsurdSize, refuseCrushing } from "./plausible-size.js";
import { crystalFromCell } from "./from-cell.js";
import { resolveChemicalPotentials } from "./chemical-potentials.js";
import { withRelaxedMotif } from "./relax-cell.js";
import { smoothPotential, withUnsmoothed } from "./smooth-potential.js";
import { rankStructures, stressFree, type Contents } from "./stress-free.js";

/** Describes a perfect crystal. The lattice defaults to the potential's own for the element, or else its most stable. */
export interface CrystalOptions extends LatticeOptions {
  /** How the atoms interact. */
  readonly potential: SitePotential;
  /** The host. Default: the potential's first species. */
  readonly element?: string;
  /**
   * A compound's elements. `b2`: the corner, then the centre. `l12`: the faces, then the corner.
   * `zincblende`: the origin, then (¼, ¼, ¼). One element fills all sites, and the motif is kept.
   */
  readonly elements?: readonly string[];
  /** The lattice constant before `deformation`. Default: that at which the crystal is under no pressure. */
  readonly a?: number;
  /** hcp's second constant before `deformation`. Default: that at which there is no stress along it. */
  readonly c?: number;
  /**
   * What formation energies count an atom of each element at, or `"bulk"` for its energy in its most stable crystal.
   * In an element the default is the crystal's own energy for the host, and 0 for a solute. A compound has no default.
   */
  readonly chemicalPotentials?: Readonly<Record<string, number | "bulk">>;
  /** In place of all those: any periodic cell of atoms. It is relaxed, and reduced to a primitive cell. */
  readonly cell?: CrystalCell;
  /** Whether `cell` is reduced. Default: true. */
  readonly reduce?: boolean;
}

const COMPOUNDS = LATTICE_NAMES.filter(kindsOf).join(", ");

/** The atoms on a lattice's sites. */
function contentsOf({ potential, element, elements }: CrystalOptions, lattice?: string): Contents {
  if (elements && element !== undefined && element.toLowerCase() !== elements[0]?.toLowerCase())
    throw new InputError("Give crystal.element or crystal.elements, not both.");
  const kinds = kindsOf(lattice?.toLowerCase() ?? "");
  const given = elements ?? [element];
  if (given.length < 1 || given.length > (kinds ? 2 : 1)) {
    throw new InputError(
      `crystal.elements names ${given.length} elements, but ${kinds ? `${lattice} takes two` : `a compound needs its structure. Set crystal.lattice (--lattice) to one of ${COMPOUNDS}, or give crystal.file`}.`,
    );
  }
  if (kinds && given[0] === undefined && (potential.species?.length ?? 1) > 1) {
    throw new InputError(
      `Name the elements of the ${lattice} crystal in crystal.elements (--element A,B). Choose from: ${potential.species?.join(", ")}.`,
    );
  }
  const indices = given.map((name) => speciesIndex(potential, name));
  const names = indices.map((index, k) => potential.species?.[index] ?? given[k]);
  if (!potential.species && new Set(names).size > 1)
    throw new InputError(`The potential ${potential.name} has one species, so it describes no compound.`);
  if (!kinds || new Set(indices).size === 1)
    return { potential, species: indices[0], ...(names[0] !== undefined && { element: names[0] }) };
  const motifSpecies = kinds.map((kind) => indices[kind]);
  return { potential, species: motifSpecies[0], motifSpecies, elements: names.map(String) };
}

/** The lattice that the potential names for an element, or else the stable one of least energy. */
function defaultLattice({ potential, species }: Contents): string {
  const name = potential.crystals?.[species]?.lattice;
  if (name !== undefined && LATTICE_NAMES.includes(name.toLowerCase())) return name;
  // A fixed number of shells means other neighbours in each lattice, so their energies do not compare.
  const ranked = potential.shells === undefined ? rankStructures(potential, species) : [];
  const best = ranked.find(({ crystal }) => instability(crystal) === undefined);
  if (best) return best.crystal.lattice.name;
  const host = potential.species ? ` for ${potential.species[species]}` : "";
  const cause = name ? `the unknown lattice "${name}"${host}` : `no lattice${host}`;
  throw new InputError(
    `The potential ${potential.name} names ${cause}${potential.shells === undefined ? ", and no common one is stable" : ""}. ` +
      `Set crystal.lattice (--lattice) to one of ${LATTICE_NAMES.join(", ")}, or give crystal.basis or crystal.file.`,
  );
}

function refuseUnstable(crystal: Crystal, { deformation, a, cell }: CrystalOptions): void {
  const { potential, lattice } = crystal;
  const host = crystal.elements?.join("-") ?? crystal.element;
  const subject = `The ${deformation ? "deformed " : ""}${lattice.name} crystal${host ? ` of ${host}` : ""} ${cell?.name ? `from ${cell.name}` : `with a = ${Number(lattice.a.toPrecision(6))}`}`;
  const cures = [
    ...(deformation ? ["bring crystal.deformation closer to the identity"] : []),
    ...(a === undefined ? [] : ["leave out crystal.a to get the stress-free value"]),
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
    const lower = lowerStructure(crystal);
    throw new InputError(
      `${subject} is unstable under ${potential.name}: ${cause}. ${advice("choose another lattice or potential")}.` +
        (lower ? ` ${lower}` : ""),
    );
  }
}

function undeformed(options: CrystalOptions): Crystal {
  const { basis, a, c, cell } = options;
  if (cell) {
    const key = (["lattice", "basis", "a", "c"] as const).find((name) => options[name] !== undefined);
    if (key)
      throw new InputError(
        `The crystal's cell is given and relaxed, so crystal.${key} has no use. Leave it out, or strain the cell with crystal.deformation.`,
      );
    return crystalFromCell(cell, options.potential, options.reduce);
  }
  const lattice = options.lattice ?? (basis ? undefined : defaultLattice(contentsOf(options)));
  createLattice({ lattice, basis });
  const contents = contentsOf(options, lattice);
  refuseAbsurdSize(contents, { lattice, basis, a, c });
  return stressFree(contents, { lattice, basis, a, c });
}

/** The crystal under a deformation, with its motif relaxed. */
function deformed(crystal: Crystal, deformation: Matrix3): Crystal {
  const strained = withRelaxedMotif({ ...crystal, lattice: { ...crystal.lattice, deformation } });
  const before = motifOf(crystal);
  const moves = motifOf(strained).map(({ position }, m) => vec.norm(vec.sub(position, before[m].position)));
  return { ...strained, motifShift: (crystal.motifShift ?? 0) + Math.max(...moves) };
}

/**
 * Builds a perfect crystal with relaxed shifts, and refuses one that is unstable under its potential.
 * Where the potential's tables are rough for it, the crystal's `potential` is a repaired one with `roughness`.
 */
export function createCrystal(options: CrystalOptions): Crystal {
  let crystal = undeformed(options);
  let potential = smoothPotential(crystal);
  if (options.deformation) {
    const basis = crystal.lattice.basis.map((vector, _, all) => vector.slice(0, all.length));
    const { deformation } = createLattice({ basis, deformation: options.deformation });
    refuseCrushing(crystal, deformation);
    crystal = deformed(crystal, deformation);
    potential ??= smoothPotential(crystal);
  }
  if (potential) return withUnsmoothed(createCrystal({ ...options, potential }), crystal);
  if (options.chemicalPotentials)
    crystal = {
      ...crystal,
      chemicalPotentials: resolveChemicalPotentials(crystal, options.chemicalPotentials),
    };
  checkEngineOn(crystal);
  refuseUnstable(crystal, options);
  return crystal;
}
