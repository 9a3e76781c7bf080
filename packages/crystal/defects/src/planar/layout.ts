import { engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import { InputError, type Vector3 } from "@optatc/core";
import { motifOf, volumePerAtom, type Crystal } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { GPA } from "@optatc/material";
import { atomAt, wrapped, type Stack, type StackAtom } from "./stack.js";

/** The most atoms of the first slab, which is one period wide, and of any slab. */
export const MOST_ATOMS = { first: 20_000, any: 200_000 } as const;

/** What stands on the lower half of a stack. */
export interface Layout {
  readonly stack: Stack;
  /** The upper half is left out, lifted out of reach, shifted, or turned by 180° about the normal and then shifted. */
  readonly upper: "none" | "parted" | "shifted" | "turned";
  /** The rigid shift of the upper half. */
  readonly shift: Vector3;
  /** The numbers of the stack's atoms that are left out. */
  readonly removed: readonly number[];
  /** How many periods the slab spans in each direction of the plane. */
  readonly copies: readonly [number, number];
}

/** An atom of a slab. */
export interface SlabAtom extends StackAtom {
  /** Its number in the stack. */
  readonly n: number;
  /** The period that it lies in. */
  readonly copy: readonly [number, number];
  /** Set for an atom that a point defect brings. It has the number and the period of its nearest neighbour. */
  readonly isAdded?: true;
}

/** A layout that is one period wide, with no atom left out. */
export function layoutOf(stack: Stack, upper: Layout["upper"], shift = vec.zero): Layout {
  const lift = upper === "parted" ? 2 * stack.crystal.potential.cutoff : 0;
  return { stack, upper, shift: vec.add(shift, [0, 0, lift]), removed: [], copies: [1, 1] };
}

/** One unit of energy per area in the unit of results: J/m², or itself for a potential in reduced units. */
export function areaScale({ potential }: Crystal): number {
  return potential.units === "reduced" ? 1 : GPA / 10;
}

/** The vectors along which a layout repeats. */
export function spanOf({ stack: { periods }, copies }: Layout): Stack["periods"] {
  return [vec.scale(periods[0], copies[0]), vec.scale(periods[1], copies[1])];
}

/** A vector as it lies after the upper half was turned, if it was. */
export function turned({ upper }: Layout, n: number, [x, y, z]: Vector3): Vector3 {
  return upper === "turned" && n >= 0 ? [-x, -y, z] : [x, y, z];
}

/** The height, within one period, at which a lower face is the image of the surface. Nothing if the plane is polar. */
export function oppositeFace({ symmetries }: Stack): number | undefined {
  return symmetries.find(({ rotation }) => rotation[2][2] < 0)?.height;
}

/** About how many atoms a slab has whose atoms are free to this depth. */
export function atomCount({ stack: { area, crystal }, upper, copies }: Layout, depth: number): number {
  const thickness = (upper === "none" ? 1 : 2) * (depth + crystal.potential.cutoff);
  return Math.round((copies[0] * copies[1] * area * thickness) / volumePerAtom(crystal.lattice));
}

/** The least depth of free atoms. Forces reach twice the cutoff, and a field with the plane's period dies within half of that period. */
export function leastDepth({ crystal, periods }: Stack): number {
  const { potential, lattice } = crystal;
  return Math.max(2 * potential.cutoff, 3 * lattice.spacing, Math.max(...periods.map(vec.norm)) / 2);
}

/** Refuses a slab of more than `most` atoms. */
export function checkSize(layout: Layout, depth: number, most: number, cure: string): void {
  const count = atomCount(layout, depth);
  if (!(count <= most))
    throw new InputError(`The slab would have ${count} atoms, and the limit is ${most}. ${cure}.`);
}

/** The first and one past the last number of a slab's atoms. Beyond `depth` they go on for a cutoff. A surface's slab has two like faces. */
export function rangeOf({ stack, upper }: Layout, depth: number): [number, number] {
  const { motif, step, crystal } = stack;
  const face = upper === "none" ? (oppositeFace(stack) ?? 0) : 0;
  const cells = Math.ceil((depth + crystal.potential.cutoff + face) / step[2]);
  const below = motif.filter(({ position }) => position[2] < face).length;
  return [below - cells * motif.length, upper === "none" ? 0 : cells * motif.length];
}

/** The unrelaxed atoms of a layout, from the lowest number of a range up. */
export function atomsOf(layout: Layout, [from, to]: readonly number[]): SlabAtom[] {
  const { stack, shift, removed, copies } = layout;
  const periods = spanOf(layout);
  const atoms: SlabAtom[] = [];
  for (let n = from; n < to; n++) {
    if (removed.includes(n)) continue;
    const { position, species } = atomAt(stack, n);
    const place = wrapped(stack.periods, vec.add(turned(layout, n, position), shift, Number(n >= 0)));
    for (let i = 0; i < copies[0]; i++)
      for (let j = 0; j < copies[1]; j++) {
        const copy = [i, j] as const;
        const image = wrapped(periods, vec.add(place, vec.combine(stack.periods, copy)));
        atoms.push({ n, copy, species, position: image });
      }
  }
  return atoms;
}

/** What some atoms are worth before a defect is made of them. */
export interface Reservoir {
  /** How many are taken from the perfect crystal, in its own proportions. */
  readonly fromCrystal: number;
  /** The energy of all. Those beyond the crystal's proportions count at their chemical potentials. */
  readonly energy: number;
  /** The elements whose chemical potentials that would need, and lacks. One of them may stay without. */
  readonly missing: readonly string[];
  /** Whether the atoms are in the crystal's proportions. */
  readonly isStoichiometric: boolean;
}

/**
 * The reservoir of some atoms of a crystal. An element with no chemical potential gets the one that the crystal and the
 * others leave it. If all have one, it is the elements in excess that count at theirs.
 */
export function reservoirOf(crystal: Crystal, atoms: readonly { species: number }[]): Reservoir {
  const motif = motifOf(crystal);
  const elements = [...new Set(motif.map(({ species }) => species))].map((kind) => {
    const [count, perCell] = [atoms, motif].map(
      (list) => list.filter(({ species }) => species === kind).length,
    );
    return { kind, cells: count / perCell, perCell, given: crystal.chemicalPotentials?.[kind] };
  });
  const lacking = elements.filter(({ given }) => given === undefined);
  const cells = Math.min(...(lacking.length > 0 ? lacking : elements).map((element) => element.cells));
  const surplus = elements.reduce(
    (sum, { cells: own, perCell, given = 0 }) => sum + (own - cells) * perCell * given,
    0,
  );
  const fromCrystal = cells * motif.length;
  const names = engineOf(crystal.potential).species;
  return {
    fromCrystal,
    energy: fromCrystal * densityOf(crystal).energyPerAtom + surplus,
    missing: lacking.some((element) => element.cells !== cells) ? lacking.map(({ kind }) => names[kind]) : [],
    isStoichiometric: elements.every((element) => element.cells === cells),
  };
}
